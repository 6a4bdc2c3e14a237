// What a revision says that it touched: cache keys, each perhaps followed by the items that changed within it.
// A node that does not know of items takes that entry for a key which it does not hold.
import type { Db } from "../database/tables.ts";

/** The entries of `anyone` and `authenticated`. Every caller reads them, and every tenant can write to them. */
export const SHARED_KEYS: readonly string[] = ["holder:anyone", "holder:authenticated"];

const WITHIN = "within:";

/** A write that touches more entries than this empties the caches instead of listing them. */
const MOST_KEYS = 20_000;
/** Past this many changed items, an entry is loaded again whole. */
export const MOST_ITEMS = 20_000;

/** Gathers what one write touches. */
export class TouchedKeys {
  /** For each key, its changed items, or undefined for the whole entry. */
  #keys: Map<string, string[] | undefined> | undefined = new Map();
  #items = 0;

  /** An item has no space in it. */
  add(key: string, item?: string): void {
    const keys = this.#keys;
    if (keys === undefined) return;
    const items = keys.has(key) ? keys.get(key) : [];
    const isItem = item !== undefined && items !== undefined && this.#items++ < MOST_ITEMS;
    if (isItem) items.push(item);
    if (keys.set(key, isItem ? items : undefined).size > MOST_KEYS) this.#keys = undefined;
  }

  /** Undefined stands for every key. */
  list(): string[] | undefined {
    return this.#keys && [...this.#keys].flatMap(([key, items]) => (items ? [key, WITHIN + items.join(" ")] : key));
  }
}

/** `touched` is the lists of one or more revisions, joined in order and with their repeats. */
export function* parseTouched(touched: readonly string[]): Generator<[key: string, items: string[] | undefined]> {
  for (const [index, key] of touched.entries()) {
    if (key.startsWith(WITHIN)) continue;
    const next = touched[index + 1];
    yield [key, next?.startsWith(WITHIN) ? next.slice(WITHIN.length).split(" ") : undefined];
  }
}

/** One point in a database's history. A restored backup gives out old numbers again, but with other stamps. */
export interface Position {
  revision: number;
  stamp: string;
}

/**
 * What the revisions after `from` touched, up to `to` or the latest. Undefined when that is everything, or when the way is
 * not all there: it was pruned, or a backup was restored.
 */
export async function readTouchedAfter(db: Db, from: Position, to?: Position): Promise<string[] | undefined> {
  const [first, ...later] = await db
    .selectFrom("speaksfor_revisions")
    .select(["revision", "stamp", "touched"])
    .where("revision", ">=", from.revision)
    .$if(to !== undefined, (all) => all.where("revision", "<=", (to as Position).revision))
    .orderBy("revision")
    .execute();
  if (first?.stamp !== from.stamp || (to && later.at(-1)?.stamp !== to.stamp)) return undefined;
  if (later.some((row, index) => Number(row.revision) !== from.revision + index + 1 || row.touched === null)) return;
  return later.flatMap(({ touched }): string[] => JSON.parse(touched as string));
}
