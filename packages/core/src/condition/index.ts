export { type Condition, compileCondition, compileValueCondition } from "./compile.ts";
export { conditionSyntaxProblems } from "./parse.ts";
export { readId, readObjectValue, readProperty, readValue } from "./read.ts";
export type { Expression } from "./tree.ts";
export type * from "./types.ts";
