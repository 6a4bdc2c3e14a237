// A confinement is a row of its own among the issuers, so that it outlives the registration, as the app's sessions do.
// No namespace has a slash, and the row has no options, so the first release takes it for a name that nobody uses.
import { type Db, parseScope } from "./tables.ts";

export const CONFINED = "/confined";

/** For each namespace, the scope that its principals are kept within, or null. */
export async function readConfinements(db: Db, namespaces: readonly string[]): Promise<(string[] | null)[]> {
  const names = namespaces.map((namespace) => namespace + CONFINED);
  const issuers = db.selectFrom("speaksfor_issuers").select(["namespace", "scope"]);
  const rows = await issuers.where("namespace", "in", names).execute();
  const scopes = new Map(rows.map((row) => [row.namespace, parseScope(row.scope)]));
  return names.map((name) => scopes.get(name) ?? null);
}
