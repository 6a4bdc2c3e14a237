import { SpeaksforError } from "@speaksfor/core";
import type { ReplayStore } from "./types.ts";

const SWEEP_MS = 1000;

/** One-time ids in this process's memory. When it is full it refuses: to forget an id early would allow a replay. */
export function createMemoryReplayStore(clock: () => number, capacity = 100_000): ReplayStore {
  const expiries = new Map<string, number>();
  let sweptAt = Number.NEGATIVE_INFINITY;
  return {
    claim(id, expiresAt) {
      const now = clock();
      if (Math.abs(now - sweptAt) >= SWEEP_MS) {
        sweptAt = now;
        for (const [old, expiry] of expiries) if (expiry < now) expiries.delete(old);
      }
      if (expiries.has(id)) return false;
      if (expiries.size >= capacity) {
        throw new SpeaksforError(
          "unavailable",
          `The replay store is full, with ${capacity} ids that have not expired.`,
        );
      }
      expiries.set(id, expiresAt.getTime());
      return true;
    },
  };
}

/** A store that fails, or is late, makes the request `unavailable`. */
export async function claimInTime(
  store: ReplayStore,
  id: string,
  expiresAt: Date,
  timeoutMs: number,
): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    const giveUp = () => reject(new SpeaksforError("unavailable", "The replay store did not answer in time."));
    timer = setTimeout(giveUp, timeoutMs);
  });
  try {
    return await Promise.race([store.claim(id, expiresAt), late]);
  } catch (cause) {
    if (cause instanceof SpeaksforError && cause.code === "unavailable") throw cause;
    throw new SpeaksforError("unavailable", "The replay store failed.", { cause });
  } finally {
    clearTimeout(timer);
  }
}
