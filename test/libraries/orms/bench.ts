// What bench/orms.ts asks of each ORM. The modules beside this one hold the queries, since the packages are here.
import { definePolicy, type Filter } from "speaksfor";

export const TENANTS = 1000;
export const PAGE = 50;

/** Ann is a viewer in the tenant `t7`. A draft is its author's alone. */
export const policy = definePolicy({
  version: 1,
  namespaces: ["app"],
  types: {
    doc: {
      attributes: { org: "string", author: "principal:app", draft: "boolean" },
      scope: ["org"],
      permissions: ["read"],
      roles: { viewer: ["read"] },
    },
  },
  assignments: [{ to: ["app/ann"], role: "viewer", scope: ["t7"] }],
  forbids: [{ when: "object.draft && object.author != principal.id" }],
});

/** Row `id`, from 1. The table also has an index on `(org, id)`. No column is null. */
export const toRow = (id: number) => ({
  id,
  org: `t${id % TENANTS}`,
  author: id % 3 === 0 ? "ann" : "bob",
  draft: id % 7 === 0,
  title: `Document ${id}`,
});

export interface Bench {
  name: string;
  /** The first `PAGE` rows by id, through the adapter's `where`. */
  throughAdapter(filter: Filter): Promise<object[]>;
  /** The same, with `org = "t7" and (not draft or author = "ann")` as one would write it in this ORM. */
  byHand(): Promise<object[]>;
  /** The database's plan for the adapter's query, and whether it searches the index on `(org, id)` and does not sort. */
  explain(filter: Filter): Promise<{ plan: string; usesIndex: boolean }>;
  close(): Promise<void>;
}

/** Each bench-*.ts exports one as `benches`. It has a function for each database that is there, which fills a table. */
export type Benches = ((rows: number) => Promise<Bench>)[];
