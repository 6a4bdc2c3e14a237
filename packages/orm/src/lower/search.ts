// The earlier queries, which find the ids of related rows.
import { readId, SpeaksforError, upsert } from "@speaksfor/core";
import { untranslatable } from "../filter.ts";
import type { MappedType, Model, Schema } from "../mapping.ts";
import { every, not, type Related, some, type Test } from "./test.ts";
import { isAmong } from "./values.ts";

const MOST_IDS = 10_000;
const MOST_QUERIES = 2000;

/** The column's values in the rows that pass the test, but no more than `most`. */
type FindValues<M extends Model> = (
  type: MappedType<M>,
  column: M["columns"][number],
  test: Test,
  most: number,
) => Promise<readonly unknown[]>;

export interface Finder<M extends Model> {
  /** Whether a query can follow the relation by itself. */
  canJoin(from: MappedType<M>, relation: Related["relation"]): boolean;
  /** It sees the rows that the loaders see. */
  findValues: FindValues<M>;
  /** Each value comes once. */
  findDistinct: FindValues<M>;
}

const tooMany = (type: string): SpeaksforError =>
  untranslatable(`it needs the ids of more than ${MOST_IDS} rows of "${type}"`);

/** The queries of one call of `where`. */
export class Search<M extends Model> {
  readonly #schema: Schema<M>;
  readonly #finder: Finder<M>;
  /** Relations with too many rows that pass their test, until what stands beside them says which of those matter. */
  readonly #postponed = new Set<Test>();
  readonly #waits = new Map<Test, boolean>();
  #queries = 0;

  constructor(schema: Schema<M>, finder: Finder<M>) {
    this.#schema = schema;
    this.#finder = finder;
  }

  /** Undefined where there are too many. */
  async #find(how: "findValues" | "findDistinct", type: MappedType<M>, name: string, test: Test) {
    const column = type.findColumn(name, "id");
    // A loader does not find a row whose key is stored as another type.
    const sought = every([await this.finish(type, test), { op: "readable", column }]);
    if (sought === false) return [];
    if (++this.#queries > MOST_QUERIES) throw untranslatable(`it needs more than ${MOST_QUERIES} queries`);
    const ids = (await this.#finder[how](type, column, sought, MOST_IDS + 1)).map(readId);
    if (ids.includes(undefined))
      throw new SpeaksforError("invalid_object", `The "${name}" of a "${type.name}" is no id`);
    return ids.length > MOST_IDS ? undefined : [...new Set(ids as string[])];
  }

  async findIds(type: MappedType<M>, name: string, test: Test): Promise<string[]> {
    const ids = await this.#find("findValues", type, name, test);
    if (!ids) throw tooMany(type.name);
    return ids;
  }

  /** The same test, of the row's own key. It must go through `finish`. */
  async follow(type: MappedType<M>, related: Related): Promise<Test> {
    const { keys, type: to } = related.relation;
    const ids = await this.#find("findValues", this.#schema.findType(to), keys.related, related.test);
    if (ids) return isAmong(type.findColumn(keys.own, "id"), ids);
    this.#postponed.add(related);
    return related;
  }

  #isWaiting(test: Test): boolean {
    if (typeof test === "boolean" || this.#postponed.size === 0) return false;
    const parts = "args" in test ? test.args : "test" in test ? [test.test] : [];
    return upsert(this.#waits, test, () => this.#postponed.has(test) || parts.some((part) => this.#isWaiting(part)));
  }

  /** Settles the postponed relations. Only rows that pass `beside` matter, such as those of the caller's tenant. */
  async finish(type: MappedType<M>, test: Test, beside: Test = true): Promise<Test> {
    if (typeof test === "boolean" || !this.#isWaiting(test)) return test;
    if ("args" in test) {
      const known = test.op === "and" ? every([beside, ...test.args.filter((arg) => !this.#isWaiting(arg))]) : beside;
      const args: Test[] = [];
      for (const arg of test.args) args.push(await this.finish(type, arg, known));
      return (test.op === "and" ? every : some)(args);
    }
    const isNegated = test.op === "not";
    const related = (isNegated ? test.test : test) as Related;
    const { keys } = related.relation;
    const to = this.#schema.findType(related.relation.type);
    if (!this.#postponed.has(related)) {
      const joined: Test = { ...related, test: await this.finish(to, related.test) };
      return isNegated ? not(joined) : joined;
    }
    const candidates = beside === true ? undefined : await this.#find("findDistinct", type, keys.own, beside);
    if (!candidates) throw tooMany(to.name);
    const among = isAmong(to.findColumn(keys.related, "id"), candidates);
    const passing = new Set(await this.findIds(to, keys.related, every([among, related.test])));
    const column = type.findColumn(keys.own, "id");
    // Keys are named either way, so that a row that came since, with a key that nobody looked at, is left out.
    const named = isAmong(
      column,
      candidates.filter((id) => passing.has(id) !== isNegated),
    );
    return isNegated ? some([named, not({ op: "present", column })]) : named;
  }
}
