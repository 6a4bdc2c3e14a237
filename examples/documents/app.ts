import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { bodyParser } from "@koa/bodyparser";
import Router from "@koa/router";
import Koa from "koa";
import { consoleRoutes } from "speaksfor/console";
import { createAccess } from "./access.ts";
import type { Database } from "./database.ts";
import { addFolderRoutes } from "./routes/folders.ts";
import { addOrgRoutes } from "./routes/orgs.ts";
import { addPageRoutes } from "./routes/pages.ts";
import { addShareRoutes } from "./routes/shares.ts";
import { PEOPLE } from "./seed.ts";

const FILES = ["index.html", "style.css", "main.js", "dom.js", "page.js", "sharing.js"];

export async function createApp(db: Database) {
  const workspace = await createAccess(db);
  const { auth } = workspace;
  const router = new Router();

  for (const file of FILES) {
    const content = readFileSync(new URL(`web/${file}`, import.meta.url));
    router.get(file === "index.html" ? "/" : `/${file}`, auth.public(), (ctx) => {
      ctx.type = file;
      ctx.body = content;
    });
  }
  router.get("/session", auth.public(), (ctx) => {
    ctx.body = { user: ctx.state.access.caller.id?.slice("app/".length), people: PEOPLE };
  });
  // A real app checks a password first. `sameSite` keeps other sites from sending the cookie.
  router.put("/session/:user", auth.public(), (ctx) => {
    const { user = "" } = ctx.params;
    if (!Object.hasOwn(PEOPLE, user)) ctx.throw(404, "There is no such person.");
    ctx.cookies.set("user", user, { signed: true, sameSite: "strict" });
    ctx.status = 204;
  });

  addOrgRoutes(router, workspace);
  addFolderRoutes(router, workspace);
  addPageRoutes(router, workspace);
  addShareRoutes(router, workspace, "folder");
  addShareRoutes(router, workspace, "page");
  auth.mount(router, consoleRoutes({ operation: "console.view" }), { prefix: "/console" });

  const app = new Koa({ keys: [randomUUID()] })
    .use(bodyParser({ enableTypes: ["json"] }))
    .use(auth)
    .use(router.routes());
  auth.check(app);
  return app;
}
