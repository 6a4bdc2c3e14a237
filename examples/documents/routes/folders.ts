import type Router from "@koa/router";
import { and, eq, sql } from "drizzle-orm";
import type { Workspace } from "../access.ts";
import { folders } from "../database.ts";
import { ID, NAME, readBody } from "../input.ts";

export function addFolderRoutes(router: Router, { db, auth, where }: Workspace): void {
  router.get("/folders", auth.list("folder.read"), async (ctx) => {
    const rows = await db.select().from(folders).where(where("folder", ctx.state.access.filter)).orderBy(folders.name);
    const caller = await ctx.state.access.caller.load("folder", rows);
    ctx.body = rows.map((folder) => ({ ...folder, operations: caller.operations("folder", folder) }));
  });

  router.post("/folders/:id/folders", auth.guard("folder.write", { hide: "read" }), async (ctx) => {
    const name = readBody(ctx, { name: NAME }).name as string;
    const { id: parentId, orgId } = ctx.state.access.object;
    ctx.body = await db.insert(folders).values({ orgId, parentId, name }).returning().get();
    ctx.status = 201;
  });

  // A move changes one column, and all that is inside follows. The guard demands `write` on the new parent.
  router.patch(
    "/folders/:id",
    auth.guard("folder.write", { hide: "read", changes: (ctx) => ctx.request.body }),
    async (ctx) => {
      const { parentId } = readBody(ctx, { parentId: ID });
      const { id, orgId } = ctx.state.access.object;
      const staysATree = sql`${parentId} in (select id from folders where orgId = ${orgId}) and ${id} not in (
      with recursive above(id) as (select ${parentId} union select parentId from folders join above using (id))
      select id from above where id is not null)`;
      const { rowsAffected } = await db
        .update(folders)
        .set({ parentId })
        .where(and(eq(folders.id, id), staysATree));
      if (rowsAffected === 0) ctx.throw(409, "A folder cannot move into itself, or into another org.");
      ctx.status = 204;
    },
  );
}
