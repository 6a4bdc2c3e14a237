// A filter's expression as SQL.
import { type FilterExpression, type FilterKey, isPrincipal, upsert } from "@speaksfor/core";
import type { Column, Declared, Dialect } from "./dialect.ts";
import { chain, type Sql, sql, untranslatable } from "./fragments.ts";
import { type Application, apply } from "./functions.ts";

type Node<Op> = Extract<FilterExpression, { op: Op }>;
type Pair = readonly [FilterExpression, FilterExpression];

/** An index is searched for each combination of its columns' values, so they must not far outnumber the places. */
const MOST_PROBES_A_PLACE = 4;

/** A filter may have come as JSON from elsewhere, so not even its numbers go into the text unchecked. */
function counting(value: number): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw untranslatable("an index or a variable is not a whole number");
}

interface SoughtElements {
  list: Node<"attribute">;
  values: readonly string[];
}

/** Recognises `"x" in object.list`, and `object.list.exists(each, each in [...])` or `each == "x"`. */
function findSoughtElements(node: FilterExpression): SoughtElements | undefined {
  if (node.op !== "in" && node.op !== "exists") return undefined;
  const [list, test] = (node.op === "in" ? node.args.toReversed() : node.args) as Pair;
  if (list.op !== "attribute" || list.declared !== "string[]") return undefined;
  let given: FilterExpression | undefined = test;
  if (node.op === "exists") {
    const [element, other] = test.op === "in" || test.op === "==" ? test.args : [];
    given = element?.op === "variable" && element.variable === node.variable ? other : undefined;
  }
  return given?.op === "literal" && given.value !== null
    ? { list, values: [given.value].flat() as string[] }
    : undefined;
}

export interface Row {
  toColumn(name: string, declared?: Declared): Column;
}

/** The row at hand, and then the rows of the `related` nodes around it, outwards. */
export type Rows = readonly Row[];

export function findRow(rows: Rows, outer = 0): Row {
  const row = rows[counting(outer)];
  if (row === undefined) throw untranslatable("a node is about a row that is not there");
  return row;
}

/** True where the node is, and otherwise false or NULL. */
export type Follow = (node: Node<"related" | "right">, rows: Rows) => Sql;

function listDistinct(rows: readonly (readonly string[])[], place: number): string[] {
  const found = new Set<string>();
  for (const row of rows) found.add(row[place] as string);
  return [...found];
}

export class Translator {
  readonly #dialect: Dialect;
  readonly #rows: Rows;
  readonly #follow: Follow;

  constructor(dialect: Dialect, rows: Rows, follow: Follow) {
    this.#dialect = dialect;
    this.#rows = rows;
    this.#follow = follow;
  }

  #toColumn({ name, outer, declared }: FilterKey & { declared?: Declared }): Column {
    return findRow(this.#rows, outer).toColumn(name, declared);
  }

