// The object, its related rows and the request's values. A row is known by the way to it, so two ways to one row
// count as two rows. That allows more than can be, and never less.
import { idProperty, type ObjectType, type Relation, upsert } from "@speaksfor/core";
import { all, and, equal, FALSE, fact, nameOf, needed, not, or, type Term, TRUE } from "../smt/terms.ts";
import { type Pair, SIDES, type Side } from "./pair.ts";
import { createMembership, createValue, type List, type Truth, type Value } from "./values.ts";

export interface Row {
  path: string;
  type: string;
  /** How many relations lead to it. */
  depth: number;
  /** Whether it is there. */
  exists: Term;
}

export const REQUEST: Row = { path: "request", type: "", depth: 0, exists: TRUE };
export const rootRow = (type: string): Row => ({ path: nameOf(type), type, depth: 0, exists: TRUE });

/** One property of a row, read as one type. */
export interface Cell extends Value {
  isNull: Term;
  isUndefined: Term;
  isUnreadable: Term;
  /** A promise, of which even `has()` is unknown. */
  isPending: Term;
  /** For a list: the name of its test of membership. */
  name: string;
}

export interface Segment extends Value {
  /** Where it is read from. A literal has no source. */
  source?: { row: Row; property: string; index?: number; cell: Cell };
}

export class Rows {
  readonly #pair: Pair;
  readonly #cells = new Map<string, Cell>();
  /** By a row's path: the rows that were followed from it, each with the variable that says whether it is there. */
  readonly children = new Map<string, Map<string, { relation: Relation; row: Row; isLinked: Term }>>();
  /** By a row's path and a property: the cells that a scope was read from. */
  readonly segments = new Map<string, Map<number | undefined, Cell>>();
  /** An example has no rows that are further from the object than this. */
  mostDepth = 1;

  constructor(pair: Pair) {
    this.#pair = pair;
  }

  #typeOf(row: Row, side: Side): ObjectType {
    return this.#pair.compiled[side].types.get(row.type) as ObjectType;
  }

  /** Whether a decision is an error when the property is undefined or unreadable. */
  #isDemanded(row: Row, property: string): boolean {
    return SIDES.some((side) => {
      const type = this.#pair.policies[side].types[row.type];
      return type !== undefined && (property === idProperty(type) || type.scope?.includes(property));
    });
  }

  cell(row: Row, property: string, declared: string): Cell {
    const type = declared === "id" ? "string" : declared;
    return upsert(this.#cells, nameOf(row.path, property, type), () => this.#createCell(row, property, type));
  }

  #createCell(row: Row, property: string, type: string): Cell {
    const { terms, names } = this.#pair;
    const flag = (state: string, weight: number): Term => terms.flag(nameOf(row.path, property, state), weight);
    const isDemanded = this.#isDemanded(row, property);
    const isNull = flag("null", 3);
    const isUndefined = flag("undefined", isDemanded ? 1000 : 4);
    const isUnreadable = flag(`no ${type}`, isDemanded ? 1000 : 200);
    const isPending = flag("pending", 1000);
    const name = nameOf(row.path, property, type);
    const value = createValue(terms, name, type);
    if (type.startsWith("principal")) {
      const namespace = () => names.namespace(value);
      const wanted = type.slice("principal:".length);
      value.notes = () => [fact(wanted ? equal(namespace(), terms.literal(wanted)) : names.isFilled(namespace()))];
    } else if (isDemanded && type === "string") value.notes = () => [needed(names.isFilled(value))];
    const known = not(or(isNull, isUndefined, isUnreadable, isPending));
    return { known, value, isNull, isUndefined, isUnreadable, isPending, name };
  }

  list(cell: Cell): List {
    return { known: cell.known, settled: TRUE, has: (text) => createMembership(this.#pair.terms, cell.name, text, 1) };
  }

  has({ isNull, isUndefined, isPending }: Cell, isStrict: boolean): Truth {
    return { yes: not(or(isNull, isUndefined, isPending)), no: or(isNull, isStrict ? FALSE : isUndefined) };
  }

  /** A relation whose key, type or ids have changed leads to other rows. */
  pathThrough(from: Row, { name, isMany, key, from: own, to }: Relation): string {
    return from.path + nameOf(name, isMany, key, to.name, key && (isMany ? own : to).idProperty);
  }

  child(from: Row, relation: Relation, path: string = this.pathThrough(from, relation)): Row {
    const depth = from.depth + 1;
    const isLinked = this.#pair.terms.variable(nameOf(path), "Bool", (self) => [
      { term: not(self), weight: depth > this.mostDepth ? 1000 : 5 },
    ]);
    const row = { path, type: relation.to.name, depth, exists: and(from.exists, isLinked) };
    upsert(this.children, from.path, () => new Map()).set(path, { relation, row, isLinked });
    return row;
  }

  relation(row: Row, name: string, side: Side): Relation {
    return this.#typeOf(row, side).relations.get(name) as Relation;
  }

  follow(start: Row, relations: readonly string[], side: Side): Row {
    return relations.reduce((row, name) => this.child(row, this.relation(row, name, side)), start);
  }

  /** The first segments of the row's scope (D1). Each is known if the scope reaches that far. */
  scope(row: Row, side: Side, length: number): Segment[] {
    const type = this.#typeOf(row, side);
    const entries = type.policy.scope ?? [];
    const segments: Segment[] = [];
    let reaches = TRUE;
    for (let at = 0; at < length && entries.length > 0; at++) {
      const entry = entries[Math.min(at, entries.length - 1)] as (typeof entries)[0];
      if (typeof entry !== "string") {
        if (at < entries.length) segments.push({ known: reaches, value: this.#pair.terms.literal(entry.literal) });
        continue;
      }
      const steps = entry.split(".");
      const attribute = steps.pop() as string;
      const holder = this.follow({ ...row, exists: TRUE }, steps, side);
      const { policy, idProperty } = this.#typeOf(holder, side);
      const index = policy.attributes?.[attribute] === "string[]" ? at - (entries.length - 1) : undefined;
      if (at >= entries.length && index === undefined) break;
      const property = attribute === "id" ? idProperty : attribute;
      const cell = this.cell(holder, index === undefined ? property : nameOf(property, index), "string");
      upsert(this.segments, nameOf(holder.path, property), () => new Map()).set(index, cell);
      reaches = and(reaches, holder.exists, cell.known);
      segments.push({ known: reaches, value: cell.value, source: { row: holder, property, index, cell } });
    }
    return segments;
  }

  /** D2. */
  isIn(row: Row, side: Side, { scope = [], object }: { scope?: readonly string[]; object?: string }): Term {
    const matches = (segment: Value | undefined, text: string): Term =>
      segment ? and(segment.known, equal(segment.value, this.#pair.terms.literal(text))) : FALSE;
    const segments = this.scope(row, side, scope.length);
    const isObject = object === undefined ? TRUE : matches(this.id(row, side), object);
    return all([isObject, ...scope.map((text, at) => matches(segments[at], text))]);
  }

  id(row: Row, side: Side): Cell {
    return this.cell(row, this.#typeOf(row, side).idProperty, "id");
  }
}
