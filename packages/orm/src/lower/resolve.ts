// Turns what one query cannot say, recursion and some relations, into lists of ids that earlier queries find.
import { readId, SpeaksforError, upsert } from "@speaksfor/core";
import type { Column } from "../columns.ts";
import { untranslatable } from "../filter.ts";
import type { MappedType, Model, Schema } from "../mapping.ts";
import type { Lowered, Recursive } from "./lower.ts";
import { every, not, type Related, some, type Test } from "./test.ts";
import { isAmong } from "./values.ts";

export const MOST_IDS = 10_000;
export const MOST_LEVELS = 100;

export interface Finder<M extends Model> {
  /** Whether a query can follow the relation by itself. */
  canJoin(from: MappedType<M>, relation: Related["relation"]): boolean;
  /** The column's values in the rows that pass the test, or at least `most` of them. They may repeat. */
  findValues(type: MappedType<M>, column: Column, test: Test, most: number): Promise<readonly unknown[]>;
}

/** The ids so far of the definitions that are being computed together. */
type Known = ReadonlyMap<string, readonly string[]>;

/** Gives a test with no `right`, and with only the relations that can be joined. */
export function resolveTest<M extends Model>(
  schema: Schema<M>,
  finder: Finder<M>,
  listed: MappedType<M>,
  { test: whole, recursive }: Lowered,
): Promise<Test> {
  const cycles = new Map<number, Promise<Known>>();
  const settled = new Map<Test, Promise<Test>>();
  const recursing = new Map<Test, ReadonlySet<string>>();
  const NOTHING: Known = new Map();

  function listRights(test: Test): ReadonlySet<string> {
    return upsert(recursing, test, () => {
      if (typeof test === "boolean") return new Set();
      const parts = "args" in test ? test.args : "test" in test ? [test.test] : [];
      return new Set(test.op === "right" ? [test.name] : parts.flatMap((part) => [...listRights(part)]));
    });
  }

  async function findIds(type: MappedType<M>, name: string, test: Test): Promise<readonly string[]> {
    if (test === false) return [];
    const column = type.findColumn(name, "id");
    if (typeof test === "object" && test.op === "in" && test.column === column && isStored.has(test))
      return test.values;
    const values = await finder.findValues(type, column, every([test, { op: "present", column }]), MOST_IDS + 1);
    if (values.length > MOST_IDS)
      throw untranslatable(`it needs the ids of more than ${MOST_IDS} rows of "${type.name}"`);
    const ids = values.map(readId);
    if (ids.includes(undefined))
      throw new SpeaksforError("invalid_object", `The "${name}" of a "${type.name}" is no id`);
    return [...new Set(ids as string[])];
  }

  /** Tests of ids that were found in rows, and so need not be sought again. */
  const isStored = new Set<Test>();

  async function computeCycle(cycle: number): Promise<Known> {
    const members = recursive.filter((each) => each.cycle === cycle);
    let known: Known = new Map(members.map(({ name }) => [name, []]));
    for (let level = 0; level <= MOST_LEVELS; level++) {
      const [before, results] = [known, new Map<Test, Promise<Test>>()];
      const grow = async ({ name, type, test }: Recursive): Promise<[string, readonly string[]]> => {
        const mapped = type as MappedType<M>;
        const found = await findIds(mapped, type.id, await resolve(mapped, test, before, results));
        return [name, found];
      };
      known = new Map(await Promise.all(members.map(grow)));
      const isNew = ([name, ids]: [string, readonly string[]]): boolean =>
        new Set([...(before.get(name) ?? []), ...ids]).size > (before.get(name)?.length ?? 0);
      if (![...known].some(isNew)) return known;
    }
    throw untranslatable(`${members[0]?.name} is inherited through more than ${MOST_LEVELS} levels`);
  }

  /** A definition that is used twice is one object, and is resolved once. */
  function resolve(type: MappedType<M>, test: Test, known: Known, results: typeof settled): Promise<Test> {
    const changes = known.size > 0 && [...listRights(test)].some((name) => known.has(name));
    return changes
      ? upsert(results, test, () => replace(type, test, known, results))
      : upsert(settled, test, () => replace(type, test, NOTHING, settled));
  }

  async function replace(type: MappedType<M>, test: Test, known: Known, results: typeof settled): Promise<Test> {
    if (typeof test === "boolean") return test;
    switch (test.op) {
      case "and":
      case "or": {
        const args = await Promise.all(test.args.map((arg) => resolve(type, arg, known, results)));
        return (test.op === "and" ? every : some)(args);
      }
      case "not":
        return not(await resolve(type, test.test, known, results));
      case "right": {
        const { cycle } = recursive.find(({ name }) => name === test.name) as Recursive;
        const ids = known.get(test.name) ?? (await upsert(cycles, cycle, () => computeCycle(cycle))).get(test.name);
        const found = isAmong(type.findColumn(type.id), ids as string[]);
        isStored.add(found);
        return found;
      }
      case "related": {
        const { relation } = test;
        const to = schema.findType(relation.type);
        const inner = await resolve(to, test.test, known, results);
        const isAtHand = relation.kind === "one" && isStored.has(inner);
        if (inner !== false && !isAtHand && finder.canJoin(type, relation)) return { ...test, test: inner };
        return isAmong(type.findColumn(relation.keys.own, "id"), await findIds(to, relation.keys.related, inner));
      }
      default:
        return test;
    }
  }

  return resolve(listed, whole, NOTHING, settled);
}
