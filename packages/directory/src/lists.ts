// Lists, paged by key: a write between two pages neither repeats an item nor hides one that stayed.

import type { SelectQueryBuilder, SqlBool } from "kysely";
import { CONFINED } from "./database/confinements.ts";
import { toAssignment, toDate, toGrant, toIssuer, toRole } from "./database/rows.ts";
import { type Db, parseScope, pastPrefix, scopeText } from "./database/tables.ts";
import {
  compact,
  type Fields,
  isStorable,
  optional,
  readCount,
  readFields,
  readKeyText,
  readScope,
  readText,
  refuse,
} from "./input.ts";
import { ACTOR_PREFIX } from "./revoked-actors.ts";
import type { LogEntry, Page } from "./types.ts";

const DEFAULT_LIMIT = 100;
export const MOST_ITEMS = 1000;

// biome-ignore lint/suspicious/noExplicitAny: columns are named at run time
type Query<Row> = SelectQueryBuilder<any, any, Row>;

interface Listing<Row, Item> {
  /** The columns that order the rows, and together tell them apart. */
  key(query: Fields): readonly (keyof Row & string)[];
  /** For each key of a query, the column that it must equal. For `scope`, a column within it. */
  filters?: Readonly<Record<string, string>>;
  /** For the log, whose key is numbers and whose order is newest first. */
  isLog?: boolean;
  item(row: Row): Item;
}

function readCursor(after: unknown, length: number, isLog: boolean): unknown[] {
  const fits = (part: unknown): boolean =>
    isLog ? Number.isSafeInteger(part) : typeof part === "string" && isStorable(part);
  try {
    const internals: unknown = JSON.parse(Buffer.from(readText(after, "after", 20_000), "base64url").toString());
    if (Array.isArray(internals) && internals.length === length && internals.every(fits)) return internals;
  } catch {
    // It is refused below.
  }
  return refuse("after must be the next of an earlier page of this list");
}

const list =
  <Row, Item>(
    start: (db: Db) => Query<Row>,
    { key: toCacheKey, filters = {}, isLog = false, item }: Listing<Row, Item>,
  ) =>
  async (db: Db, input: unknown = {}): Promise<Page<Item>> => {
    const fields = readFields(input, "the query", [...Object.keys(filters), "limit", "after"]);
    const limit = optional((value, what) => readCount(value, what, MOST_ITEMS))(fields.limit, "limit") ?? DEFAULT_LIMIT;
    let query = start(db);
    for (const [name, column] of Object.entries(filters)) {
      // A filter whose value was lost is refused, or it would list every tenant's rows.
      if (!(name in fields)) continue;
      if (name === "scope") {
        const text = scopeText(readScope(fields.scope, name));
        if (text !== "") query = query.where(column, ">=", text).where(column, "<", pastPrefix(text));
      } else query = query.where(column, "=", (name === "object" ? readKeyText : readText)(fields[name], name));
    }
    const key = toCacheKey(fields);
    if (fields.after !== undefined) {
      const cursor = readCursor(fields.after, key.length, isLog);
      query = query.where((eb) => {
        const tuple = (internals: readonly unknown[]) => (eb.tuple as (...internals: unknown[]) => never)(...internals);
        return eb(tuple(key.map((column) => eb.ref(column))), isLog ? "<" : ">", tuple(cursor)).$castTo<SqlBool>();
      });
    }
    for (const column of key) query = query.orderBy(column, isLog ? "desc" : "asc");
    const rows = (await query.limit(limit + 1).execute()) as Row[];
    const items = rows.slice(0, limit).map(item);
    if (rows.length <= limit) return { items };
    const last = key.map((column) => (rows[limit - 1] as Row)[column]);
    return { items, next: Buffer.from(JSON.stringify(isLog ? last.map(Number) : last)).toString("base64url") };
  };

const RULES = {
  // Each order is that of the index that serves the query.
  key: (query: Fields) =>
    "scope" in query && !("to" in query) ? (["scope", "selector", "id"] as const) : (["selector", "id"] as const),
  filters: { to: "selector", type: "type", object: "object", scope: "scope" },
};

const PAST_ACTORS = pastPrefix(ACTOR_PREFIX);
const selectRevoked = (db: Db) => db.selectFrom("speaksfor_revoked_principals").selectAll();

