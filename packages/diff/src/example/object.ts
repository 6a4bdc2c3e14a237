// The object, its related rows and the request's values, as a model has them.
import { type ObjectType, subjectPart } from "@speaksfor/core";
import type { Decisions } from "../encode/decisions.ts";
import { opposite, type Side } from "../encode/pair.ts";
import { type Cell, REQUEST, type Row } from "../encode/rows.ts";
import type { Model } from "../smt/script.ts";
import { nameOf, type Scalar } from "../smt/terms.ts";

/** No declared type can read it. */
export const UNREADABLE_VALUE = { unreadable: true };

export const toRaw = (value: Scalar, type: string): unknown => {
  if (type === "timestamp") return new Date(value as number).toISOString().replace(".000", "");
  return type.startsWith("principal:") ? subjectPart(value as string) : value;
};

type Properties = Record<string, unknown>;
const UNASKED = Symbol("unasked");

export class ObjectWriter {
  /** By path. */
  readonly rows = new Map<string, Properties>();
  readonly #decisions: Decisions;
  readonly #model: Model;
  readonly #side: Side;

  constructor(decisions: Decisions, model: Model, side: Side) {
    this.#decisions = decisions;
    this.#model = model;
    this.#side = side;
  }

  #read(cell: Cell, type: string): unknown {
    const model = this.#model;
    if (model.holds(cell.isNull)) return null;
    if (model.holds(cell.isUndefined)) return undefined;
    if (model.holds(cell.isUnreadable)) return UNREADABLE_VALUE;
    const value = model.get(cell.value);
    if (type !== "string[]" && value !== undefined) return toRaw(value, type);
    if (model.get(cell.isNull) === undefined && model.get(cell.isUndefined) === undefined) return UNASKED;
    if (type === "string[]") return model.listTrue(cell.name);
    const principal = `${this.#decisions.pair.names.namespaces[0] ?? "app"}/someone-else`;
    return { number: 1, boolean: true, timestamp: "2030-01-01T00:00:00Z", principal }[type] ?? "other";
  }

  #readAll(row: Row, declared: Readonly<Record<string, string>>): Properties {
    const values = Object.entries(declared).map(([name, type]) => [
      name,
      this.#read(this.#decisions.rows.cell(row, name, type), type),
    ]);
    return Object.fromEntries(values.filter(([, value]) => value !== UNASKED && value !== undefined));
  }

  request(): Properties | undefined {
    const { policies } = this.#decisions.pair;
    const values = this.#readAll(REQUEST, {
      ...policies[opposite(this.#side)].request,
      ...policies[this.#side].request,
    });
    return Object.keys(values).length > 0 ? values : undefined;
  }

  /** What a scope read of the row comes before what a condition read, since no decision can do without it. */
  #writeScope(row: Row, object: Properties, declared: Readonly<Record<string, string>>): void {
    for (const [name, type] of Object.entries(declared)) {
      const cells = this.#decisions.rows.segments.get(nameOf(row.path, name));
      if (!cells) continue;
      const values = [...cells.values()].map((cell) => this.#read(cell, "string"));
      const end = values.findIndex((value) => typeof value !== "string");
      if (values[0] === UNASKED) object[name] ??= type === "string[]" ? [] : null;
      else if (type === "string[]")
        object[name] = [...new Set([...values.slice(0, end < 0 ? undefined : end), ...[object[name] ?? []].flat()])];
      else if (type !== "number" || values[0] === null) object[name] = values[0];
      else object[name] = /^-?\d+$/.test(`${values[0]}`) ? Number(values[0]) : (object[name] ?? 987654);
    }
  }

  object(row: Row): Properties {
    const { pair, rows } = this.#decisions;
    const sides = [opposite(this.#side), this.#side].filter((side) => pair.compiled[side].types.has(row.type));
    const types = sides.map((side) => pair.compiled[side].types.get(row.type) as ObjectType);
    const ids = Object.fromEntries(types.map(({ idProperty }) => [idProperty, "id"]));
    const declared: Record<string, string> = Object.assign({}, ids, ...types.map(({ policy }) => policy.attributes));
    const object = {
      ...Object.fromEntries(Object.keys(ids).map((id) => [id, `${row.type}-${this.rows.size + 1}`])),
      ...this.#readAll(row, declared),
    };
    this.rows.set(row.path, object);
    for (const [at, side] of sides.entries()) rows.scope(row, side, types[at]?.policy.scope?.length ?? 0);
    this.#writeScope(row, object, declared);

    const children = [...(rows.children.get(row.path)?.values() ?? [])].filter(({ isLinked }) =>
      this.#model.holds(isLinked),
    );
    for (const [name, { isMany, key, to }] of new Map(types.flatMap(({ relations }) => [...relations]))) {
      const nested = children.filter(({ relation }) => relation.name === name).map((child) => this.object(child.row));
      object[name] = isMany ? nested : (nested[0] ?? null);
      // A key that a condition read must agree with the row that is nested beside it.
      if (key !== undefined && !isMany && nested[0] && object[key]) nested[0][to.idProperty] = object[key];
    }
    return object;
  }
}
