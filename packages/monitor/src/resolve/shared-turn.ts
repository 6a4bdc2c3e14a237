// Requests that bring new tokens in one turn of the event loop wait for its end together. Each step then runs for all of
// them in a row, while its code is in the processor's caches, which every read from a socket and write to one disturbs.
import { scheduler } from "node:timers/promises";

let turn: Promise<void> | undefined;

/** In Jest, Node's own promise is of another realm, and `isPromise` would not know it. This one is ours. */
async function awaitTurn(): Promise<void> {
  // Unlike `setImmediate`, it goes on under a test's fake timers.
  await scheduler.yield();
  turn = undefined;
}

export function endOfTurn(): Promise<void> {
  turn ??= awaitTurn();
  return turn;
}
