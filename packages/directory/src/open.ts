// `openDirectory`: connects to the database, and joins the cache, the writes and the lists into a `Directory`.
import { checkKeys, checkPolicy, checkValue, FUNCTION } from "@speaksfor/core";
import { STORE } from "@speaksfor/monitor/runtime";
import { Cache } from "./cache/cache.ts";
import { ChangeFeed } from "./cache/change-feed.ts";
import { createStore } from "./cache/monitor-store.ts";
import { borrow, type Connection, failed, type Timeouts, toTimeouts, writesHaveEnded } from "./database/connection.ts";
import { migrate } from "./database/migrate.ts";
import { openPostgres } from "./database/postgres.ts";
import { openSqlite } from "./database/sqlite.ts";
import type { Db } from "./database/tables.ts";
import { exportRecords } from "./export.ts";
import { importRecords } from "./import.ts";
import { readCount, readList, readName, refuse } from "./input.ts";
import { type DirectoryInternals, INTERNALS } from "./internals.ts";
import { LISTS } from "./lists.ts";
import { createReplayStore } from "./replay-store.ts";
import type { Directory, DirectoryOptions, WriteResult } from "./types.ts";
import { type ActionName, applySteps, readBatch, readStep } from "./write/batch.ts";
import { readWriteOptions } from "./write/commit.ts";
import { prune } from "./write/prune.ts";

const OPTIONS = ["policy", "cacheSize", "pollMs", "maxStaleMs", "timeoutMs", "issuerAttributes", "approveIssuerUrl"];
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A day. Some waits are a multiple of it, and must still fit a timer. */
const LONGEST_TIMEOUT_MS = 86_400_000;

function readOptions(input: DirectoryOptions) {
  checkKeys("openDirectory's options", input, OPTIONS);
  const { policy, approveIssuerUrl, cacheSize = 100_000, pollMs = 100, maxStaleMs = 5000 } = input;
  if (policy !== undefined) checkPolicy(policy);
  if (approveIssuerUrl !== undefined) checkValue("approveIssuerUrl", approveIssuerUrl, FUNCTION);
  readCount(cacheSize, "cacheSize", Number.MAX_SAFE_INTEGER);
  readCount(maxStaleMs, "maxStaleMs", LONGEST_TIMER_MS);
  if (readCount(pollMs, "pollMs", LONGEST_TIMER_MS) >= maxStaleMs) refuse("pollMs must be less than maxStaleMs");
  const timeouts = toTimeouts(readCount(input.timeoutMs ?? 10_000, "timeoutMs", LONGEST_TIMEOUT_MS));
  const issuerAttributes = readList(input.issuerAttributes ?? [], "issuerAttributes", readName);
  return { policy, approveIssuerUrl, cacheSize, pollMs, maxStaleMs, timeouts, issuerAttributes };
}

