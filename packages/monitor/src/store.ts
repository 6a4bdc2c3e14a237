// Calls to the directory. Whatever goes wrong in one is `unavailable` (H4).
import { SpeaksforError } from "@speaksfor/core";
import type { Awaitable } from "./directory.ts";
import type { Settings } from "./settings.ts";
import { withTimeout } from "./timeout.ts";

function failure({ emit }: Settings, error: unknown): SpeaksforError {
  // A refusal of the request itself, such as a revision that no write returned, is no fault of the directory.
  if (error instanceof SpeaksforError && error.code === "invalid_request") return error;
  const message = error instanceof SpeaksforError ? error.message : "The directory could not answer";
  emit({ type: "directory_failed", message, error });
  return new SpeaksforError("unavailable", message, { cause: error });
}

export async function askStore<T>(settings: Settings, ask: () => Awaitable<T>): Promise<T> {
  try {
    return await withTimeout(ask(), settings.timeoutMs, "The directory");
  } catch (error) {
    throw failure(settings, error);
  }
}

/** 0 without a store. */
export function storeVersion(settings: Settings): number {
  try {
    return settings.store === undefined ? 0 : settings.store.version();
  } catch (error) {
    throw failure(settings, error);
  }
}
