// Whether an object that is not at hand is in a rule's place (D1, D2), as a formula over its id and scope.

import type { ObjectType, Relation } from "../compile/model.ts";
import { idProperty, scopeProperty } from "../input/scope.ts";
import type { Place, TypePolicy } from "../policy/types.ts";
import { follow, placeAt, type Rows, startRows } from "./lower.ts";
import { oneOf, some } from "./simplify.ts";
import type { FilterKey, Formula } from "./types.ts";

export type Region = Pick<Place, "scope" | "object">;

/** Where in a row the segment at this depth comes from: a key, a literal, or nowhere. */
function segmentSource(type: TypePolicy, depth: number): FilterKey | string | undefined {
  const entries = type.scope ?? [];
  const last = entries.at(-1);
  if (typeof last === "string" && type.attributes?.[last] === "string[]" && depth >= entries.length - 1) {
    return { name: last, index: depth - (entries.length - 1) };
  }
  const entry = entries[depth];
  return typeof entry === "string" ? { name: scopeProperty(type, entry) } : entry?.literal;
}

/** The places of one depth that do, or do not, name an object. They ask the same keys of a row. */
class Shape {
  readonly keys: FilterKey[] = [];
  readonly rows: string[][] = [];
  /** For the object, if there is one, and then each segment: the index of its key, the literal that it must be, or nothing. */
  readonly #sources: (number | string | undefined)[];

  constructor(type: TypePolicy, depth: number, hasObject: boolean) {
    const segments = Array.from({ length: depth }, (_, index) => segmentSource(type, index));
    // The id goes first, as the key that narrows a search most.
    this.#sources = (hasObject ? [{ name: idProperty(type) } as FilterKey, ...segments] : segments).map((source) => {
      if (typeof source !== "object") return source;
      // `id` can be both a segment and the rule's object.
      const earlier = source.index === undefined ? this.keys.findIndex((key) => key.name === source.name) : -1;
      return earlier >= 0 ? earlier : this.keys.push(source) - 1;
    });
  }

  /** What a row's keys must be for it to be in the place. Undefined when no row can be. */
  listValues({ scope = [], object }: Region): string[] | undefined {
    // A list may have tens of thousands of places, and an array that grows by `push` is several times the size.
    const values = new Array<string>(this.keys.length);
    const start = object === undefined ? 0 : 1;
    for (let index = 0, filled = 0; index < this.#sources.length; index++) {
      const source = this.#sources[index];
      const value = (index < start ? object : scope[index - start]) as string;
      if (source === filled) values[filled++] = value;
      else if (value !== (typeof source === "number" ? values[source] : source)) return undefined;
    }
    return values;
  }
}

/** True of a row in any of the places. There is one `oneOf` for each shape of place, however many places. */
export function isInAny(type: TypePolicy, places: readonly Region[], toTest = oneOf): Formula {
  const shapes = new Map<number, Shape>();
  for (const place of places) {
    const depth = place.scope?.length ?? 0;
    const hasObject = place.object !== undefined;
    const id = hasObject ? -1 - depth : depth;
    if (!shapes.has(id)) shapes.set(id, new Shape(type, depth, hasObject));
    const shape = shapes.get(id) as Shape;
    const values = shape.listValues(place);
    if (values) shape.rows.push(values);
  }
  return some([...shapes.values()].filter(({ rows }) => rows.length > 0).map(({ keys, rows }) => toTest(keys, rows)));
}

/** The same, for a type whose scope may have entries such as `folder.orgId`. */
export function isRowInAny(type: ObjectType, places: readonly Region[]): Formula {
  if (type.scopePaths.size === 0) return isInAny(type.policy, places);
  const paths = new Map(
    [...type.scopePaths].map(([entry, { relations, attribute }]) => {
      const { policy } = (relations.at(-1) as Relation).to;
      const names = relations.map(({ name }) => name);
      return [entry, { names, property: scopeProperty(policy, attribute), declared: policy.attributes?.[attribute] }];
    }),
  );
  const lists = [...paths].flatMap(([entry, { declared }]) => (declared === "string[]" ? [[entry, declared]] : []));
  const flat = { ...type.policy, attributes: { ...type.policy.attributes, ...Object.fromEntries(lists) } };
  const toPath = ({ name }: FilterKey) => ({ variable: undefined, relations: paths.get(name)?.names ?? [] });
  return isInAny(flat, places, (keys, values) => {
    // Each key's row is reached in turn. `placed` has how many rows were around it then, to tell how far out it ends up.
    const reach = (rows: Rows, placed: readonly number[]): Formula => {
      const next = keys[placed.length];
      if (next) return follow(rows, toPath(next), (around, outer) => reach(around, [...placed, around.length - outer]));
      const toKey = (key: FilterKey, at: number): FilterKey =>
        placeAt({ ...key, name: paths.get(key.name)?.property ?? key.name }, rows.length - (placed[at] as number));
      return oneOf(keys.map(toKey), values);
    };
    return reach(startRows(type), []);
  });
}
