import { bodyParser } from "@koa/bodyparser";
import Router from "@koa/router";
import Koa from "koa";
import type { Policy } from "speaksfor";
import { authorize } from "speaksfor/koa";
import { adminRoutes, openDirectory } from "speaksfor/sql";
import { type Database, findDocument } from "./database.ts";
import { Documents } from "./documents.ts";
import { Projects } from "./projects.ts";

/** A document service for many tenants. policy.yaml says what each role may do, and the directory who holds it. */
export async function createApp(policy: Policy, db: Database) {
  // On the app's own database, the directory's writes can join the app's transactions.
  const directory = await openDirectory(db);
  const auth = authorize({ policy, directory, objects: { document: (id) => findDocument(db, id) } });

  const router = new Router();
  auth.mount(router, new Projects(db, directory));
  auth.mount(router, new Documents(db, directory));
  // Each org has one group, which bears its name and which its admins manage.
  const groupScope = (group: string) => [group.replace("group:login/", "")];
  auth.mount(router, adminRoutes({ directory, operation: "org.manage", groupScope }), { prefix: "/admin" });

  const app = new Koa().use(bodyParser()).use(auth).use(router.routes());
  auth.check(app);
  return { app, directory, monitor: auth.monitor };
}