  /** True where the expression is. It may be false where that is unknown, which leaves room for indexes. */
  where(node: FilterExpression): Sql {
    if (node.op === "and" || node.op === "or") return this.#junction(node, true);
    if (node.op === "oneOf") return this.#oneOf(node, true);
    if (node.op === "related" || node.op === "right") return this.#follow(node, this.#rows);
    const sought = findSoughtElements(node);
    if (sought) return this.#hasElement(sought, true);
    const [subject, given] = node.op === "==" || node.op === "in" ? node.args : [];
    if (subject?.op !== "attribute" || given?.op !== "literal" || given.value === null) return this.#value(node);
    if (subject.declared !== "string" && subject.declared !== "principal") return this.#value(node);
    const texts = ([given.value].flat() as string[]).filter(this.#dialect.canHold);
    const values = subject.declared === "principal" ? texts.filter(isPrincipal) : texts;
    if (values.length === 0) return this.#dialect.false;
    const column = this.#toColumn(subject);
    return this.#seekExactly(column, this.#dialect.read.string(column), values);
  }

  #seekExactly(column: Column, text: Sql, values: readonly string[]): Sql {
    return chain([this.#dialect.seek(column, values), this.#dialect.confirm(column, text, values)], "AND");
  }

  /** Reading a list is slow, so all the texts that "or" seeks in one list, or that "and" rules out, are one test. */
  #junction({ op, args }: Application, withIndex: boolean): Sql {
    if (args.length === 0) return op === "and" ? this.#dialect.true : this.#dialect.false;
    const byList = new Map<string, SoughtElements[]>();
    const tests: Sql[] = [];
    for (const arg of args) {
      const test = op === "or" ? arg : arg.op === "not" ? arg.args[0] : undefined;
      const sought = test && findSoughtElements(test);
      if (sought) upsert(byList, JSON.stringify(sought.list), () => []).push(sought);
      else tests.push(withIndex ? this.where(arg) : this.#value(arg));
    }
    for (const same of byList.values()) {
      const sought = { list: (same[0] as SoughtElements).list, values: same.flatMap(({ values }) => values) };
      tests.push(op === "or" ? this.#hasElement(sought, withIndex) : sql`(NOT ${this.#hasElement(sought, false)})`);
    }
    return chain(tests, op === "and" ? "AND" : "OR");
  }

  #hasElement({ list, values }: SoughtElements, withIndex: boolean): Sql {
    const dialect = this.#dialect;
    const held = [...new Set(values)].filter(dialect.canHold);
    const elements = this.#value(list);
    if (held.length === 0) return this.#ifKnown(elements, false);
    const exact =
      held.length === 1
        ? dialect.isInList(dialect.text(held[0] as string), elements)
        : dialect.overlaps(elements, held);
    const seek = withIndex && dialect.seekElement(this.#toColumn(list), held);
    return seek ? chain([seek, exact], "AND") : exact;
  }

  /** True, false or NULL as the expression is true, false or unknown. It needs no further parentheses. */
  #value(node: FilterExpression): Sql {
    const dialect = this.#dialect;
    switch (node.op) {
      case "literal":
        return this.#literal(node);
      case "attribute":
        return this.#attribute(node);
      case "variable":
        return this.#variable(node.variable);
      case "oneOf":
        return this.#oneOf(node, false);
      case "related":
      case "right":
        return sql`coalesce(${this.#follow(node, this.#rows)}, ${dialect.false})`;
      case "and":
      case "or":
        return this.#junction(node, false);
      case "notTrue": {
        const [test] = node.args as Pair;
        if (test.op === "related" || test.op === "right") return sql`(NOT ${this.#value(test)})`;
        return sql`(NOT coalesce(${this.#value(test)}, ${dialect.false}))`;
      }
      case "has": {
        const attribute = node.args[0] as Node<"attribute">;
        const column = this.#toColumn(attribute);
        return attribute.type === "string[]" ? dialect.hasList(column) : `(${column.sql} IS NOT NULL)`;
      }
      case "if": {
        const [test, yes, no] = node.args.map((arg) => this.#value(arg)) as [Sql, Sql, Sql];
        return sql`CASE ${test} WHEN ${dialect.true} THEN ${yes} WHEN ${dialect.false} THEN ${no} END`;
      }
      case "in":
        return this.#membership(...(node.args as Pair));
      case "exists":
      case "all":
        return this.#comprehension(node);
      default:
        return this.#unheld(node) ?? apply(dialect, node, node.args.map((arg) => this.#value(arg)) as [Sql, Sql]);
    }
  }

  /** Equality with a text that no row can hold, as a caller's claim may be. */
  #unheld({ op, args }: Application): Sql | undefined {
    if (op !== "==" && op !== "!=") return undefined;
    const index = args.findIndex(
      (arg) => arg.op === "literal" && typeof arg.value === "string" && !this.#dialect.canHold(arg.value),
    );
    return index < 0 ? undefined : this.#ifKnown(this.#value(args[1 - index] as FilterExpression), op === "!=");
  }

  #ifKnown(value: Sql, outcome: boolean): Sql {
    return sql`CASE WHEN ${value} IS NOT NULL THEN ${outcome ? this.#dialect.true : this.#dialect.false} END`;
  }

  #literal({ type, value }: Node<"literal">): Sql {
    const dialect = this.#dialect;
    if (value === null) return dialect.unknown(type);
    if (typeof value === "boolean") return value ? dialect.true : dialect.false;
    if (typeof value === "number") return dialect.number(value);
    const texts = [value].flat();
    if (!texts.every((text) => typeof text === "string")) throw untranslatable(`the row chooses a ${type} with ?:`);
    if (!texts.every(dialect.canHold)) throw untranslatable("a value holds a NUL or half of a surrogate pair");
    return typeof value === "string" ? dialect.text(value) : dialect.list(texts);
  }

