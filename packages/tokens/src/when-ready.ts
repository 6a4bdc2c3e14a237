import type { MaybePromise } from "@speaksfor/core";

/** `then`, without a promise for a value that is at hand. */
export const whenReady = <T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> =>
  value instanceof Promise ? value.then(next) : next(value);
