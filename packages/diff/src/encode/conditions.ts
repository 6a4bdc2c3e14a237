// A condition as terms that say when it is true and when it is false. It mirrors core's condition/evaluate.ts.
import type { Expression } from "@speaksfor/core";
import {
  all,
  and,
  any,
  choose,
  equal,
  FALSE,
  nameOf,
  not,
  or,
  type Scalar,
  type Term,
  type Terms,
  TRUE,
} from "../smt/terms.ts";
import { applyStrict } from "./functions.ts";
import type { Side } from "./pair.ts";
import { type Cell, REQUEST, type Row, type Rows } from "./rows.ts";
import {
  createValue,
  type List,
  negate,
  sizeOf,
  someRow,
  someText,
  type Truth,
  toTruth,
  toValue,
  type Value,
} from "./values.ts";

type Node<Op> = Extract<Expression, { op: Op }>;
type Attribute = Node<"attribute">;

/** What is known of one of the caller's single values (A3). It is absent where it is settled and not known. */
export interface Single extends Value {
  settled: Term;
}

export interface PrincipalTerms {
  readonly name: string;
  single(name: string, side: Side): Single;
  list(name: string, side: Side): List;
}

/** A trust claim's `values` has only `terms` and its variable. */
export interface Frame {
  terms: Terms;
  variables: readonly (Term | Row)[];
  side?: Side;
  principal?: PrincipalTerms;
  rows?: Rows;
  row?: Row;
  /** `can` or `holds` of a row that is there. */
  ask?(kind: "can" | "holds", name: string, row: Row): Truth;
}

type Whole = Required<Frame>;

export const now = (terms: Terms): Term => createValue(terms, "now", "timestamp");

const bind = (frame: Frame, variable: number, element: Term | Row): Frame => ({
  ...frame,
  variables: Object.assign([...frame.variables], { [variable]: element }),
});

/** `exists` of the result tells whether the path leads to a row, given that the row it starts from is there. */
function reach({ variable, relations }: Node<"relatedHas">["row"], frame: Frame): Row {
  const { rows, row, side, variables } = frame as Whole;
  const start = variable === undefined ? row : (variables[variable] as Row);
  return rows.follow({ ...start, exists: TRUE }, relations, side);
}

function findCell(node: Attribute | Node<"relatedAttribute">, frame: Frame): Cell {
  const { rows, row } = frame as Whole;
  if (node.op === "attribute") return rows.cell(node.root === "object" ? row : REQUEST, node.name, node.declared);
  const holder = reach(node.row, frame);
  const cell = rows.cell(holder, node.attribute.name, node.attribute.declared);
  return { ...cell, known: and(holder.exists, cell.known) };
}

/** The lists that an expression can be, each with when it is that one. `name` tells its length from that of others. */
function encodeLists(node: Expression, frame: Frame): (List & { name: string })[] {
  const { terms, principal, rows, side } = frame as Whole;
  if (node.op === "literal") {
    const elements = node.value as readonly Scalar[];
    const has = (element: Term): Term => any(elements.map((each) => equal(element, terms.literal(each))));
    return [{ known: TRUE, settled: TRUE, has, elements, name: "" }];
  }
  if (node.op === "if") {
    const { yes, no } = encodeTruth(node.args[0] as Expression, frame);
    return [yes, no].flatMap((isChosen, at) =>
      encodeLists(node.args[at + 1] as Expression, frame).map((list) => ({
        ...list,
        known: and(isChosen, list.known, list.settled),
      })),
    );
  }
  if (node.op === "attribute" && node.root === "principal") {
    return [{ ...principal.list(node.name, side), name: nameOf(principal.name, node.name) }];
  }
  const cell = findCell(node as Attribute, frame);
  return [{ ...rows.list(cell), name: cell.name }];
}

function overLists(node: Expression, frame: Frame, judge: (list: List) => Truth): Truth {
  const cases = encodeLists(node, frame).map((list) => ({ known: list.known, ...judge(list) }));
  return {
    yes: any(cases.map(({ known, yes }) => and(known, yes))),
    no: any(cases.map(({ known, no }) => and(known, no))),
  };
}

/** `exists`, or with the test negated, the opposite of `all`. */
function encodeExists(some: (passes: (test: Truth) => Term) => Term): Truth {
  return { yes: some(({ yes }) => yes), no: not(some(({ no }) => not(no))) };
}

function encodeComprehension({ op, variable, args: [holder, body] }: Node<"exists" | "all">, frame: Frame): Truth {
  const flip = op === "all" ? negate : (truth: Truth) => truth;
  const test = (element: Term): Truth => flip(encodeTruth(body, bind(frame, variable, element)));
  return overLists(holder, frame, ({ elements, has, settled }) => {
    const { yes, no } = encodeExists((passes) =>
      elements
        ? any(elements.map((each) => passes(test(frame.terms.literal(each)))))
        : someText(frame.terms, (text) => and(has(text), passes(test(text)))),
    );
    return flip({ yes: op === "all" ? and(yes, settled) : yes, no: and(no, settled) });
  });
}

