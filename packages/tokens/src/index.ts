export { type CheckDpop, createDpopCheck } from "./dpop.ts";
export * from "./messages.ts";
export { createMemoryReplayStore } from "./replay.ts";
export { createSenderProver } from "./sender.ts";
export type * from "./types.ts";
export { createVerifier } from "./verifier.ts";
