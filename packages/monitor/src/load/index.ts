export { type LoadPolicyOptions, loadPolicy } from "./load.ts";
export { type PolicyWatcher, type WatchPolicyOptions, watchPolicy } from "./watch.ts";
