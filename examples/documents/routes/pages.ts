import type Router from "@koa/router";
import { and, eq, gt } from "drizzle-orm";
import type { Workspace } from "../access.ts";
import { pages } from "../database.ts";
import { FLAG, NAME, readBody, readNumber, TEXT } from "../input.ts";

const PAGE_SIZE = 20;

export function addPageRoutes(router: Router, { db, auth, where }: Workspace): void {
  // The database applies the policy, so each page of the list is full.
  router.get("/pages", auth.list("page.read"), async (ctx) => {
    const folder = readNumber(ctx, "folder", ctx.query.folder);
    const wanted = and(
      where("page", ctx.state.access.filter),
      folder === undefined ? undefined : eq(pages.folderId, folder),
      gt(pages.id, readNumber(ctx, "after", ctx.query.after) ?? 0),
    );
    const columns = { id: pages.id, title: pages.title, private: pages.private };
    const rows = await db
      .select(columns)
      .from(pages)
      .where(wanted)
      .orderBy(pages.id)
      .limit(PAGE_SIZE + 1);
    ctx.body = { items: rows.slice(0, PAGE_SIZE), next: rows.length > PAGE_SIZE ? rows[PAGE_SIZE - 1]?.id : undefined };
  });

  // `hide` answers 404 in place of 403, so that nobody learns which pages there are.
  router.get("/pages/:id", auth.guard("page.read", { hide: true }), async (ctx) => {
    const page = ctx.state.access.object;
    const caller = await ctx.state.access.caller.load("page", page);
    // The buttons follow these two, so the web page holds no rule.
    ctx.body = { ...page, operations: caller.operations("page", page), refusals: caller.refusals("page", page) };
  });

  router.post("/folders/:id/pages", auth.guard("folder.write", { hide: "read" }), async (ctx) => {
    const title = readBody(ctx, { title: NAME }).title as string;
    const { caller, object: folder } = ctx.state.access;
    const owner = (caller.id as string).slice("app/".length);
    ctx.body = await db.insert(pages).values({ folderId: folder.id, owner, title }).returning().get();
    ctx.status = 201;
  });

  // With `changes`, the guard also refuses a field that the caller may not write.
  router.patch(
    "/pages/:id",
    auth.guard("page.write", { hide: "read", changes: (ctx) => ctx.request.body }),
    async (ctx) => {
      const changes = readBody(ctx, { title: NAME, body: TEXT, private: FLAG });
      await db.update(pages).set(changes).where(eq(pages.id, ctx.state.access.object.id));
      ctx.status = 204;
    },
  );

  router.get("/pages/:id/export", auth.guard("page.export", { hide: "read" }), (ctx) => {
    const { id, title, body } = ctx.state.access.object;
    ctx.attachment(`page-${id}.md`);
    ctx.body = `# ${title}\n\n${body}\n`;
  });
}
