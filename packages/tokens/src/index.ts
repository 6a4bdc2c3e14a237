export type { TokenEvent } from "./events.ts";
export { decodeJwt } from "./jwt.ts";
export { type CheckDpop, createDpopCheck } from "./proofs/dpop.ts";
export { createMemoryReplayStore } from "./proofs/replay.ts";
export { createSenderProver, listBindings } from "./proofs/sender.ts";
export * from "./proofs/signed-messages.ts";
export type * from "./types.ts";
export { createVerifier } from "./verify/verifier.ts";
export { whenReady } from "./when-ready.ts";