async function connect(database: unknown, timeouts: Timeouts): Promise<Connection> {
  if (typeof database === "string") {
    if (/^postgres(ql)?:\/\//.test(database)) return openPostgres(database, timeouts);
    const path = /^sqlite:(?:\/\/(?=\/))?(?!\/\/)(.+)$/s.exec(database)?.[1];
    // libsql would take a URL for a remote database.
    if (path && !/^[a-z]{2,}:/i.test(path)) return openSqlite(path, timeouts);
  } else if (typeof (database as Db | undefined)?.selectNoFrom === "function") {
    if ((database as Db).isTransaction) refuse("openDirectory takes a Kysely instance, not a transaction");
    return borrow(database as Db, timeouts);
  }
  // The text is not shown, since it may hold a password.
  return refuse('openDirectory takes "sqlite:<file>", "sqlite::memory:", "postgres://…" or a Kysely instance');
}

function createDirectory(internals: DirectoryInternals): Directory {
  const { connection, feed } = internals;
  const write = async (action: ActionName, input: unknown, options: unknown): Promise<WriteResult> =>
    applySteps(internals, [readStep(action, input)], readWriteOptions(options));
  const list =
    <Result>(read: (db: Db, query: unknown) => Promise<Result>) =>
    async (query?: unknown): Promise<Result> => {
      connection.checkFile?.();
      return read(connection.reader, query).catch(failed);
    };
  let closing: Promise<void> | undefined;

  return {
    [STORE]: createStore(internals),
    assign: (assignment, options) => write("assign", assignment, options),
    unassign: (assignment, options) => write("unassign", assignment, options),
    grant: (grant, options) => write("grant", grant, options),
    ungrant: (grant, options) => write("ungrant", grant, options),
    addMember: (group, member, options) => write("addMember", { group, member }, options),
    removeMember: (group, member, options) => write("removeMember", { group, member }, options),
    setScope: (type, object, scope, options) => write("setScope", { type, object, scope }, options),
    removeObject: (type, object, options) => write("removeObject", { type, object }, options),
    defineRole: (role, options) => write("defineRole", role, options),
    removeRole: (role, options) => write("removeRole", role, options),
    registerIssuer: (issuer, options) => write("registerIssuer", issuer, options),
    removeIssuer: (namespace, options) => write("removeIssuer", { namespace }, options),
    adopt: (tokens, options) => write("adopt", { tokens }, options),
    unadopt: (id, options) => write("unadopt", { id }, options),
    revoke: (revocation, options) => write("revoke", revocation, options),
    batch: async (changes, options) => applySteps(internals, readBatch(changes), readWriteOptions(options)),
    prune: (options) => prune(internals, options),

    listAssignments: list(LISTS.listAssignments),
    listGrants: list(LISTS.listGrants),
    listMembers: list(LISTS.listMembers),
    listRoles: list(LISTS.listRoles),
    listIssuers: list(LISTS.listIssuers),
    listAdopted: list(LISTS.listAdopted),
    listRevokedTokens: list(LISTS.listRevokedTokens),
    listRevokedActors: list(LISTS.listRevokedActors),
    listRevokedPrincipals: list(LISTS.listRevokedPrincipals),
    listLog: list(LISTS.listLog),

    async *export() {
      connection.checkFile?.();
      yield* exportRecords(internals);
    },
    import: (records, options) => importRecords(internals, records, options),
    replay: createReplayStore(internals),
    close() {
      feed.close();
      closing ??= connection.close();
      return closing;
    },
  };
}

/**
 * Opens a directory, and creates or updates its tables.
 *
 * @example
 * const directory = await openDirectory("sqlite:access.db");
 * const monitor = createMonitor({ policy, directory });
 * await directory.assign({ to: ["corp/ann"], role: "editor", type: "doc", scope: ["acme"] });
 */
export async function openDirectory(
  // A Kysely instance, described by its shape so that these types need no optional peer.
  database: string | { readonly isTransaction: boolean; selectFrom: unknown },
  options: DirectoryOptions = {},
): Promise<Directory> {
  const settings = readOptions(options);
  const connection = await connect(database, settings.timeouts).catch(failed);
  const feed: ChangeFeed = new ChangeFeed(connection.reader, {
    ...settings,
    prepare: (advance) => cache.prepare(advance),
    writesHaveEnded: () => writesHaveEnded(connection),
    onFailure: () => cache.dropUnconfirmed(),
    onPoll() {
      connection.checkFile?.();
      internals.latestTime();
    },
  });
  const cache = new Cache(connection, feed, settings.cacheSize);
  let latestTime = Number.NEGATIVE_INFINITY;
  const internals: DirectoryInternals = {
    connection,
    feed,
    cache,
    options: settings,
    host: undefined,
    policy: () =>
      internals.host?.policy() ??
      settings.policy ??
      refuse(
        "Writes are checked against a policy: pass the directory to createMonitor first, or give it the policy option",
      ),
    clock: () => internals.host?.clock() ?? Date.now(),
    latestTime() {
      // Until there is a monitor, it is not known whose clock counts.
      if (internals.host) latestTime = Math.max(latestTime, internals.clock());
      return Math.max(latestTime, internals.clock());
    },
  };
  try {
    await migrate(connection);
    await feed.start();
  } catch (error) {
    await connection.close();
    failed(error);
  }
  connection.listen?.(feed.notice);
  // Not enumerable, so that a directory that is logged or copied does not take its connection along.
  return Object.defineProperty(createDirectory(internals), INTERNALS, { value: internals });
}
