import type { ParameterizedContext } from "koa";
import type { Caller } from "speaksfor";
import { type Access, Delete, Get, Guard, List, type ListAccess, Patch, Put } from "speaksfor/koa";
import { type Directory, toKysely } from "speaksfor/sql";
import { type Database, type Document, findProject } from "./database.ts";
import { NAME, readBody, readPage } from "./input.ts";

type DocumentContext = ParameterizedContext<{ access: Access<Document> }>;

/** A document as this caller may see it, with what a UI needs to choose its buttons. */
const present = (caller: Caller, document: Document) => ({
  ...caller.redact("document", document),
  operations: caller.operations("document", document),
});

function viewerOf(ctx: DocumentContext) {
  if (!NAME.test(ctx.params.user)) ctx.throw(400, `A user's name must match ${NAME}.`);
  const object = String(ctx.state.access.object.id);
  return { to: [`login/${ctx.params.user}`], role: "viewer", type: "document", object };
}

export class Documents {
  constructor(
    private readonly db: Database,
    private readonly directory: Directory,
  ) {}

  @Get("/documents")
  @List("document.read")
  async list(ctx: ParameterizedContext<{ access: ListAccess }>) {
    const { caller, filter } = ctx.state.access;
    const { after, limit } = readPage(ctx);
    // The database applies the policy, so each page is full and the count is right.
    const readable = this.db.selectFrom("documents").where(toKysely(filter, { dialect: "sqlite" }));
    const { total } = await readable.select((eb) => eb.fn.countAll().as("total")).executeTakeFirstOrThrow();
    const rows = await readable.selectAll().where("id", ">", after).orderBy("id").limit(limit).execute();
    const next = rows.length === limit ? rows.at(-1)?.id : undefined;
    ctx.body = { total, next, items: rows.map((row) => present(caller, row)) };
  }

  // `hide` answers 404 in place of 403, so that one tenant cannot learn which ids another has.
  @Get("/documents/:id")
  @Guard("document.read", { hide: true })
  read(ctx: DocumentContext) {
    ctx.body = present(ctx.state.access.caller, ctx.state.access.object);
  }

  // With `changes`, the guard refuses a field that the caller may not write, and judges a move in both projects.
  @Patch("/documents/:id")
  @Guard("document.write", { hide: "read", changes: (ctx) => ctx.request.body })
  async update(ctx: DocumentContext) {
    const { caller, object } = ctx.state.access;
    const changes = readBody(ctx, "title", "status", "notes", "project");
    if (Object.keys(changes).length === 0) ctx.throw(400, "Send a field to change.");
    if (changes.project && !(await findProject(this.db, object.org, changes.project))) {
      ctx.throw(400, "There is no such project.");
    }
    await this.db.updateTable("documents").set(changes).where("id", "=", object.id).execute();
    ctx.body = present(caller, { ...object, ...changes });
  }

  @Put("/documents/:id/viewers/:user")
  @Guard("document.share", { hide: "read" })
  async share(ctx: DocumentContext) {
    await this.directory.assign(viewerOf(ctx), { by: ctx.state.access.caller.id });
    ctx.status = 204;
  }

  @Delete("/documents/:id/viewers/:user")
  @Guard("document.share", { hide: "read" })
  async unshare(ctx: DocumentContext) {
    await this.directory.unassign(viewerOf(ctx), { by: ctx.state.access.caller.id });
    ctx.status = 204;
  }
}
