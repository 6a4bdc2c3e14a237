// Finds a caller again, from where it came from.
import { type MaybePromise, SpeaksforError } from "@speaksfor/core";
import type { CallerSource, Runtime } from "./runtime/types.ts";
import type { Caller } from "./types.ts";

/** The caller as it is now. It comes from the cache, unless something that it rests on may have changed. */
export function findAgain(runtime: Runtime, { failure, credentials, parts }: CallerSource): MaybePromise<Caller> {
  if (failure) throw failure;
  if (parts) return Promise.all(parts.sources.map(async (each) => findAgain(runtime, each))).then(parts.combine);
  if (credentials) return runtime.resolve(credentials);
  throw new SpeaksforError("invalid_argument", "authorize needs a caller from monitor.caller() or access.caller");
}
