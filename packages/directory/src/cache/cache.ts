// A bounded cache whose every answer is true of one revision: the last that the feed has seen.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type MaybePromise, upsert } from "@speaksfor/core";
import { LRUCache } from "lru-cache";
import { type Connection, failed } from "../database/connection.ts";
import { CHUNK, toChunks } from "../database/tables.ts";
import { pace } from "../pace.ts";
import type { Advance, ChangeFeed } from "./change-feed.ts";
import {
  type Get,
  isUpdatable,
  loadValues,
  Missing,
  mergeChanges,
  type Outdated,
  readFrom,
  type Source,
  toCacheKey,
} from "./entries.ts";
import { HOLDERS } from "./sources.ts";
import { MOST_ITEMS, parseTouched, readTouchedAfter, SHARED_KEYS } from "./touched.ts";
import { TouchLog, Trace } from "./trace.ts";

interface Slot {
  source: Source<unknown>;
  value: unknown;
  loading: Promise<void> | undefined;
  /** Set once these items of it have changed. It then answers nothing, and serves only to make the next value from. */
  changed: Set<string> | undefined;
  /** While it loads: the latest earlier value, with what had changed when the load began. */
  base: Outdated | undefined;
  /** A load can race with a write. It counts once a poll with a higher number has found nothing that touched it. */
  poll: number;
}

/** After this many polls, a question whose entries keep changing is answered from a transaction instead. */
const MOST_POLLS = 3;

/** False when the slot is of no more use. */
function noteChange(slot: Slot, items: readonly string[] | undefined): boolean {
  if (!items || !(slot.loading || isUpdatable(slot.source, slot))) return false;
  slot.changed ??= new Set();
  for (const item of items) slot.changed.add(item);
  return slot.changed.size <= MOST_ITEMS;
}

/** Those of these entries in which a few items have changed, with all the items that have. */
function listSmallChanges(
  earlier: ReadonlyMap<string, Outdated | undefined>,
  touched: readonly string[],
): Map<string, Outdated> {
  const changes = new Map<string, Outdated & { changed: Set<string> }>();
  const whole = new Set<string>();
  for (const [key, items] of parseTouched(touched)) {
    const old = earlier.get(key);
    if (!old) continue;
    const { changed } = upsert(changes, key, () => mergeChanges(old, undefined));
    for (const item of items ?? []) changed.add(item);
    if (!items || changed.size > CHUNK) whole.add(key);
  }
  for (const key of whole) changes.delete(key);
  return changes;
}

function createSlot(source: Source<unknown>, base: Outdated | undefined): Slot {
  return { source, value: undefined, loading: undefined, changed: undefined, base, poll: Number.POSITIVE_INFINITY };
}

export class Cache {
  readonly #connection: Connection;
  readonly #feed: ChangeFeed;
  readonly #size: number;
  /** One for each kind, so that a flood of unknown issuers pushes out nobody's holdings. */
  readonly #kept = new Map<string, LRUCache<string, Slot>>();
  readonly #loading = new Map<string, Slot>();
  /** The slots of each question in progress, which eviction cannot take from it. */
  readonly #pinned = new Set<Map<string, Slot>>();
  readonly #touches = new TouchLog();
  /** The highest `poll` of a kept slot. It spares each failed poll of an outage a walk through the cache. */
  #lastLoadPoll = -1;

  constructor(connection: Connection, feed: ChangeFeed, size: number) {
    this.#connection = connection;
    this.#feed = feed;
    this.#size = size;
  }

