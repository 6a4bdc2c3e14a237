// The sharing dialog, for a folder or a page. A share is one row, and counts from the next request.
import type Router from "@koa/router";
import { and, eq, getTableColumns } from "drizzle-orm";
import type { Workspace } from "../access.ts";
import { folders, members, shares, teams } from "../database.ts";
import { FLAG, ID, NAME, readBody, readNumber } from "../input.ts";
import { PEOPLE, WEEK_MS } from "../seed.ts";

export function addShareRoutes(router: Router, { db, auth }: Workspace, type: "folder" | "page"): void {
  const [path, key] = [`/${type}s/:id/shares`, `${type}Id` as const];
  const mayShare = auth.guard(`${type}.share`, { hide: "read" });

  router.get(path, mayShare, async (ctx) => {
    const { object } = ctx.state.access;
    // `who` follows the folders above, the teams and the org. It answers in pages.
    async function whoMay(permission: string, after?: string): Promise<string[]> {
      const { allowed, next } = await auth.monitor.who(`${type}.${permission}`, object, { after });
      return [...allowed.map(({ name }) => name), ...(next ? await whoMay(permission, next) : [])];
    }
    const [readers, writers] = [await whoMay("read"), await whoMay("write")];
    ctx.body = {
      people: readers.map((name) => ({ user: name.slice("app/".length), writes: writers.includes(name) })),
      shares: await db
        .select({ ...getTableColumns(shares), team: teams.name })
        .from(shares)
        .leftJoin(teams, eq(teams.id, shares.teamId))
        .where(eq(shares[key], object.id)),
    };
  });

  router.post(path, mayShare, async (ctx) => {
    const { user, teamId, writes } = readBody(ctx, { user: NAME, teamId: ID, writes: FLAG });
    const { object } = ctx.state.access;
    const folder =
      "orgId" in object ? object : await db.select().from(folders).where(eq(folders.id, object.folderId)).get();
    const { orgId } = folder ?? ctx.throw(404);
    let until: Date | undefined;
    if (user !== undefined && teamId === undefined && Object.hasOwn(PEOPLE, user)) {
      const isGuest = (await db.$count(members, and(eq(members.orgId, orgId), eq(members.user, user)))) === 0;
      if (isGuest) until = new Date(Date.now() + WEEK_MS);
    } else if (
      user !== undefined ||
      !(await db.$count(teams, and(eq(teams.orgId, orgId), eq(teams.id, teamId ?? 0))))
    ) {
      ctx.throw(400, "Name one person, or one team of this org.");
    }
    ctx.body = await db
      .insert(shares)
      .values({ [key]: object.id, user, teamId, writes, until })
      .returning()
      .get();
    ctx.status = 201;
  });

  router.delete(`${path}/:share`, mayShare, async (ctx) => {
    const id = readNumber(ctx, "share", ctx.params.share) as number;
    await db.delete(shares).where(and(eq(shares.id, id), eq(shares[key], ctx.state.access.object.id)));
    ctx.status = 204;
  });
}
