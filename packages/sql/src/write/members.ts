import { readFields, readGroup, readMember } from "../input.ts";
import { HOLDERS } from "../store/sources.ts";
import type { Membership } from "../types.ts";
import { type Action, type Writing, wrote } from "./writing.ts";

function read(input: unknown): Membership {
  const fields = readFields(input, "the membership", ["group", "member"]);
  return { group: readGroup(fields.group, "group"), member: readMember(fields.member, "member") };
}

export async function putMembers(memberships: readonly Membership[], writing: Writing): Promise<boolean> {
  if (memberships.length === 0) return false;
  await writing.checkNamespaces(memberships.flatMap(({ group, member }) => [group, member]));
  const rows = memberships.map(({ group, member }) => ({ member, group_name: group }));
  const insert = writing.db.insertInto("speaksfor_members").values(rows);
  if (!wrote(await insert.onConflict((conflict) => conflict.doNothing()).executeTakeFirst())) return false;
  for (const { member } of memberships) writing.touch(HOLDERS, member);
  return true;
}

export const addMember: Action<Membership> = {
  read,
  apply: (membership, writing) => putMembers([membership], writing),
};

export const removeMember: Action<Membership> = {
  read,
  async apply({ group, member }, writing) {
    const rows = writing.db
      .deleteFrom("speaksfor_members")
      .where("member", "=", member)
      .where("group_name", "=", group);
    const changed = wrote(await rows.executeTakeFirst());
    if (changed) writing.touch(HOLDERS, member);
    else await writing.checkNamespaces([group, member]);
    return changed;
  },
};