export const LISTS = {
  listAssignments: list((db) => db.selectFrom("speaksfor_rules").selectAll().where("role", "is not", null), {
    ...RULES,
    item: toAssignment,
  }),
  listGrants: list((db) => db.selectFrom("speaksfor_rules").selectAll().where("role", "is", null), {
    ...RULES,
    item: toGrant,
  }),
  listMembers: list((db) => db.selectFrom("speaksfor_members").selectAll(), {
    key: () => ["group_name", "member"] as const,
    filters: { group: "group_name", member: "member" },
    item: (row) => ({ group: row.group_name, member: row.member }),
  }),
  listRoles: list((db) => db.selectFrom("speaksfor_roles").selectAll(), {
    key: () => ["scope", "type", "name"] as const,
    filters: { scope: "scope", type: "type" },
    item: toRole,
  }),
  listIssuers: list((db) => db.selectFrom("speaksfor_issuers").selectAll().where("options", "is not", null), {
    key: () => ["namespace"] as const,
    filters: { scope: "scope" },
    item: toIssuer,
  }),
  listAdopted: list((db) => db.selectFrom("speaksfor_adopted").select(["id", "iss", "jti", "expires_at"]), {
    key: () => ["id"] as const,
    item: ({ id, iss, jti, expires_at }) => ({ id, iss, ...compact({ jti }), expiresAt: toDate(expires_at) as Date }),
  }),
  listRevokedTokens: list((db) => db.selectFrom("speaksfor_revoked_tokens").selectAll(), {
    key: () => ["iss", "jti"] as const,
    item: ({ iss, jti, expires_at }) => compact({ iss, jti, expiresAt: toDate(expires_at) }),
  }),
  listRevokedActors: list(
    (db) => selectRevoked(db).where("principal", ">=", ACTOR_PREFIX).where("principal", "<", PAST_ACTORS),
    {
      key: () => ["principal"] as const,
      item: ({ principal, issued_until }) => ({
        actor: principal.slice(ACTOR_PREFIX.length),
        issuedUntil: toDate(issued_until) as Date,
      }),
    },
  ),
  listRevokedPrincipals: list(
    (db) => selectRevoked(db).where((eb) => eb("principal", "<", ACTOR_PREFIX).or("principal", ">=", PAST_ACTORS)),
    {
      key: () => ["principal"] as const,
      item: ({ principal, issued_until }) => ({ principal, issuedUntil: toDate(issued_until) as Date }),
    },
  ),
  listLog: list(
    (db) => {
      const entries = db
        .selectFrom("speaksfor_log as log")
        .innerJoin("speaksfor_revisions as revisions", "revisions.revision", "log.revision")
        .select(["log.revision", "position", "change", "at", "actor"]);
      return db.selectFrom(entries.as("entries")).selectAll();
    },
    {
      key: () => ["revision", "position"] as const,
      isLog: true,
      item: (row): LogEntry =>
        compact({
          revision: String(row.revision),
          time: toDate(row.at) as Date,
          by: row.actor,
          change: JSON.parse(row.change),
        }),
    },
  ),
};

/** What only an export lists. */
export const EXPORT_LISTS = {
  reserved: list(
    (db) =>
      db
        .selectFrom("speaksfor_issuers as removed")
        .selectAll()
        .select((eb) =>
          eb
            .selectFrom("speaksfor_issuers")
            .select("scope")
            .where("namespace", "=", eb("removed.namespace", "||", CONFINED))
            .as("confinement"),
        )
        .where("options", "is", null)
        .where("namespace", "not like", `%${CONFINED}`),
    {
      key: () => ["namespace"] as const,
      item: (row) => ({ ...toIssuer(row), ...(row.confinement !== null && { confined: true }) }),
    },
  ),
  // A name alone would not say which was meant, once the policy has gained or lost a role of that name.
  assignments: list((db) => db.selectFrom("speaksfor_rules").selectAll().where("role", "is not", null), {
    ...RULES,
    item: (row) => ({ ...toAssignment(row), ...(row.role_id !== null && { tenantRole: true }) }),
  }),
  scopes: list((db) => db.selectFrom("speaksfor_scopes").selectAll(), {
    key: () => ["type", "object"] as const,
    item: ({ type, object, scope }) => ({ type, object, scope: parseScope(scope) }),
  }),
  tokens: list((db) => db.selectFrom("speaksfor_adopted").selectAll(), {
    key: () => ["id"] as const,
    item: ({ token, iss, jti, expires_at }) => compact({ token, iss, jti, expiresAt: toDate(expires_at) }),
  }),
};
