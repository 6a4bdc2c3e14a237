// The kinds of entry that the cache holds. Absence is cached too, as null.
import { type Assignment, type Grant, upsert } from "@speaksfor/core";
import type { Held } from "@speaksfor/monitor/runtime";
import { readConfinements } from "../database/confinements.ts";
import { type HeldRule, toHeldRule, toIssuer } from "../database/rows.ts";
import { readRules } from "../database/rule-reads.ts";
import { parseScope, type RuleRow, toChunks } from "../database/tables.ts";
import { pace } from "../pace.ts";
import type { RegisteredIssuer } from "../types.ts";
import type { Source } from "./entries.ts";
import { RuleParts } from "./rule-parts.ts";

/** The name of an entry whose key has two parts. */
export const pair = (first: string, second: string): string => JSON.stringify([first, second]);
const unpair = (name: string): [string, string] => JSON.parse(name);

function inOrder<Value>(names: readonly string[], found: readonly [string, Value][]): (Value | null)[] {
  const values = new Map(found);
  return names.map((name) => values.get(name) ?? null);
}

export interface Rules {
  assignments: Held<Assignment>[];
  grants: Held<Grant>[];
  /** Assignments of tenants' roles. The roles are entries of their own, so a redefinition touches only that one. */
  tenantRoles: { id: string; terms: Omit<Held<Grant>, "permissions"> }[];
}

export function toRules(held: Iterable<HeldRule>): Rules {
  const rules: Rules = { assignments: [], grants: [], tenantRoles: [] };
  for (const rule of held) {
    if ("terms" in rule) rules.tenantRoles.push(rule);
    else if ("role" in rule) rules.assignments.push(rule);
    else rules.grants.push(rule);
  }
  return rules;
}

export interface Holder extends Rules {
  selector: string;
  groups: string[];
  /** Where there are more than a few rules, they are all here instead. */
  many: RuleParts | undefined;
}

const FEW_RULES = 256;

/** By selector. Its items are the ids of its rules. */
export const HOLDERS: Source<Holder | null> = {
  kind: "holder",
  async load(db, names) {
    const found = new Map<string, { groups: string[]; rows: RuleRow[]; many?: RuleParts }>();
    const ensure = (selector: string) => upsert(found, selector, () => ({ groups: [], rows: [] }));
    async function loadRules(): Promise<void> {
      for await (const page of readRules(db, names)) {
        for (const row of page) {
          const held = ensure(row.selector);
          if (held.rows.push(row) > FEW_RULES) held.many ??= new RuleParts();
          if (held.many) for (const each of held.rows.splice(0)) held.many.put(each);
        }
      }
    }
    const members = db.selectFrom("speaksfor_members").selectAll().where("member", "in", names);
    const [memberships] = await Promise.all([members.execute(), loadRules()]);
    for (const row of memberships) ensure(row.member).groups.push(row.group_name);
    const holders: (Holder | null)[] = [];
    for (const selector of names) {
      const held = found.get(selector);
      if (held) await pace();
      holders.push(
        held ? { selector, groups: held.groups, many: held.many, ...toRules(held.rows.map(toHeldRule)) } : null,
      );
    }
    return holders;
  },
  leadsTo: (holder) => holder?.groups ?? [],
  isUpdatable: (holder) => holder?.many !== undefined,
  async update(db, old, ids) {
    const holder = old as Holder;
    const many = new RuleParts(holder.many);
    const gone = new Set(ids);
    const rules = db.selectFrom("speaksfor_rules").selectAll().where("selector", "=", holder.selector);
    for (const chunk of toChunks(ids)) {
      await pace();
      for (const row of await rules.where("id", "in", chunk).execute()) {
        gone.delete(row.id);
        many.put(row);
      }
    }
    for (const id of gone) {
      await pace();
      many.remove(id);
    }
    return { ...holder, many };
  },
  weigh(holder) {
    if (!holder) return 0;
    const { groups, assignments, grants, tenantRoles, many } = holder;
    return groups.length + assignments.length + grants.length + tenantRoles.length + (many?.size ?? 0);
  },
};

/** The permissions of a tenant's role, by its id. */
export const ROLES: Source<readonly string[] | null> = {
  kind: "role",
  async load(db, ids) {
    const rows = await db.selectFrom("speaksfor_roles").select(["id", "permissions"]).where("id", "in", ids).execute();
    return inOrder(
      ids,
      rows.map((row) => [row.id, JSON.parse(row.permissions)]),
    );
  },
};

/** By `iss`. */
export const ISSUERS: Source<RegisteredIssuer | null> = {
  kind: "issuer",
  async load(db, names) {
    const active = db.selectFrom("speaksfor_issuers").selectAll().where("options", "is not", null);
    const rows = await active.where("iss", "in", names).execute();
    return inOrder(
      names,
      rows.map((row) => [row.iss, toIssuer(row)]),
    );
  },
  weigh: (issuer) => (issuer ? JSON.stringify(issuer).length >> 7 : 0),
};

/** By namespace. */
export const CONFINEMENTS: Source<readonly string[] | null> = { kind: "confinement", load: readConfinements };

/** One entry, whose name is empty. */
export const ADOPTED: Source<readonly string[]> = {
  kind: "adopted",
  async load(db) {
    const rows = await db.selectFrom("speaksfor_adopted").select("token").orderBy("id").execute();
    return [rows.map((row) => row.token)];
  },
};

/** By the pair of `iss` and `jti`. */
export const REVOKED_TOKENS: Source<true | null> = {
  kind: "token",
  async load(db, names) {
    const [isses, jtis] = [0, 1].map((part) => names.map((name) => unpair(name)[part] as string)) as [
      string[],
      string[],
    ];
    const revoked = db.selectFrom("speaksfor_revoked_tokens").select(["iss", "jti"]);
    const rows = await revoked.where("iss", "in", isses).where("jti", "in", jtis).execute();
    return inOrder(
      names,
      rows.map((row) => [pair(row.iss, row.jti), true]),
    );
  },
};

/** The time up to which a principal's tokens are revoked. */
export const REVOKED_PRINCIPALS: Source<number | null> = {
  kind: "principal",
  async load(db, names) {
    const rows = await db
      .selectFrom("speaksfor_revoked_principals")
      .selectAll()
      .where("principal", "in", names)
      .execute();
    return inOrder(
      names,
      rows.map((row) => [row.principal, Number(row.issued_until)]),
    );
  },
};

/** By the pair of type and id. */
export const SCOPES: Source<readonly string[] | null> = {
  kind: "scope",
  load: (db, names) =>
    Promise.all(
      names.map(unpair).map(async ([type, object]) => {
        const scopes = db.selectFrom("speaksfor_scopes").select("scope");
        const row = await scopes.where("type", "=", type).where("object", "=", object).executeTakeFirst();
        return row ? Object.freeze(parseScope(row.scope)) : null;
      }),
    ),
};
