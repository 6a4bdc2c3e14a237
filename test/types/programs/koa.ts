import { bodyParser } from "@koa/bodyparser";
import Router from "@koa/router";
import Koa from "koa";
import { createMonitor, type Filter, loadPolicy } from "speaksfor";
import { type Auth, authorize } from "speaksfor/koa";
import { type Doc, exactly, findDoc, findNote, policy } from "./policy.ts";

declare function named(ctx: Koa.Context): void;

const auth = authorize({
  policy,
  objects: { doc: findDoc, note: (id) => findNote(id) },
  identify: (ctx) => ctx.get("x-user") && { id: `app/${ctx.get("x-user")}` },
  request: (ctx) => ({ ip: ctx.ip }),
});
const router = new Router().use(auth.guard("admin.enter")).use("/docs/:id", auth.guard("doc.read"));
const app = new Koa().use(auth).use(auth.context()).use(auth.trust()).use(router.routes());

router.get("/docs/:id", auth.guard("doc.publish"), (ctx) => {
  exactly<Doc>()(ctx.state.access.object);
  ctx.state.title = ctx.params.id;
  // @ts-expect-error: no such operation
  ctx.state.access.caller.can("doc.raed", ctx.state.access.object);
  ctx.body = ctx.state.access.caller.can("doc.write", ctx.state.access.object);
});
router.get("/notes/:id", bodyParser(), auth.guard("note.read"), (ctx) =>
  exactly<{ text: string }>()(ctx.state.access.object),
);
router.put("/docs/:id", auth.role("doc.editor", { changes: (ctx) => ctx.request.body }), (ctx) =>
  exactly<Doc>()(ctx.state.access.object),
);
router.post("/docs", auth.guard("doc.write", { object: async (ctx) => ({ org: ctx.path }) }), (ctx) =>
  exactly<{ org: string }>()(ctx.state.access.object),
);
router.get("/docs", auth.list("doc.read"), (ctx) => exactly<Filter>()(ctx.state.access.filter));
router.get("/health", auth.public(), (ctx) => exactly<unknown>()(ctx.state.access.object));
router.get("/named/:id", auth.guard("doc.read", { id: (ctx) => ctx.params.id }), named);
auth.check(app);
auth.mount(router, {}, { prefix: "/v1" });

// @ts-expect-error: no such operation
auth.guard("doc.raed");
// @ts-expect-error: a role is not an operation
auth.list("doc.editor");
// @ts-expect-error: no such role
auth.role("doc.editer");
// @ts-expect-error: no such operation of the type
auth.guard("doc.write", { hide: "raed" });

const monitor = createMonitor({ policy, objects: { doc: findDoc } });
router.get("/:id", authorize({ monitor }).guard("doc.read"), (ctx) => exactly<Doc>()(ctx.state.access.object));

const loose = authorize({ policy: await loadPolicy("policy.yaml"), objects: { doc: (id) => findDoc(id) } });
router.get("/:id", loose.guard("doc.anything"), (ctx) => exactly<Doc>()(ctx.state.access.object));
export const general: Auth = loose;
