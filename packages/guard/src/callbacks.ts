// The app's functions may throw anything, reject with anything, or never answer.
import { types } from "node:util";
import { type Awaitable, isPromise, type MaybePromise, SpeaksforError, withTimeout } from "@speaksfor/core";

/** Express reads `next(undefined)`, `next("route")` and `next("router")` as leave to go on, so only errors pass. */
export function asError(thrown: unknown, what: string): Error {
  if (thrown instanceof Error || types.isNativeError(thrown)) return thrown;
  return new SpeaksforError("callback_failed", `${what} failed with a value that is not an Error`, { cause: thrown });
}

/** Calls the app's function. It fails only with an `Error`, and with `unavailable` when it is late. */
export function callApp<A, T>(
  callback: (argument: A) => Awaitable<T>,
  argument: A,
  ms: number,
  what: string,
): MaybePromise<T> {
  let answer: MaybePromise<T>;
  try {
    answer = withTimeout(callback(argument), ms, what);
  } catch (thrown) {
    throw asError(thrown, what);
  }
  return isPromise(answer) ? answer.catch((thrown) => Promise.reject(asError(thrown, what))) : answer;
}

/** `then`, without a promise for a value that is at hand. `state` spares the caller a closure. */
export function andThen<T, S, U>(
  value: MaybePromise<T>,
  state: S,
  next: (state: S, value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return isPromise(value) ? value.then((settled) => next(state, settled)) : next(state, value);
}
