export { type Asked, guardCaller, type Passed } from "@speaksfor/monitor/runtime";
export { andThen, asError, callApp } from "./callbacks.ts";
export { buildHeaders, type ChallengeOptions, isAnswerable, toRefusalError } from "./challenge.ts";
export {
  AUTHENTICATED,
  compileGuard,
  OBJECT_OPTIONS,
  type ObjectOptions,
  REQUEST_OPTIONS,
  type RequestOptions,
  WORDS,
} from "./compile.ts";
export type { ClaimIssuers, Decision, ShadowComparison } from "./decision.ts";
export { decisionLog } from "./decision-log.ts";
export { runGuard } from "./guard.ts";
export { createMonitor, getMonitorConfig } from "./monitor.ts";
export { type Failure, findRefusal, listIss, type Problem, Refusal, RefusalError } from "./refusal.ts";
export { createShadow, type ShadowOptions } from "./shadow.ts";
export { telemetry } from "./telemetry.ts";
export type { AccessRequest, Guard, GuardConfig, GuardKind, GuardRun, IdHints, MessageCheck } from "./types.ts";
