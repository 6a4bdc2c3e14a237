// What is left of a condition once the caller, the request and the time are filled in. It is true, false
// or unknown of a row exactly when the condition is.
import { type Elements, elementsOf, evaluatorOf } from "../condition/evaluate.ts";
import { type Implementation, implementationOf } from "../condition/functions.ts";
import {
  type Call,
  type Comprehension,
  type Constant,
  type Expression,
  type ExpressionType,
  mentions,
  type Scalar,
} from "../condition/tree.ts";
import type { Frame } from "../condition/types.ts";
import { SpeaksforError } from "../errors.ts";
import type { FilterExpression } from "./types.ts";

/** A comprehension over a known list is written out, which a token with long lists could use to fill the memory. */
const MOST_STEPS = 200_000;

const constant = (type: ExpressionType, value: Constant | undefined): FilterExpression => ({
  op: "literal",
  type,
  value: typeof value === "object" ? [...value] : (value ?? null),
});

const isUnknown = (node: FilterExpression): boolean => node.op === "literal" && node.value === null;
const readsRow = (node: Expression): boolean => node.op === "attribute" && node.root === "object";

/** Kept because a pattern or a time zone is slow to compile. */
const implementations = new WeakMap<Call, Implementation>();

function apply(node: Call, [left, right]: readonly Constant[]): Constant | undefined {
  const implementation = implementations.get(node) ?? implementationOf(node);
  implementations.set(node, implementation);
  return implementation(left as never, right as never);
}

function junction(op: "and" | "or", parts: readonly FilterExpression[]): FilterExpression {
  const decisive = op === "or";
  if (parts.some((part) => part.op === "literal" && part.value === decisive)) return constant("boolean", decisive);
  const args: FilterExpression[] = parts.filter((part) => part.op !== "literal");
  if (parts.some(isUnknown)) args.push(constant("boolean", undefined));
  return args.length > 1 ? { op, type: "boolean", args } : (args[0] ?? constant("boolean", !decisive));
}

export class PartialEvaluator {
  readonly #frame: Frame;
  /** The element at hand of each comprehension that is being written out. */
  readonly #variables: (Scalar | undefined)[] = [];
  readonly #sets = new Map<readonly Scalar[], ReadonlySet<Scalar>>();
  #steps = 0;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  residualOf(node: Expression): FilterExpression {
    const isInLoop = this.#variables.length > 0;
    if (isInLoop) this.#spend(1);
    else if (!mentions(node, readsRow)) return this.#evaluate(node);
    switch (node.op) {
      case "literal":
      case "now":
        return this.#evaluate(node);
      case "attribute":
        if (!readsRow(node)) return this.#evaluate(node);
        return { op: "attribute", type: node.type, name: node.name, declared: node.declared };
      case "has":
        return readsRow(node.args[0]) ? { ...node, args: [this.residualOf(node.args[0])] } : this.#evaluate(node);
      case "variable": {
        const value = this.#variables[node.variable];
        return value === undefined ? { ...node } : constant(node.type, value);
      }
      case "and":
      case "or":
        return junction(node.op, this.#residualsOf(node.args));
      case "if": {
        const test = this.residualOf(node.args[0] as Expression);
        if (test.op !== "literal") return { ...node, args: [test, ...this.#residualsOf(node.args.slice(1))] };
        if (test.value === null) return constant(node.type, undefined);
        return this.residualOf(node.args[test.value ? 1 : 2] as Expression);
      }
      case "in":
        return this.#membership(node);
      case "exists":
      case "all":
        return this.#comprehension(node);
      default: {
        const args = this.#residualsOf(node.args);
        if (args.some(isUnknown)) return constant(node.type, undefined);
        const values = args.flatMap((arg) => (arg.op === "literal" ? [arg.value as Constant] : []));
        return values.length < args.length ? { ...node, args } : constant(node.type, apply(node, values));
      }
    }
  }

  #spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps <= MOST_STEPS) return;
    throw new SpeaksforError(
      "untranslatable_condition",
      "The filter is too large: exists() or all() over a long list compares each element with the object",
    );
  }

  #residualsOf(nodes: readonly Expression[]): FilterExpression[] {
    return nodes.map((node) => this.residualOf(node));
  }

  #evaluate(node: Expression): FilterExpression {
    return constant(node.type, evaluatorOf(node)(this.#frame));
  }

  /** The elements of a list, if the row has no say in them. */
  #list(node: Expression): Elements | FilterExpression {
    if (node.op === "literal") return { value: node.value as readonly Scalar[], settled: true };
    if (node.op === "attribute" && !readsRow(node)) {
      return elementsOf(node)(this.#frame) ?? constant(node.type, undefined);
    }
    const list = this.residualOf(node);
    return list.op === "literal" && list.value !== null ? { value: list.value as Scalar[], settled: true } : list;
  }

  #membership(node: Call): FilterExpression {
    const [sought, holder] = node.args as [Expression, Expression];
    const [item, list] = [this.residualOf(sought), this.#list(holder)];
    if (isUnknown(item) || ("op" in list && isUnknown(list))) return constant("boolean", undefined);
    if ("op" in list) return { op: "in", type: "boolean", args: [item, list] };
    let found: FilterExpression;
    if (item.op === "literal") {
      const set = this.#sets.get(list.value) ?? new Set(list.value);
      this.#sets.set(list.value, set);
      found = constant("boolean", set.has(item.value as Scalar));
    } else {
      if (this.#variables.length > 0) this.#spend(list.value.length);
      found = { op: "in", type: "boolean", args: [item, constant(holder.type, list.value)] };
    }
    return list.settled ? found : junction("or", [found, constant("boolean", undefined)]);
  }

  #comprehension({ op, variable, args: [holder, body] }: Comprehension): FilterExpression {
    const list = this.#list(holder);
    if ("op" in list ? isUnknown(list) : op === "all" && !list.settled) return constant("boolean", undefined);
    const testOf = (element?: Scalar): FilterExpression => {
      this.#variables[variable] = element;
      const test = this.residualOf(body);
      this.#variables.length = variable;
      return test;
    };
    if ("op" in list) return { op, type: "boolean", variable, args: [list, testOf()] };
    const tests = list.value.map(testOf);
    if (!list.settled) tests.push(constant("boolean", undefined));
    return junction(op === "exists" ? "or" : "and", tests);
  }
}
