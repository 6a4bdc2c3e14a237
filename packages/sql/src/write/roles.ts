// Roles that tenants define.
import { randomUUID } from "node:crypto";
import { type Assignment, unknownName } from "@speaksfor/core";
import { pastPrefix, type RoleRow, scopesAround, scopeText } from "../database/tables.ts";
import { type Fields, quote, readFields, readName, readScope, readSet, refuse } from "../input.ts";
import { namesOf } from "../policy.ts";
import { HOLDERS, ROLES } from "../store/sources.ts";
import type { TenantRole } from "../types.ts";
import type { Action, Writing } from "./writing.ts";

type RoleKey = Omit<TenantRole, "permissions">;

const readKey = (fields: Fields): RoleKey => ({
  name: readName(fields.name, "name"),
  type: readName(fields.type, "type"),
  scope: readScope(fields.scope, "scope"),
});

const rolesNamed = ({ db }: Writing, type: string, name: string) =>
  db.selectFrom("speaksfor_roles").selectAll().where("type", "=", type).where("name", "=", name);

export const findRole = ({ name, type, scope }: RoleKey, writing: Writing): Promise<RoleRow | undefined> =>
  rolesNamed(writing, type, name).where("scope", "=", scopeText(scope)).executeTakeFirst();

/** The tenant's role that an assignment means. A role of the policy comes first. */
export async function tenantRoleFor({ role, type, scope }: Assignment, writing: Writing): Promise<RoleRow | undefined> {
  if (type === undefined || Object.hasOwn(writing.parts.policy().types[type]?.roles ?? {}, role)) return undefined;
  return rolesNamed(writing, type, role).where("scope", "in", scopesAround(scope)).executeTakeFirst();
}

/** Within a scope a name means one role, whichever was defined first. */
async function checkName({ name, type, scope }: RoleKey, writing: Writing): Promise<void> {
  const roles = Object.values(writing.parts.policy().types).flatMap((each) => Object.keys(each.roles ?? {}));
  if (roles.some((role) => role.toLowerCase() === name.toLowerCase())) {
    refuse(`the policy has a role named ${quote(name)}; choose another name`);
  }
  const text = scopeText(scope);
  const named = rolesNamed(writing, type, name);
  const clash =
    (await named.where("scope", "in", scopesAround(scope)).executeTakeFirst()) ??
    (await named.where("scope", ">", text).where("scope", "<", pastPrefix(text)).limit(1).executeTakeFirst());
  if (clash) refuse(`a role named ${quote(name)} is defined in a scope around or within this one`);
}

export const defineRole: Action<TenantRole> = {
  read(input) {
    const fields = readFields(input, "the role", ["name", "type", "scope", "permissions"]);
    return { ...readKey(fields), permissions: readSet(fields.permissions, "permissions", readName).sort() };
  },
  async apply(role, writing) {
    const { name, type, scope } = role;
    const problem = namesOf(writing.parts.policy()).checker.heldGrant({ type, scope, permissions: role.permissions });
    if (problem) refuse(problem);
    const permissions = JSON.stringify(role.permissions);
    const old = await findRole(role, writing);
    if (old?.permissions === permissions) return false;
    if (old) {
      await writing.db.updateTable("speaksfor_roles").set({ permissions }).where("id", "=", old.id).execute();
      writing.touch(ROLES, old.id);
    } else {
      await checkName(role, writing);
      const row = { id: randomUUID(), scope: scopeText(scope), type, name, permissions };
      await writing.db.insertInto("speaksfor_roles").values(row).execute();
    }
    return true;
  },
};

export const removeRole: Action<RoleKey> = {
  read: (input) => readKey(readFields(input, "the role", ["name", "type", "scope", "permissions"])),
  async apply(role, writing) {
    const old = await findRole(role, writing);
    if (!old) {
      const { types } = writing.parts.policy();
      if (!Object.hasOwn(types, role.type)) refuse(unknownName("type", role.type, Object.keys(types)));
      if (Object.hasOwn(types[role.type]?.roles ?? {}, role.name)) refuse(`${quote(role.name)} is the policy's role`);
      return false;
    }
    const rules = writing.db.deleteFrom("speaksfor_rules").where("role_id", "=", old.id);
    for (const { selector } of await rules.returning("selector").execute()) writing.touch(HOLDERS, selector);
    await writing.db.deleteFrom("speaksfor_roles").where("id", "=", old.id).execute();
    writing.touch(ROLES, old.id);
    return true;
  },
};
