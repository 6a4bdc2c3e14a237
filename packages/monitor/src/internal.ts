// For the other packages of this workspace. None of it is public API.

export { checkKeys, checkRecord, invalidArgument, isRecord } from "./arguments.ts";
export * from "./directory.ts";
export type * from "./internals.ts";
export * from "./load/internal.ts";
export { inspect, internalsOf } from "./monitor.ts";
export { MONITOR_OPTIONS } from "./settings.ts";
export { withTimeout } from "./timeout.ts";
export * from "./what-if.ts";
