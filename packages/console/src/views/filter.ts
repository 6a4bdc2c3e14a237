// A list's filter as text, spelled as conditions are.
import type { Filter, FilterExpression, FilterKey } from "@speaksfor/core";
import { type Child, h } from "../tree.ts";
import { capped, note } from "./parts.ts";

const INFIX: Readonly<Record<string, string>> = { and: "&&", or: "||", concat: "+", in: "in" };

const findInfix = (op: string): string | undefined => INFIX[op] ?? (/^\W+$/.test(op) ? op : undefined);

function literalText(type: string, value: unknown): string {
  if (value === null) return "unknown";
  if (Array.isArray(value)) return `[${value.map((each) => literalText(type.slice(0, -2), each)).join(", ")}]`;
  if (type === "timestamp") return `timestamp("${new Date(value as number).toJSON()}")`;
  return type === "duration" ? `duration("${value}ms")` : JSON.stringify(value);
}

/** `rows` names the rows that the node is within, the outermost first. */
function toText(node: FilterExpression, rows: readonly string[]): string {
  const row = (outer = 0): string => rows.at(-1 - outer) as string;
  const plain = (each: FilterExpression): string => toText(each, rows);
  const operand = (each: FilterExpression): string =>
    findInfix(each.op) || each.op === "oneOf" ? `(${plain(each)})` : plain(each);
  const tuple = (texts: string[]): string => (texts.length === 1 ? texts.join("") : `[${texts.join(", ")}]`);
  const keyText = ({ name, index, outer }: FilterKey): string =>
    `${row(outer)}.${name}${index === undefined ? "" : `[${index}]`}`;
  switch (node.op) {
    case "literal":
      return literalText(node.type, node.value);
    case "attribute":
      return keyText(node);
    case "variable":
      return `x${node.variable}`;
    case "right":
      return `${row(node.outer)} is among ${node.name}`;
    case "oneOf": {
      const values = node.values.map((value) => tuple(value.map((each) => JSON.stringify(each))));
      return `${tuple(node.keys.map(keyText))} ${values.length === 1 ? `== ${values}` : `in [${values.join(", ")}]`}`;
    }
    case "related": {
      const inner = `${node.relation.type}${rows.length}`;
      const test = node.args.map((each) => toText(each, [...rows, inner])).join(" && ");
      return `${row(node.outer)}.${node.relation.name}.exists(${inner}, ${test})`;
    }
    case "exists":
    case "all": {
      const [list, test] = node.args as [FilterExpression, FilterExpression];
      return `${operand(list)}.${node.op}(x${node.variable}, ${plain(test)})`;
    }
    case "not":
      return `!(${node.args.map(plain)})`;
    default: {
      const infix = findInfix(node.op);
      return infix ? node.args.map(operand).join(` ${infix} `) : `${node.op}(${node.args.map(plain).join(", ")})`;
    }
  }
}

export const LISTS = {
  always: "every row",
  condition: "the rows that meet a condition",
  never: "no rows",
};

/** Each alternative has a line of its own. */
function conditionView(where: FilterExpression): Child {
  const parts = where.op === "or" ? where.args : [where];
  const line = (each: FilterExpression): Child =>
    h("li", h("code", each !== parts[0] && "|| ", toText(each, ["object"])));
  return h("ul.condition", capped(parts, "alternatives", line));
}

export function filterView(filter: Filter): Child {
  if (filter.kind !== "condition") return h("p.condition", LISTS[filter.kind]);
  const definitions = filter.definitions ?? [];
  return [
    conditionView(filter.where),
    definitions.map(({ name, type, where }) => [note(`${name} is each ${type} where`), conditionView(where)]),
  ];
}
