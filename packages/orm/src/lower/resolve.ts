// Turns what one query cannot say, recursion and some relations, into lists of ids that earlier queries find.
import { upsert } from "@speaksfor/core";
import { untranslatable } from "../filter.ts";
import type { MappedType, Model, Schema } from "../mapping.ts";
import type { Lowered, Recursive } from "./lower.ts";
import { type Finder, Search } from "./search.ts";
import { every, not, some, type Test } from "./test.ts";
import { isAmong } from "./values.ts";

const MOST_LEVELS = 100;

/** One round of a cycle of definitions. */
interface Round {
  /** By definition, the ids so far. */
  known: ReadonlyMap<string, readonly string[]>;
  /** A definition that is used twice is one object, and is resolved once. */
  results: Map<Test, Promise<Test>>;
}

/** Gives a test with no `right`, and with only the relations that can be joined. */
export async function resolveTest<M extends Model>(
  schema: Schema<M>,
  finder: Finder<M>,
  listed: MappedType<M>,
  { test: whole, recursive, followsRelations }: Lowered,
): Promise<Test> {
  if (!followsRelations) return whole;
  const search = new Search(schema, finder);
  const outside: Round = { known: new Map(), results: new Map() };
  const cycles = new Map<number, Promise<Round["known"]>>();
  const rights = new Map<Test, ReadonlySet<string>>();
  /** Tests of ids that were found in rows, and so need not be sought again. */
  const found = new Map<Test, readonly string[]>();

  function listRights(test: Test): ReadonlySet<string> {
    return upsert(rights, test, () => {
      if (typeof test === "boolean") return new Set();
      const parts = "args" in test ? test.args : "test" in test ? [test.test] : [];
      return new Set(test.op === "right" ? [test.name] : parts.flatMap((part) => [...listRights(part)]));
    });
  }

  async function computeCycle(cycle: number): Promise<Round["known"]> {
    const members = recursive.filter((each) => each.cycle === cycle);
    let known: Round["known"] = new Map(members.map(({ name }) => [name, []]));
    for (let level = 0; level <= MOST_LEVELS; level++) {
      const round: Round = { known, results: new Map() };
      let hasGrown = false;
      const grow = async (member: Recursive): Promise<[string, string[]]> => {
        const type = schema.findType(member.type);
        const ids = await search.findIds(type, type.id, await resolve(type, member.test, round));
        const before = new Set(round.known.get(member.name));
        hasGrown ||= ids.some((id) => !before.has(id));
        return [member.name, ids];
      };
      known = new Map(await Promise.all(members.map(grow)));
      if (!hasGrown) return known;
    }
    throw untranslatable(`${members[0]?.name} is inherited through more than ${MOST_LEVELS} levels`);
  }

  function resolve(type: MappedType<M>, test: Test, given: Round): Promise<Test> {
    const changes = given !== outside && [...listRights(test)].some((name) => given.known.has(name));
    const round = changes ? given : outside;
    return upsert(round.results, test, () => replace(type, test, round));
  }

  async function replace(type: MappedType<M>, test: Test, round: Round): Promise<Test> {
    if (typeof test === "boolean") return test;
    switch (test.op) {
      case "and":
      case "or":
        return (test.op === "and" ? every : some)(await Promise.all(test.args.map((arg) => resolve(type, arg, round))));
      case "not":
        return not(await resolve(type, test.test, round));
      case "right": {
        const { cycle } = recursive.find(({ name }) => name === test.name) as Recursive;
        const known = round.known.has(test.name) ? round.known : await upsert(cycles, cycle, () => computeCycle(cycle));
        const ids = known.get(test.name) as string[];
        const among = isAmong(type.findColumn(type.id), ids);
        found.set(among, ids);
        return among;
      }
      case "related": {
        const { relation } = test;
        const inner = await resolve(schema.findType(relation.type), test.test, round);
        if (inner === false) return false;
        const ids = relation.kind === "one" && found.get(inner);
        if (ids) return isAmong(type.findColumn(relation.keys.own, "id"), ids);
        const related = { ...test, test: inner };
        return finder.canJoin(type, relation) ? related : search.follow(type, related);
      }
      default:
        return test;
    }
  }

  return search.finish(listed, await resolve(listed, whole, outside));
}
