// Tells whether the entries that something was made from have been touched since.
import type { StoreTrace } from "@speaksfor/monitor/runtime";
import type { ChangeFeed } from "./change-feed.ts";
import { SHARED_KEYS } from "./touched.ts";

/** A trace that is not checked while this many other keys are touched counts as touched. */
const REMEMBERED_KEYS = 50_000;

const toKind = (key: string): string => key.slice(0, key.indexOf(":"));

/** Keys share this many buckets. Most checks end at the buckets, which takes no key's text from memory. */
const BUCKETS = 1 << 14;

function toBucket(key: string): number {
  let hash = 0;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 15)) & (BUCKETS - 1);
}

/** When each key, and any key of each kind, was last touched. Time is the count of calls to `record`. */
export class TouchLog {
  now = 0;
  readonly #buckets = new Float64Array(BUCKETS);
  #recent = new Map<string, number>();
  #older = new Map<string, number>();
  #recentSince = 0;
  /** What was touched up to this time is forgotten. */
  #forgottenUntil = 0;

  /** Undefined stands for every key. */
  record(keys: readonly string[] | undefined): void {
    this.now++;
    if (keys === undefined) this.#forgottenUntil = this.now;
    for (const key of [...(keys ?? []), ...new Set(keys?.map(toKind))]) {
      this.#recent.set(key, this.now);
      this.#buckets[toBucket(key)] = this.now;
    }
    if (this.#recent.size < REMEMBERED_KEYS) return;
    this.#forgottenUntil = Math.max(this.#forgottenUntil, this.#recentSince);
    [this.#older, this.#recent, this.#recentSince] = [this.#recent, new Map(), this.now];
  }

  mayBeTouched(buckets: readonly number[], since: number): boolean {
    for (const bucket of buckets) if ((this.#buckets[bucket] as number) > since) return true;
    return since < this.#forgottenUntil;
  }

  /** Undefined when it is forgotten. */
  listTouched(keys: Iterable<string>, since: number): string[] | undefined {
    if (since < this.#forgottenUntil) return undefined;
    return [...keys].filter((key) => (this.#recent.get(key) ?? this.#older.get(key) ?? 0) > since);
  }
}

/** Some of what was read. */
interface Footing {
  /** Whether it rests on this cache key. */
  has(key: string): boolean;
  isUntouched(): boolean;
  /** Its keys that the feed has seen touched. Undefined when that could be any. */
  listTouched(): string[] | undefined;
}

function listTouchedIn(own: string[] | undefined, others: readonly Footing[]): string[] | undefined {
  const lists = [own, ...others.map((other) => other.listTouched())];
  return lists.includes(undefined) ? undefined : (lists as string[][]).flat();
}

class Reads implements Footing {
  /** Cache keys, and kinds that stand for all of their keys. */
  readonly #keys = new Set<string>();
  #buckets: number[] | undefined;
  #included: Footing[] | undefined;
  readonly #log: TouchLog;
  /** None of the keys was touched between its reading and this time. */
  #since: number;

  constructor(log: TouchLog) {
    this.#log = log;
    this.#since = log.now;
  }

  add(key: string): void {
    this.#keys.add(key);
    this.#buckets = undefined;
  }

  include(other: Footing): void {
    this.#included = [...(this.#included ?? []), other];
  }

  has(key: string): boolean {
    return this.#keys.has(key) || this.#keys.has(toKind(key)) || !!this.#included?.some((each) => each.has(key));
  }

  isUntouched(): boolean {
    const log = this.#log;
    if (this.#since !== log.now) {
      this.#buckets ??= Array.from(this.#keys, toBucket);
      const isInDoubt = log.mayBeTouched(this.#buckets, this.#since);
      if (isInDoubt && log.listTouched(this.#keys, this.#since)?.length !== 0) return false;
      this.#since = log.now;
    }
    if (this.#included) for (const other of this.#included) if (!other.isUntouched()) return false;
    return true;
  }

  listTouched(): string[] | undefined {
    return listTouchedIn(this.#log.listTouched(this.#keys, this.#since), this.#included ?? []);
  }
}

/** Reads of the shared entries are kept apart, so that they can be replaced while the others stand. */
export class Trace implements StoreTrace, Footing {
  readonly #feed: ChangeFeed;
  readonly #own: Reads;
  readonly #shared: Reads | Trace;

  constructor(feed: ChangeFeed, own: Reads, shared: Reads | Trace) {
    this.#feed = feed;
    this.#own = own;
    this.#shared = shared;
  }

  static start(log: TouchLog, feed: ChangeFeed): Trace {
    return new Trace(feed, new Reads(log), new Reads(log));
  }

  add(key: string): void {
    (SHARED_KEYS.includes(key) ? this.#shared : this.#own).add(key);
  }

  include(other: StoreTrace): void {
    this.#own.include(other as Trace);
  }

  has(key: string): boolean {
    return this.#own.has(key) || this.#shared.has(key);
  }

  isUntouched(): boolean {
    return this.#shared.isUntouched() && this.#own.isUntouched();
  }

  isCurrent(): boolean {
    return this.#feed.isSure() && this.isUntouched();
  }

  isCurrentButForShared(): boolean {
    return this.#feed.isSure() && this.#own.isUntouched();
  }

  withShared(shared: StoreTrace): Trace {
    return new Trace(this.#feed, this.#own, shared as Trace);
  }

  listTouched(): string[] | undefined {
    return listTouchedIn(this.#own.listTouched(), [this.#shared]);
  }
}
