// For the other packages of this workspace. None of it is public API.
export * from "./directory.ts";
export type * from "./internals.ts";
export * from "./load/internal.ts";
export { inspect, internalsOf } from "./monitor.ts";
export { checkKeys, MONITOR_OPTIONS } from "./settings.ts";
export { withTimeout } from "./timeout.ts";
export * from "./what-if.ts";
