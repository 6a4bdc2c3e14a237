import { isGroup, isPrincipal, namespacePart, unknownName } from "@speaksfor/core";
import { type Source, toCacheKey } from "../cache/entries.ts";
import { TouchedKeys } from "../cache/touched.ts";
import type { Db } from "../database/tables.ts";
import { refuse } from "../input.ts";
import type { DirectoryInternals } from "../internals.ts";
import { indexPolicyNames } from "../policy-names.ts";
import type { LogEntry } from "../types.ts";

/** A write in progress. It holds the directory's lock, so nothing that it reads can change under it. */
export class WriteTransaction {
  readonly db: Db;
  readonly internals: DirectoryInternals;
  /** The revision that it builds on. */
  readonly base: number;
  readonly log: LogEntry["change"][] = [];
  readonly #touched = new TouchedKeys();
  readonly #registered = new Set<string>();

  constructor(db: Db, internals: DirectoryInternals, base: number) {
    this.base = base;
    this.db = db;
    this.internals = internals;
  }

  /** Undefined stands for every key. */
  get touched(): string[] | undefined {
    return this.#touched.list();
  }

  /** With `item`, only that item of the entry has changed. */
  touch(source: Source<unknown>, name: string, item?: string): void {
    this.#touched.add(toCacheKey(source, name), item);
  }

  /** Each principal and group must be in a namespace of the policy or of a registered issuer. */
  async checkNamespaces(selectors: readonly string[]): Promise<void> {
    const { namespaces } = indexPolicyNames(this.internals.policy());
    for (const selector of selectors) {
      if (!isPrincipal(selector) && !isGroup(selector)) continue;
      const namespace = namespacePart(selector);
      if (namespaces.has(namespace) || this.#registered.has(namespace)) continue;
      const issuers = this.db.selectFrom("speaksfor_issuers").select("namespace").where("namespace", "=", namespace);
      if (!(await issuers.executeTakeFirst())) refuse(unknownName("namespace", namespace, namespaces));
      this.#registered.add(namespace);
    }
  }
}

/** One kind of change. */
export interface Action<Data> {
  /** Checks the shape, and gives a copy that the caller cannot change afterwards. */
  read(input: unknown): Data;
  /** What may take long, or ask the directory itself. It runs before the lock is taken. */
  prepare?(data: Data, internals: DirectoryInternals): Promise<Data>;
  /** Whether anything changed. */
  apply(data: Data, tx: WriteTransaction): Promise<boolean>;
  /** What the log keeps, where that is not the data itself. */
  logged?(data: Data): object;
}

/** Whether a statement wrote a row. */
export const wrote = (result: { numInsertedOrUpdatedRows?: bigint } | { numDeletedRows: bigint }): boolean =>
  Number("numDeletedRows" in result ? result.numDeletedRows : result.numInsertedOrUpdatedRows) > 0;
