import express, { type NextFunction, type Request, type RequestHandler, type Response } from "express";
import { createMonitor, type Filter, loadPolicy } from "speaksfor";
import { type Access, type Auth, authorize, type GuardedRequest } from "speaksfor/express";
import { type Doc, exactly, findDoc, findNote, policy } from "./policy.ts";

declare const limiter: RequestHandler;
declare function named(req: Request, res: Response, next: NextFunction): void;

const auth = authorize({
  policy,
  objects: { doc: findDoc, note: (id) => findNote(id) },
  identify: (req) => req.get("x-user") && { id: `app/${req.get("x-user")}` },
  request: (req) => ({ ip: req.ip }),
});
const app = express().use(auth, auth.context(), auth.trust());
const router = express.Router().use(auth.guard("admin.enter")).use("/docs/:id", auth.guard("doc.read"));

app.get("/docs/:id", auth.guard("doc.publish"), (req, res) => {
  exactly<Doc>()(req.access.object);
  exactly<string>()(req.params.id);
  res.locals.title = req.body.title;
  // @ts-expect-error: no such parameter
  req.params.other;
  // @ts-expect-error: no such operation
  req.access.caller.can("doc.raed", req.access.object);
  res.json(req.access.caller.can("doc.write", req.access.object));
});
router.get("/notes/:id", express.json(), limiter, auth.guard("note.read"), (req) =>
  exactly<{ text: string }>()(req.access.object),
);
router.put("/docs/:id", auth.role("doc.editor", { changes: (req) => req.body }), (req) =>
  exactly<Doc>()(req.access.object),
);
router.post("/docs", auth.guard("doc.write", { object: async (req) => ({ org: req.path }) }), (req) =>
  exactly<{ org: string }>()(req.access.object),
);
router.get("/docs", auth.list("doc.read"), (req) => exactly<Filter>()(req.access.filter));
router.get("/health", auth.public(), (req) => exactly<unknown>()(req.access.object));
router.get("/named/:id", auth.guard("doc.read"), named);
router.get("/passed-on/:id", auth.guard("doc.read"), (req, res, next) => named(req, res, next));
router.route("/route/:id").get(auth.guard("doc.read"), (req) => exactly<Doc>()(req.access.object));
const show = (req: GuardedRequest<Access<Doc>>, _res: Response): void => exactly<Doc>()(req.access.object);
router.get("/apart/:id", auth.guard("doc.read"), show);
auth.check(app);
auth.mount(router, {}, { prefix: "/v1" });

// @ts-expect-error: no such operation
auth.guard("doc.raed");
// @ts-expect-error: a role is not an operation
auth.list("doc.editor");
// @ts-expect-error: no such role
auth.role("doc.editer");
// @ts-expect-error: no such option
auth.guard("doc.read", { hidden: true });
// @ts-expect-error: no such operation of the type
auth.guard("doc.write", { hide: "raed" });
auth.guard("doc.write", { hide: "read" });
// @ts-expect-error: no such type
authorize({ policy, objects: { dco: findDoc } });

const monitor = createMonitor({ policy, objects: { doc: findDoc } });
app.get("/:id", authorize({ monitor }).guard("doc.read"), (req) => exactly<Doc>()(req.access.object));
// @ts-expect-error: no such operation
authorize({ monitor }).guard("doc.raed");
// @ts-expect-error: one or the other
authorize({ monitor, policy });

// A policy from a file has no names that the compiler knows, but its loaders still have types.
const loose = authorize({ policy: await loadPolicy("policy.yaml"), objects: { doc: (id) => findDoc(id) } });
app.get("/:id", loose.guard("doc.anything", { hide: "read" }), (req) => exactly<Doc>()(req.access.object));
export const general: Auth = loose;
