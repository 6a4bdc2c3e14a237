// The cache's entries, and how they are read from the database: whole, or as an earlier value and what has changed in it.
import { type Db, toChunks } from "../database/tables.ts";
import { pace } from "../pace.ts";

/** One kind of entry. */
export interface Source<Value> {
  /** With a colon and an entry's name, it makes the key that `speaksfor_revisions.touched` lists. */
  kind: string;
  /** A value for each name, in order. */
  load(db: Db, names: readonly string[]): Promise<Value[]>;
  /** How many rows a value stands for, beyond one. */
  weigh?(value: Value): number;
  /** The entries of this kind that a question will want next. They are loaded before it is put again. */
  leadsTo?(value: Value): readonly string[];
  /** Whether `update` takes this value. */
  isUpdatable?(value: Value): boolean;
  /** A copy of an earlier value, with these items read again. */
  update?(db: Db, value: Value, items: readonly string[]): Promise<Value>;
}

export const toCacheKey = (source: Source<unknown>, name: string): string => `${source.kind}:${name}`;

/** Gives undefined for an entry that is not loaded yet, in which case the question is put again later. */
export type Get = <Value>(source: Source<Value>, name: string) => Value | undefined;

/** An earlier value of an entry, and the items that have changed since. */
export interface Outdated {
  value: unknown;
  changed: Set<string> | undefined;
}

export const isUpdatable = (source: Source<unknown>, { value }: Outdated): boolean =>
  source.isUpdatable?.(value) === true;

export async function loadValues(
  db: Db,
  source: Source<unknown>,
  names: readonly string[],
  outdated: readonly (Outdated | undefined)[],
): Promise<unknown[]> {
  const values = new Map<string, unknown>();
  for (const [index, old] of outdated.entries()) {
    if (!old || !isUpdatable(source, old)) continue;
    values.set(names[index] as string, await source.update?.(db, old.value, [...(old.changed ?? [])]));
  }
  const rest = names.filter((name) => !values.has(name));
  const loaded = rest.length > 0 ? await source.load(db, rest) : [];
  for (const [index, name] of rest.entries()) values.set(name, loaded[index]);
  return names.map((name) => values.get(name));
}

/** Answers from the database, and from those of `outdated` that can be brought up to date. */
export async function readFrom<T>(
  db: Db,
  question: (get: Get) => T,
  outdated: ReadonlyMap<string, Outdated>,
): Promise<T> {
  const values = new Map<string, unknown>();
  for (;;) {
    let missing = new Missing();
    const get: Get = <Value>(source: Source<Value>, name: string) => {
      if (!values.has(toCacheKey(source, name))) missing.add(source, name);
      return values.get(toCacheKey(source, name)) as Value | undefined;
    };
    const answer = question(get);
    if (missing.isEmpty) return answer;
    while (!missing.isEmpty) {
      const wanted: [Source<unknown>, string][] = [];
      for (const [source, names] of missing.batches()) {
        await pace();
        const keys = names.map((name) => toCacheKey(source, name));
        const olds = keys.map((key) => outdated.get(key));
        for (const [index, value] of (await loadValues(db, source, names, olds)).entries()) {
          values.set(keys[index] as string, value);
          for (const next of source.leadsTo?.(value) ?? []) wanted.push([source, next]);
        }
      }
      missing = new Missing();
      for (const [source, name] of wanted) get(source, name);
    }
  }
}

export const mergeChanges = (
  { value, changed }: Outdated,
  later: Outdated | undefined,
): Outdated & { changed: Set<string> } => ({
  value,
  changed: new Set([...(changed ?? []), ...(later?.changed ?? [])]),
});

export class Missing {
  readonly #names = new Map<Source<unknown>, Set<string>>();

  get isEmpty(): boolean {
    return this.#names.size === 0;
  }

  add(source: Source<unknown>, name: string): void {
    this.#names.set(source, (this.#names.get(source) ?? new Set<string>()).add(name));
  }

  *batches(): Generator<[Source<unknown>, string[]]> {
    for (const [source, names] of this.#names) {
      for (const chunk of toChunks([...names])) yield [source, chunk];
    }
  }
}
