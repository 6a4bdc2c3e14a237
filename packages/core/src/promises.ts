// Waiting for the app's functions, without the cost of a promise for an answer that is at hand.
import { SpeaksforError } from "./errors.ts";

/** What the app's functions may give. */
export type Awaitable<T> = T | PromiseLike<T>;

/** A value, or a promise of it: `isPromise` tells which. */
export type MaybePromise<T> = T | Promise<T>;

const NativePromise = (async () => {})().constructor;

/** An app may replace the global `Promise`, as zone.js does. What an async function gives is then no instance of it. */
// biome-ignore lint/suspicious/noExplicitAny: so that it narrows a union as `instanceof` does
export const isPromise = (value: unknown): value is Promise<any> =>
  value instanceof NativePromise || value instanceof Promise;

export const isPromiseLike = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";

/** Passes a plain value through. A thenable becomes a native promise that rejects with `unavailable` when late. */
export function withTimeout<T>(value: Awaitable<T>, ms: number, what: string): MaybePromise<T> {
  if (!isPromiseLike(value)) return value;
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => reject(new SpeaksforError("unavailable", `${what} gave no answer in ${ms} ms`)), ms);
    Promise.resolve(value as PromiseLike<T>).then(
      (answer) => {
        clearTimeout(timer);
        resolve(answer);
      },
      (error: unknown) => {
        clearTimeout(timer);
        reject(error);
      },
    );
  });
}