  /**
   * Every request reads the shared entries, so a small change to one is read as part of the poll, and no request waits for
   * it. One transaction reads the revision and the rows, so that they agree.
   */
  async prepare(first: Advance): Promise<Advance & { apply(): void }> {
    const earlier = new Map(SHARED_KEYS.map((key) => [key, this.#findEarlier(HOLDERS, key)]));
    const plan = ({ touched = [] }: Advance) => listSmallChanges(earlier, touched);
    if (plan(first).size === 0) return { ...first, apply: () => this.#invalidate(first.touched) };
    return this.#connection.snapshot(async (db) => {
      const advance = await this.#feed.readAdvance(db);
      const outdated = plan(advance);
      const keys = [...outdated.keys()];
      const names = keys.map((key) => key.slice(toCacheKey(HOLDERS, "").length));
      const values = await loadValues(db, HOLDERS, names, [...outdated.values()]);
      const apply = (): void => {
        this.#invalidate(advance.touched);
        for (const [index, key] of keys.entries()) {
          this.#loading.delete(key);
          this.#keep(HOLDERS, key, { ...createSlot(HOLDERS, undefined), value: values[index], poll: 0 });
        }
      };
      return { ...advance, apply };
    });
  }

  #invalidate(touched: readonly string[] | undefined): void {
    const changes = touched && [...parseTouched(touched)];
    this.#touches.record(changes?.map(([key]) => key));
    const maps = [...this.#kept.values(), this.#loading];
    if (!changes) for (const map of [...maps, ...this.#pinned]) map.clear();
    for (const [key, items] of changes ?? []) {
      for (const pins of this.#pinned) pins.delete(key);
      for (const map of maps) {
        const slot = map.get(key);
        if (slot && !noteChange(slot, items)) map.delete(key);
      }
    }
  }

  /**
   * For when a poll fails. The next may reach another server, which has lost the last writes, and so would find nothing
   * to say against an entry that was loaded after them.
   */
  dropUnconfirmed(): void {
    const { completed } = this.#feed;
    const maps = [this.#loading, ...this.#pinned, ...(this.#lastLoadPoll < completed ? [] : this.#kept.values())];
    this.#lastLoadPoll = -1;
    for (const map of maps) for (const [key, slot] of [...map]) if (slot.poll >= completed) map.delete(key);
  }

  /** Starts a record of what is read. */
  trace(): Trace {
    return Trace.start(this.#touches, this.#feed);
  }

  /** `question` must be pure: it is put again until all that it asks for is at hand. */
  read<T>(question: (get: Get) => T, trace?: Trace): MaybePromise<T> {
    if (!this.#feed.isSure()) return this.#feed.sync().then(() => this.#readSlowly(question, trace));
    let complete = true;
    const answer = question(<Value>(source: Source<Value>, name: string) => {
      const key = toCacheKey(source, name);
      trace?.add(key);
      const slot = this.#kept.get(source.kind)?.get(key);
      if (!slot || slot.changed || slot.poll >= this.#feed.completed) complete = false;
      return slot?.value as Value | undefined;
    });
    return complete ? answer : this.#readSlowly(question, trace);
  }

  /** It may be outdated. */
  #find(source: Source<unknown>, key: string): Slot | undefined {
    return this.#kept.get(source.kind)?.get(key) ?? this.#loading.get(key);
  }

  /** A copy of the latest value that was loaded, with all that has changed in it since. */
  #findEarlier(source: Source<unknown>, key: string): (Outdated & { changed: Set<string> }) | undefined {
    const slot = this.#find(source, key);
    const old = slot?.loading ? slot.base : slot;
    return old && mergeChanges(old, slot);
  }

  #pin(source: Source<unknown>, key: string, pins: Map<string, Slot>): Slot | undefined {
    const slot = pins.get(key) ?? this.#find(source, key);
    if (!slot || slot.changed) return undefined;
    pins.set(key, slot);
    return slot;
  }

  async #readSlowly<T>(question: (get: Get) => T, trace: Trace | undefined): Promise<T> {
    const pins = new Map<string, Slot>();
    const asked = new Map<string, Source<unknown>>();
    this.#pinned.add(pins);
    try {
      // A round that loads leaves pins behind, unless writes keep undoing them.
      for (let polls = 0, undone = 0; polls <= MOST_POLLS && undone <= MOST_POLLS; ) {
        if (asked.size > CHUNK) await nextTurn();
        const wanted: [Source<unknown>, string][] = [];
        let confirmed = true;
        let isAgain = false;
        const answer = question(<Value>(source: Source<Value>, name: string) => {
          const key = toCacheKey(source, name);
          trace?.add(key);
          const slot = this.#pin(source, key, pins);
          if (!slot || slot.loading) {
            wanted.push([source, name]);
            isAgain ||= asked.has(key);
          } else if (slot.poll >= this.#feed.completed) confirmed = false;
          return slot?.value as Value | undefined;
        });
        for (const [key, slot] of pins) asked.set(key, slot.source);
        if (isAgain) undone++;
        if (wanted.length > 0) await this.#loadAll(wanted, pins, asked);
        else if (confirmed) return asked.size > CHUNK ? await nextTurn(answer) : answer;
        else if (polls++ < MOST_POLLS) await this.#feed.sync();
      }
      const answer = await this.#readSnapshot(question, asked, trace);
      // The transaction may be ahead of the feed, and what is read next from the cache must not be older.
      await this.#feed.sync();
      return answer;
    } catch (error) {
      return failed(error);
    } finally {
      this.#pinned.delete(pins);
    }
  }

  /** Loads these entries and all that they lead to, visiting each once, and adds their keys to `asked`. */
  async #loadAll(
    first: readonly [Source<unknown>, string][],
    pins: Map<string, Slot>,
    asked: Map<string, Source<unknown>>,
  ): Promise<void> {
    const seen = new Set<string>();
    for (let wanted = first; wanted.length > 0; ) {
      const slots: Slot[] = [];
      // One batch at a time, or SQLite would answer them all in one turn of the event loop.
      for (const chunk of toChunks(wanted)) {
        const start = slots.length;
        const missing = new Missing();
        for (const [source, name] of chunk) {
          const key = toCacheKey(source, name);
          if (seen.has(key)) continue;
          seen.add(key);
          asked.set(key, source);
          const slot = this.#pin(source, key, pins);
          if (slot) slots.push(slot);
          else missing.add(source, name);
        }
        for (const [source, names] of missing.batches()) slots.push(...this.#load(source, names, pins));
        await Promise.all(new Set(slots.slice(start).map(({ loading }) => loading)));
      }
      wanted = slots.flatMap(({ source, value }) =>
        (source.leadsTo?.(value) ?? []).map((name): [Source<unknown>, string] => [source, name]),
      );
    }
  }

  /** Large entries are not loaded whole even here: the transaction reads which of their items have changed. */
  #readSnapshot<T>(question: (get: Get) => T, asked: Map<string, Source<unknown>>, trace?: Trace): Promise<T> {
    const outdated = new Map<string, { value: unknown; changed: Set<string> }>();
    for (const [key, source] of asked) {
      const old = this.#findEarlier(source, key);
      if (old && isUpdatable(source, old)) outdated.set(key, old);
    }
    const { seen } = this.#feed;
    return this.#connection.snapshot(async (db) => {
      const touched = outdated.size > 0 ? await readTouchedAfter(db, seen) : undefined;
      if (!touched) outdated.clear();
      for (const [key, items] of parseTouched(touched ?? [])) {
        if (!items) outdated.delete(key);
        for (const item of items ?? []) outdated.get(key)?.changed.add(item);
      }
      const traced = (get: Get): T =>
        question((source, name) => {
          trace?.add(toCacheKey(source, name));
          return get(source, name);
        });
      return readFrom(db, traced, outdated);
    });
  }

  #load(source: Source<unknown>, names: readonly string[], pins: Map<string, Slot>): Slot[] {
    const keys = names.map((name) => toCacheKey(source, name));
    const olds = keys.map((key) => this.#find(source, key));
    const slots = keys.map((key) => createSlot(source, this.#findEarlier(source, key)));
    const read = async (): Promise<void> => {
      try {
        await Promise.all(new Set(olds.map((old) => old?.loading)));
        await pace();
        const values = await loadValues(this.#connection.reader, source, names, olds);
        for (const [index, slot] of slots.entries()) {
          const key = keys[index] as string;
          Object.assign(slot, { value: values[index], loading: undefined, base: undefined, poll: this.#feed.begun });
          if (this.#finish(key, slot) && (!slot.changed || isUpdatable(source, slot))) this.#keep(source, key, slot);
        }
      } catch (error) {
        for (const [index, slot] of slots.entries()) this.#finish(keys[index] as string, slot);
        throw error;
      }
    };
    const loading = read();
    for (const [index, slot] of slots.entries()) {
      const key = keys[index] as string;
      slot.loading = loading;
      this.#kept.get(source.kind)?.delete(key);
      this.#loading.set(key, slot);
      pins.set(key, slot);
    }
    return slots;
  }

  /** False when the entry was dropped or replaced while it loaded. */
  #finish(key: string, slot: Slot): boolean {
    return this.#loading.get(key) === slot && this.#loading.delete(key);
  }

  #keep(source: Source<unknown>, key: string, slot: Slot): void {
    const kept = this.#kept.get(source.kind) ?? new LRUCache<string, Slot>({ maxSize: this.#size });
    this.#kept.set(source.kind, kept);
    this.#lastLoadPoll = Math.max(this.#lastLoadPoll, slot.poll);
    const rows = 1 + (key.length >> 7) + (source.weigh?.(slot.value) ?? 0);
    // An entry that outweighs the cache would otherwise be loaded again for every request.
    kept.set(key, slot, { size: Math.min(rows, Math.ceil(this.#size / 4)) });
  }
}
