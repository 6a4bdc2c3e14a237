// For tests of one condition on a few rows.
import { createMonitor } from "speaksfor";

/** Anyone may `read` a doc where the condition is true, and `write` it where it is false. */
export const policyWith = (types, when: string) => ({
  version: 1,
  namespaces: ["app"],
  types: { ...types, doc: { ...types.doc, permissions: ["read", "write"] } },
  grants: [
    { to: ["anyone"], type: "doc", permissions: ["read"], when },
    { to: ["anyone"], type: "doc", permissions: ["write"] },
  ],
  forbids: [{ type: "doc", permissions: ["write"], when }],
});

/** For each permission, the ids that are listed, which must be those that `can` allows. */
export async function compareLists(policy, data, select, permissions = ["read", "write"]): Promise<number[][]> {
  const toIds = (rows) => rows.map((row) => Number(row.id)).sort((a, b) => a - b);
  const caller = await createMonitor({ policy, ...data.loaders, onEvent() {} }).caller({});
  const rows = await Promise.all(toIds(await select({})).map((id) => data.loaders.objects.doc(`${id}`)));
  const lists = [];
  for (const operation of permissions.map((name) => `doc.${name}`)) {
    lists.push(toIds(await select(await data.where("doc", caller.filter(operation)))));
    const informed = await caller.load(operation, rows);
    expect(lists.at(-1)).toEqual(toIds(rows.filter((row) => informed.can(operation, row))));
  }
  return lists;
}
