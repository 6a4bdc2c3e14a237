// From a condition's text to something that runs, or to all that is wrong with it.
import type { AttributeType } from "../policy/types.ts";
import { check } from "./check.ts";
import { compileEvaluator } from "./evaluate.ts";
import { describeInput, listInputs } from "./inputs.ts";
import { parse } from "./parse.ts";
import { type Checker, refuse, type Term } from "./term.ts";
import { type Expression, type ExpressionType, isRelational, mentions, type Scalar } from "./tree.ts";
import type {
  CarriedBounds,
  ConditionProblem,
  ConditionValue,
  Environment,
  Frame,
  Reference,
  Truth,
  Value,
} from "./types.ts";

export interface Condition {
  readonly text: string;
  readonly tree: Expression;
  /** Whether it uses a relation, `can` or `holds`. To `test` those are unknown: decision/related/ judges them. */
  readonly isRelational: boolean;
  /** Each attribute that it reads, once. */
  readonly references: readonly Reference[];
  /** Never throws: an error is unknown (A2). */
  test(frame: Frame): Truth;
  describeInputs(frame: Frame): ConditionValue[];
}

function buildTree(
  text: string,
  names: Pick<Checker, "environment" | "variables">,
  carried: CarriedBounds | undefined,
): Expression | ConditionProblem[] {
  const syntax = parse(text, carried);
  if (Array.isArray(syntax)) return syntax;
  const checker: Checker = { ...names, carried, loops: 0, problems: [] };
  const tree = check(checker, syntax)?.node;
  if (tree?.type === "boolean") return tree;
  if (tree) refuse(checker, syntax, `the condition must be a boolean, not a ${tree.type}`);
  return checker.problems;
}

/** A rule's `when`. Give `carried` for one that came in a token. No text makes it throw. */
export function compileCondition(
  text: string,
  environment: Environment,
  carried?: CarriedBounds,
): Condition | ConditionProblem[] {
  const tree = buildTree(text, { environment, variables: new Map() }, carried);
  if (Array.isArray(tree)) return tree;
  const evaluate = compileEvaluator(tree);
  const inputs = listInputs(tree);
  return {
    text,
    tree,
    isRelational: mentions(tree, isRelational),
    references: inputs.flatMap((input) => (input.op === "now" ? [] : [{ root: input.root, name: input.name }])),
    test(frame) {
      try {
        return evaluate(frame) as Truth;
      } catch {
        return undefined;
      }
    },
    describeInputs: (frame) => inputs.map((input) => describeInput(input, frame)),
  };
}

type ValueType = AttributeType | "group" | "principal";

const toValueType = (type: ValueType): ExpressionType =>
  type === "group" || type === "principal" || type === "string[]" ? "string" : type;

/** The tree of a trust claim's `values`, in which `value` is the variable 0. */
export function parseValueCondition(
  text: string,
  type: ValueType,
  carried?: CarriedBounds,
): Expression | ConditionProblem[] {
  const value: Term = {
    node: { op: "variable", type: toValueType(type), variable: 0 },
    nameKinds: type === "group" || type === "principal" ? [{ kind: type, source: "value" }] : [],
  };
  return buildTree(text, { variables: new Map([["value", value]]) }, carried);
}

/**
 * A trust claim's `values` (T1). It sees only `value`, which for a list is one element. Give the type
 * "group" for `groups` and "principal" for `identity`, so that a literal that is no full name is refused.
 */
export function compileValueCondition(
  text: string,
  type: ValueType,
  carried?: CarriedBounds,
): ((value: Value) => Truth) | ConditionProblem[] {
  const tree = parseValueCondition(text, type, carried);
  if (Array.isArray(tree)) return tree;
  const evaluate = compileEvaluator(tree);
  const expected = type === "timestamp" ? "number" : toValueType(type);
  // No frame: the checker let nothing in that would read one.
  const frame = undefined as unknown as Frame;
  return (given) =>
    typeof given === expected ? (evaluate(frame, { variables: [given as Scalar] }) as Truth) : undefined;
}
