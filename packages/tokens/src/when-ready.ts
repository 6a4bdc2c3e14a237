import { isPromiseLike, type MaybePromise } from "@speaksfor/core";

/**
 * `then`, without a promise for a value that is at hand. `instanceof` would take a check that is still under way for
 * its answer, where an app has replaced the global `Promise`.
 */
export const whenReady = <T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> =>
  isPromiseLike(value) ? (value as Promise<T>).then(next) : next(value as T);
