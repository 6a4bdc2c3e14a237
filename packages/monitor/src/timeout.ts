import { SpeaksforError } from "@speaksfor/core";
import type { Awaitable } from "./directory.ts";
import type { Soon } from "./internals.ts";

const isThenable = <T>(value: Awaitable<T>): value is PromiseLike<T> =>
  typeof (value as PromiseLike<T> | null | undefined)?.then === "function";

/** Passes a plain value through. A thenable becomes a native promise that rejects with `unavailable` when late. */
export function withTimeout<T>(value: Awaitable<T>, ms: number, what: string): Soon<T> {
  if (!isThenable(value)) return value;
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => reject(new SpeaksforError("unavailable", `${what} gave no answer in ${ms} ms`)), ms);
    Promise.resolve(value)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
