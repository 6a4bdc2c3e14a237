import type Router from "@koa/router";
import { eq } from "drizzle-orm";
import type { Workspace } from "../access.ts";
import { orgs, teams } from "../database.ts";
import { PLAN, readBody } from "../input.ts";

export function addOrgRoutes(router: Router, { db, auth, where }: Workspace): void {
  router.get("/orgs", auth.list("org.read"), async (ctx) => {
    const rows = await db.select().from(orgs).where(where("org", ctx.state.access.filter));
    const caller = await ctx.state.access.caller.load("org", rows);
    ctx.body = await Promise.all(
      rows.map(async (org) => ({
        ...org,
        teams: await db.select().from(teams).where(eq(teams.orgId, org.id)),
        operations: caller.operations("org", org),
      })),
    );
  });

  router.patch("/orgs/:id", auth.guard("org.manage", { hide: "read" }), async (ctx) => {
    await db
      .update(orgs)
      .set(readBody(ctx, { plan: PLAN }))
      .where(eq(orgs.id, ctx.state.access.object.id));
    ctx.status = 204;
  });
}