function encodeOverRows(node: Node<"relatedExists" | "relatedAll">, frame: Frame): Truth {
  const { terms, rows, side } = frame as Whole;
  const flip = node.op === "relatedAll" ? negate : (truth: Truth) => truth;
  const holder = reach(node.row, frame);
  const relation = rows.relation(holder, node.relation, side);
  const some = (passes: (test: Truth) => Term): Term =>
    someRow(terms, rows.pathThrough(holder, relation), (path) => {
      const row = rows.child(holder, relation, path);
      return and(row.exists, passes(flip(encodeTruth(node.args[0], bind(frame, node.variable, row)))));
    });
  return flip(encodeExists(some));
}

function encodeHas(attribute: Attribute, frame: Frame): Truth {
  const { terms, principal, rows, side } = frame as Whole;
  if (attribute.root !== "principal") return rows.has(findCell(attribute, frame), attribute.strict === true);
  if (attribute.type !== "string[]") {
    const { known, settled } = principal.single(attribute.name, side);
    return { yes: known, no: and(settled, not(known)) };
  }
  const { has, settled } = principal.list(attribute.name, side);
  const yes = someText(terms, has);
  return { yes, no: and(settled, not(yes)) };
}

export function encodeTruth(node: Expression, frame: Frame): Truth {
  switch (node.op) {
    case "not":
      return negate(encodeTruth(node.args[0] as Expression, frame));
    case "and":
    case "or": {
      const parts = node.args.map((arg) => encodeTruth(arg, frame));
      const [ofYes, ofNo] = node.op === "and" ? [all, any] : [any, all];
      return { yes: ofYes(parts.map(({ yes }) => yes)), no: ofNo(parts.map(({ no }) => no)) };
    }
    case "if": {
      const [test, a, b] = node.args.map((arg) => encodeTruth(arg, frame)) as [Truth, Truth, Truth];
      return { yes: or(and(test.yes, a.yes), and(test.no, b.yes)), no: or(and(test.yes, a.no), and(test.no, b.no)) };
    }
    case "in": {
      const { known, value } = encodeValue(node.args[0] as Expression, frame);
      return overLists(node.args[1] as Expression, frame, ({ has, settled }) => ({
        yes: and(known, has(value)),
        no: and(known, settled, not(has(value))),
      }));
    }
    case "exists":
    case "all":
      return encodeComprehension(node, frame);
    case "has":
      return encodeHas(node.args[0], frame);
    case "relatedExists":
    case "relatedAll":
      return encodeOverRows(node, frame);
    case "relatedHas":
    case "can":
    case "holds": {
      const row = reach(node.row, frame);
      const { yes, no } =
        node.op !== "relatedHas"
          ? (frame as Whole).ask(node.op, node.name, row)
          : node.attribute
            ? encodeHas(node.attribute, { ...frame, row })
            : { yes: TRUE, no: FALSE };
      return { yes: and(row.exists, yes), no: or(not(row.exists), no) };
    }
    default:
      return toTruth(encodeOperand(node, frame));
  }
}

function encodeValue(node: Expression, frame: Frame): Value {
  return node.type === "boolean" ? toValue(encodeTruth(node, frame)) : encodeOperand(node, frame);
}

function encodeSize(holder: Expression, frame: Frame): Value {
  const { terms } = frame;
  return encodeLists(holder, frame).reduce<Value>(
    (rest, { known, settled, elements, has, name }, at) => {
      const size = elements ? terms.literal(elements.length) : sizeOf(terms, name, has);
      return { known: or(rest.known, and(known, settled)), value: at === 0 ? size : choose(known, size, rest.value) };
    },
    { known: FALSE, value: FALSE },
  );
}

function encodeOperand(node: Expression, frame: Frame): Value {
  const { terms, principal, side } = frame as Whole;
  if (node.op === "literal") return { known: TRUE, value: terms.literal(node.value as Scalar) };
  if (node.op === "now") return { known: TRUE, value: now(terms) };
  if (node.op === "variable") return { known: TRUE, value: frame.variables[node.variable] as Term };
  if (node.op === "attribute" && node.root === "principal") return principal.single(node.name, side);
  if (node.op === "attribute" || node.op === "relatedAttribute") return findCell(node, frame);
  const { args } = node as { args: readonly [Expression, ...Expression[]] };
  if (node.op === "size" && args[0].type !== "string") return encodeSize(args[0], frame);
  if (node.op === "if") {
    const { yes, no } = encodeTruth(args[0], frame);
    const [a, b] = args.slice(1).map((arg) => encodeValue(arg, frame)) as [Value, Value];
    return { known: or(and(yes, a.known), and(no, b.known)), value: choose(yes, a.value, b.value) };
  }
  const values = args.map((arg) => encodeValue(arg, frame));
  const { known, value } = applyStrict(
    terms,
    node,
    values.map((each) => each.value),
  );
  return { known: all([known, ...values.map((each) => each.known)]), value };
}
