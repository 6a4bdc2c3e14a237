// Sample people and pages.
import { sql } from "drizzle-orm";
import { type Database, folders, members, orgs, pages, shares, teamMembers, teams } from "./database.ts";

export const PEOPLE: Readonly<Record<string, string>> = {
  ann: "admin of Acme",
  bob: "in Acme's Design team",
  cy: "in Acme's Sales team",
  gus: "a guest",
  zoe: "admin of Zeta",
  operator: "sees only the console",
};

export const WEEK_MS = 7 * 86_400_000;

export async function seed(db: Database): Promise<void> {
  const [acme, zeta] = [1, 2];
  const [design, sales] = [1, 2];
  const [product, launch, assets, deals, archive, research] = [1, 2, 3, 4, 5, 6];
  await db.batch([
    db.insert(orgs).values([
      { id: acme, name: "Acme", plan: "free" },
      { id: zeta, name: "Zeta", plan: "pro" },
    ]),
    db.insert(members).values([
      { orgId: acme, user: "ann", admin: true },
      { orgId: acme, user: "bob" },
      { orgId: acme, user: "cy" },
      { orgId: zeta, user: "zoe", admin: true },
    ]),
    db.insert(teams).values([
      { id: design, orgId: acme, name: "Design" },
      { id: sales, orgId: acme, name: "Sales" },
    ]),
    db.insert(teamMembers).values([
      { teamId: design, user: "bob" },
      { teamId: sales, user: "cy" },
    ]),
    db.insert(folders).values([
      { id: product, orgId: acme, name: "Product" },
      { id: launch, orgId: acme, parentId: product, name: "Launch" },
      { id: assets, orgId: acme, parentId: launch, name: "Assets" },
      { id: deals, orgId: acme, name: "Deals" },
      { id: archive, orgId: acme, parentId: deals, name: "Archive" },
      { id: research, orgId: zeta, name: "Research" },
    ]),
    db.insert(pages).values([
      { id: 1, folderId: launch, owner: "ann", title: "Launch plan", body: "Ship in May." },
      { id: 2, folderId: launch, owner: "bob", private: true, title: "Doubts", body: "May is too soon." },
      { id: 3, folderId: assets, owner: "ann", title: "Press kit", body: "Logos and screenshots." },
      { id: 4, folderId: deals, owner: "cy", title: "Price list", body: "Ten a seat." },
      { id: 5, folderId: research, owner: "zoe", title: "Findings", body: "Acme ships in May." },
    ]),
    db.insert(shares).values([
      { folderId: product, teamId: design, writes: true },
      { folderId: deals, teamId: sales, writes: true },
      { pageId: 3, user: "gus", until: new Date(Date.now() + WEEK_MS) },
    ]),
    // One in ten is private, so a list that was filtered after paging would have short pages.
    db.run(sql`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 100000)
      insert into pages (folderId, owner, private, title, body)
      select ${archive}, 'cy', n % 10 = 0, 'Order ' || n, '' from numbers`),
  ]);
}
