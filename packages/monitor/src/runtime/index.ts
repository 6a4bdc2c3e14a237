// All that the other packages may use of this one, beyond its public API. Work on a live monitor goes through `Runtime`.

export { guardCaller } from "../caller.ts";
export { type PolicyFiles, readPolicyFiles } from "../files/files.ts";
export { parseSource, readSource, type Source } from "../files/source.ts";
export { decode } from "../files/text.ts";
export { buildMonitor, getRuntime } from "../monitor.ts";
export { MONITOR_OPTIONS } from "../settings.ts";
export type { Climb } from "../simulate/climbs.ts";
export {
  type DecisionSnapshot,
  type Replay,
  rebuildCaller,
  replay,
  snapshotDecision,
  withClaim,
  withoutCarried,
  withoutToken,
} from "../simulate/what-if.ts";
export { findAgain } from "../source.ts";
export {
  type DirectoryStore,
  type Held,
  STORE,
  type StoredDirectory,
  type StoredHoldings,
  type StoredIssuer,
  type StoredParts,
  type StoredRules,
  type StoreHost,
  type StoreTrace,
} from "./directory.ts";
export type {
  Asked,
  AssertedClaims,
  CallerDetails,
  CallerSource,
  Candidates,
  Passed,
  Question,
  RequestCredentials,
  Runtime,
} from "./types.ts";
