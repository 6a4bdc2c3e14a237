// For the command alone.
export { type CompareOptions, comparePolicies } from "./compare.ts";
export { listDeadRules } from "./dead-rules.ts";
export type { Example } from "./example/types.ts";
export { Solver } from "./smt/solver.ts";
export type { Change, Citation, Comparison, Verdict } from "./types.ts";
export { code, plain } from "./words.ts";