  #attribute({ name, declared, outer }: Node<"attribute">): Sql {
    const [dialect, column] = [this.#dialect, this.#toColumn({ name, outer, declared })];
    if (declared === "id") return dialect.key(column);
    if (declared === "boolean" && column.converted) return column.converted;
    if (Object.hasOwn(dialect.read, declared)) {
      return dialect.read[declared as keyof Dialect["read"]]({ ...column, sql: column.converted ?? column.sql });
    }
    const prefix = dialect.text(`${declared.slice("principal:".length)}/`);
    return dialect.concat(prefix, sql`nullif(${dialect.key(column)}, '')`);
  }

  #variable(number: number): string {
    return this.#dialect.quote(`speaksfor ${counting(number)}`);
  }

  #oneOf(node: Node<"oneOf">, withIndex: boolean): Sql {
    const { keys, values: rows } = node;
    const dialect = this.#dialect;
    const distinct = keys.map((_, place) => listDistinct(rows, place));
    if (!distinct.every((column) => column.every(dialect.canHold))) {
      return this.#oneOf({ ...node, values: rows.filter((row) => row.every(dialect.canHold)) }, withIndex);
    }
    if (rows.length === 0) return dialect.false;
    const parts = keys.map(({ name, index, outer }, place) => {
      const column = this.#toColumn({ name, outer });
      const text = dialect.key(column, index === undefined ? undefined : counting(index));
      return { column, index, text, values: distinct[place] as string[] };
    });
    // Where only one key varies, the places are all the combinations, and the keys can be tested one by one.
    const isProduct = parts.filter((part) => part.values.length > 1).length <= 1;
    const texts = parts.map((part) => part.text);
    const tests = isProduct ? [] : [dialect.areAmong(texts, rows)];
    // The deepest element of a path is the one that the fewest rows have.
    const deepest = parts.findLast((part) => part.index !== undefined);
    const seek = withIndex && deepest && dialect.seekElement(deepest.column, deepest.values);
    if (seek) tests.unshift(seek);
    let [probes, isSought] = [1, withIndex];
    for (const { column, index, text, values } of parts) {
      probes *= values.length;
      isSought &&= index === undefined && probes <= rows.length * MOST_PROBES_A_PLACE;
      if (isSought) tests.push(isProduct ? this.#seekExactly(column, text, values) : dialect.seek(column, values));
      else if (isProduct) tests.push(dialect.isAmong(text, values));
    }
    return chain(tests, "AND");
  }

  #membership(item: FilterExpression, list: FilterExpression): Sql {
    const dialect = this.#dialect;
    if (item.op === "literal" && typeof item.value === "string" && !dialect.canHold(item.value)) {
      return this.#ifKnown(this.#value(list), false);
    }
    const sought = this.#value(item);
    if (list.op !== "literal" || !Array.isArray(list.value)) return dialect.isInList(sought, this.#value(list));
    const values = list.value.filter((value) => typeof value !== "string" || dialect.canHold(value));
    if (values.length === 0) return this.#ifKnown(sought, false);
    if (item.type === "string") return dialect.isAmong(sought, values);
    if (item.type !== "boolean") return dialect.isAmongNumbers(sought, values);
    return sql`(${sought} IN (${values.map((value) => (value ? dialect.true : dialect.false)).join(", ")}))`;
  }

  /** SQL's EXISTS is never NULL. So each element gets a rank, 2 if it decides and 1 if it is unknown, and the highest wins. */
  #comprehension({ op, variable, args }: Node<"exists" | "all">): Sql {
    const dialect = this.#dialect;
    const [list, test] = args.map((arg) => this.#value(arg)) as [Sql, Sql];
    const [decides, passes] = op === "exists" ? [dialect.true, dialect.false] : [dialect.false, dialect.true];
    const rank = sql`CASE ${test} WHEN ${decides} THEN 2 WHEN ${passes} THEN 0 ELSE 1 END`;
    const isDecided = dialect.hasHighestRank?.(list, this.#variable(variable), rank);
    if (isDecided) return op === "exists" ? isDecided : sql`(NOT ${isDecided})`;
    const highest = sql`(SELECT ${rank} FROM ${dialect.elements(list, this.#variable(variable))} ORDER BY 1 DESC LIMIT 1)`;
    return sql`CASE coalesce(${highest}, CASE WHEN ${list} IS NOT NULL THEN 0 END) WHEN 2 THEN ${decides} WHEN 0 THEN ${passes} END`;
  }
}
