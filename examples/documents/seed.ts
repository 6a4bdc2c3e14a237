import { sql } from "kysely";
import type { Directory } from "speaksfor/sql";
import type { Database } from "./database.ts";

/** Sample data: 100,000 documents in 25 projects each of two orgs, and five people. */
export async function seed(db: Database, directory: Directory): Promise<void> {
  await sql`
    with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 100000)
    insert into documents (id, org, project, title, status, notes)
    select n, iif(n % 2, 'acme', 'zeta'), 'p' || (n % 25), 'Document ' || n, iif(n % 7, 'published', 'draft'), 'Looks fine'
    from numbers`.execute(db);
  await sql`insert into projects select distinct org, project from documents`.execute(db);

  await directory.batch([
    { action: "assign", to: ["login/ann"], role: "admin", scope: ["acme"] },
    { action: "assign", to: ["login/zoe"], role: "admin", scope: ["zeta"] },
    { action: "addMember", group: "group:login/acme", member: "login/bob" },
    { action: "addMember", group: "group:login/acme", member: "login/carol" },
    { action: "assign", to: ["group:login/acme"], role: "member", scope: ["acme"] },
    { action: "assign", to: ["group:login/acme"], role: "viewer", scope: ["acme", "p3"] },
    { action: "assign", to: ["login/bob"], role: "editor", scope: ["acme", "p1"] },
    { action: "assign", to: ["login/bob"], role: "editor", scope: ["acme", "p2"] },
    // Dave is of neither org, and has one document from each.
    { action: "assign", to: ["login/dave"], role: "viewer", type: "document", object: "1" },
    { action: "assign", to: ["login/dave"], role: "viewer", type: "document", object: "2" },
  ]);
}
