// What users say of each tool, and the guard that it becomes.
import {
  checkOptions,
  checkRecord,
  isText,
  mistake,
  type OperationName,
  type Policy,
  type Shape,
  TEXT,
} from "@speaksfor/core";
import {
  compileGuard,
  type Guard,
  type GuardConfig,
  OBJECT_OPTIONS,
  type ObjectOptions,
  REQUEST_OPTIONS,
  type RequestOptions,
} from "@speaksfor/guard";

// biome-ignore lint/suspicious/noExplicitAny: a tool's schema is not known where its rule is written
type Arguments = any;

/**
 * The options of `auth.guard` with an `operation`, or those of `auth.list` with a `list`. Their functions are given the
 * arguments as the tool's schema parsed them, and `id` names an argument.
 */
export type ToolRule<P extends Policy = Policy> = RequestOptions<Arguments> &
  (({ operation: OperationName<P> } & ObjectOptions<Arguments>) | { list: OperationName<P> });

/** By the tool's name. These guards' functions take a tool's arguments. */
export type ToolGuards = ReadonlyMap<string, Guard<unknown>>;

const ID: Shape = ["the name of an argument, or a function", OBJECT_OPTIONS.id[1]];
const LIST_RULE = { list: TEXT, ...REQUEST_OPTIONS };
const OBJECT_RULE = { operation: TEXT, ...REQUEST_OPTIONS, ...OBJECT_OPTIONS, id: ID };

function compileRule(config: GuardConfig<unknown>, tool: string, rule: ToolRule): Guard<unknown> {
  const where = `guardTools, tool ${JSON.stringify(tool)}`;
  checkRecord(`${where}: the rule`, rule);
  const isList = "list" in rule;
  checkOptions(where, rule, isList ? LIST_RULE : OBJECT_RULE);
  const name = isList ? rule.list : rule.operation;
  if (!isText(name)) throw mistake(where, 'it needs an "operation" or a "list", such as "doc.read"');
  return compileGuard(config, { kind: isList ? "list" : "guard", name, where }, rule);
}

export function compileRules(config: GuardConfig<unknown>, rules: Readonly<Record<string, ToolRule>>): ToolGuards {
  checkRecord('guardTools: "tools"', rules);
  return new Map(Object.entries(rules).map(([tool, rule]) => [tool, compileRule(config, tool, rule)]));
}
