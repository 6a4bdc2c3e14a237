// Follows the database's revisions, and says how far the cache can be relied on.
import { SpeaksforError } from "@speaksfor/core";
import { databaseError } from "../database/connection.ts";
import { checkFormat } from "../database/migrate.ts";
import type { Db } from "../database/tables.ts";
import { type Position, readTouchedAfter } from "./touched.ts";

/** A process that is further behind than this starts again with an empty cache. */
const MOST_REVISIONS = 2000;
/** A poll that failed may have been the answer to a notification, which does not come again. */
const RETRY_MS = 1000;

/** The way from the position last seen to a later one. */
export interface Advance {
  to: Position & { id: string };
  /** The cache keys that have changed; all of them, when undefined. */
  touched: string[] | undefined;
}

export interface FeedOptions {
  pollMs: number;
  maxStaleMs: number;
  /**
   * Readies the cache for an advance, or for a later one that it finds with `readAdvance`. It changes nothing until the
   * `apply` that it gives is called.
   */
  prepare(advance: Advance): Promise<Advance & { apply(): void }>;
  /** Whether every write that was under way at the call has committed or rolled back. */
  writesHaveEnded(): Promise<boolean>;
  /** Called once a poll has its answer. To throw fails the poll. */
  onPoll(): void;
  onFailure(): void;
}

export class ChangeFeed {
  /** The id of the database, which tells it from any other. */
  id = "";
  /** How many polls have begun, and the number of the last that succeeded. */
  begun = 0;
  completed = 0;
  isClosed = false;
  /** The last position whose keys have been invalidated. */
  seen: Position = { revision: -1, stamp: "" };

  readonly #db: Db;
  readonly #options: FeedOptions;
  #version = 0;
  /** The latest versions that a revision gave rise to, oldest first. */
  readonly #history: { version: number; revision: number }[] = [];
  #freshUntil = 0;
  #failure: SpeaksforError | undefined;
  #expected = { revision: -1, since: 0 };
  #isCheckingExpected = false;
  #running: { done: Promise<void>; since: number; ticks: number } | undefined;
  #queued: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(db: Db, options: FeedOptions) {
    this.#db = db;
    this.#options = options;
  }

  async start(): Promise<void> {
    await this.sync();
    const tick = (): void => {
      if (this.#running) this.#running.ticks++;
      else this.notice();
      this.#checkExpected().catch(() => {});
    };
    this.#timer = setInterval(tick, this.#options.pollMs).unref();
  }

  close(): void {
    clearInterval(this.#timer);
    clearTimeout(this.#retry);
    this.isClosed = true;
    this.#distrust(new SpeaksforError("unavailable", "The directory is closed."));
  }

  /** While the cache is in doubt, no two calls agree, which sends the monitor to the methods that poll first. */
  version(): number {
    return this.isSure() ? this.#version : ++this.#version;
  }

  /** A revision that every answer given under this version reflects. */
  revisionAt(version: number): number | undefined {
    return this.#history.findLast((entry) => entry.version <= version)?.revision;
  }

  /** False when the cache may be used only after a poll. Throws when polls have failed for too long. */
  isSure(): boolean {
    const now = performance.now();
    if (now < this.#freshUntil) return this.seen.revision >= this.#expected.revision;
    const { maxStaleMs } = this.#options;
    if (this.#failure) throw this.#failure;
    // The ticks show that the process has been awake to hear an answer.
    if (this.#running && this.#running.ticks > 2 && now - this.#running.since > maxStaleMs) {
      throw new SpeaksforError("unavailable", `The directory's database has not answered for ${maxStaleMs} ms.`);
    }
    // Nothing has failed: the process was too busy to ask, or was frozen between requests.
    return false;
  }

  /** This revision may commit at any moment, so the cache is in doubt until it shows or is known to be rolled back. */
  expect(revision: number): void {
    this.#expected = { revision: Math.max(this.#expected.revision, revision), since: performance.now() };
  }

  /** A rollback leaves no trace but a free lock. Most commits come soon, so only an overdue one is looked into. */
  async #checkExpected(): Promise<void> {
    const expected = this.#expected;
    const isOverdue = performance.now() - expected.since > this.#options.maxStaleMs;
    if (this.seen.revision >= expected.revision || !isOverdue || this.#isCheckingExpected) return;
    this.#isCheckingExpected = true;
    try {
      if (!(await this.#options.writesHaveEnded())) return;
      await this.sync();
      if (this.#expected === expected) this.#expected = { revision: -1, since: 0 };
    } finally {
      this.#isCheckingExpected = false;
    }
  }

  reach(text: string): Promise<void> | undefined {
    if (typeof text !== "string" || !/^\d{1,15}$/.test(text)) {
      throw new SpeaksforError("invalid_request", "The revision is not one that a write to the directory returns.");
    }
    const revision = Number(text);
    if (revision <= this.seen.revision) return undefined;
    // A write returns after its commit, so one poll settles it and nobody is kept waiting for a made-up revision.
    return this.sync().then(() => {
      if (revision > this.seen.revision)
        throw new SpeaksforError("invalid_request", "The directory has no such revision.");
    });
  }

  /** Polls in the background. A failure shows in `isSure`. */
  readonly notice = (): void =>
    void this.sync().catch(() => {
      clearTimeout(this.#retry);
      if (!this.isClosed) this.#retry = setTimeout(this.notice, RETRY_MS).unref();
    });

  /** Resolves after a poll that began no earlier than this call. Callers share polls, and one runs at a time. */
  sync(): Promise<void> {
    if (this.isClosed) return Promise.reject(this.#failure);
    if (this.#running) {
      const again = (): Promise<void> => {
        this.#queued = undefined;
        return this.#running?.done ?? this.sync();
      };
      this.#queued ??= this.#running.done.then(again, again);
      return this.#queued;
    }
    const since = performance.now();
    const done = this.#poll(since).finally(() => {
      this.#running = undefined;
    });
    this.#running = { done, since, ticks: 0 };
    return done;
  }

  #distrust(failure: SpeaksforError): void {
    this.#failure = failure;
    this.#freshUntil = 0;
  }

  async #poll(since: number): Promise<void> {
    const number = ++this.begun;
    try {
      const advance = await this.readAdvance(this.#db);
      if (advance.to.stamp !== this.seen.stamp) {
        const { to, apply } = await this.#options.prepare(advance);
        apply();
        this.#history.push({ version: ++this.#version, revision: to.revision });
        if (this.#history.length > MOST_REVISIONS) this.#history.shift();
        [this.id, this.seen] = [to.id, to];
      }
    } catch (error) {
      const failure = databaseError(error);
      this.#options.onFailure();
      if (failure.code === "incompatible_store") this.#distrust(failure);
      else if (!this.isClosed) this.#failure = failure;
      throw failure;
    }
    if (this.isClosed) throw this.#failure;
    this.completed = number;
    this.#failure = undefined;
    this.#freshUntil = since + this.#options.maxStaleMs;
  }

  async readAdvance(db: Db): Promise<Advance> {
    const { id, format, revision, stamp } = await db
      .selectFrom("speaksfor_state")
      .selectAll()
      .executeTakeFirstOrThrow();
    checkFormat(format);
    this.#options.onPoll();
    const to = { id, revision: Number(revision), stamp };
    const steps = to.revision - this.seen.revision;
    const isNear = this.seen.revision >= 0 && steps > 0 && steps <= MOST_REVISIONS;
    return { to, touched: isNear ? await readTouchedAfter(db, this.seen, to) : undefined };
  }
}
