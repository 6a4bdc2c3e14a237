// Lets the suites that add routes as Express does run on NestJS. The routes are written down, and become real
// controllers, with real decorators, when the app starts. Only then is Nest loaded.
import { existsSync } from "node:fs";
import { createMonitor } from "@speaksfor/guard";
import { decisionLog, RefusalError } from "@speaksfor/http";
import { MONITOR_OPTIONS } from "@speaksfor/monitor/runtime";

const declaring =
  (decorator) =>
  (...args) => ({ decorator, args });

/** The suites use the monitor before the app starts, so it is made here. */
function authorize(given) {
  const isForMonitor = ([key]) => key !== "onDecision" && MONITOR_OPTIONS.includes(key);
  const entries = Object.entries(given);
  const monitor = given.monitor ?? createMonitor(Object.fromEntries(entries.filter(isForMonitor)));
  const auth = {
    monitor,
    options: { ...Object.fromEntries(entries.filter((entry) => !isForMonitor(entry))), monitor },
    guard: declaring("Guard"),
    role: declaring("Role"),
    list: declaring("List"),
    public: declaring("Public"),
    mount: (app, ...mount) => void Object.assign(app, { auth }).mounts.push(mount),
  };
  return auth;
}

function router() {
  const made = { routes: [], mounts: [] };
  for (const method of ["get", "post", "put", "patch", "delete", "all"]) {
    made[method] = (path, ...functions) => made.routes.push({ method, path, functions: functions.flat() }) && made;
  }
  return made;
}

const boot = async (kind, app) => (await import("../libraries/nest/app.ts")).boot(kind, app);

/** `kind` is the platform's, whose request and response the handlers get. */
const onNest = (name, kind, listen) => ({
  name,
  kind,
  isNest: true,
  api: { decisionLog, RefusalError },
  authorize,
  create(auth, options = {}) {
    const app = Object.assign(router(), { auth, options, errors: [] });
    return { app, router: app, errors: app.errors };
  },
  router,
  nest: (parent, prefix, { routes }) =>
    parent.routes.push(...routes.map((route) => ({ ...route, path: prefix + route.path }))),
  handler: (answer = () => ({ ok: true })) => ({ answer }),
  body: (request) => request.body,
  listener(app) {
    const ready = boot(kind, app);
    return Object.assign((req, res) => ready.then((listener) => listener(req, res)), { ready });
  },
  listen: async (app) => listen(await boot(kind, app)),
});

/** None, unless test/libraries is installed. */
export const nestFrameworks = (listen) =>
  existsSync(new URL("../libraries/node_modules/@nestjs/core", import.meta.url))
    ? [onNest("Nest on Express", "express", listen), onNest("Nest on Fastify", "fastify", listen)]
    : [];

/** `test`, or on Nest a skipped test that says why. */
export const unlessNest = (framework, reason) =>
  framework.isNest ? (name, body) => test.skip(`${name} (${reason})`, body) : test;

/** For a test of mistakes that `authorize` and `auth.guard` throw at once. */
export const atOnce = (framework) => unlessNest(framework, "Nest throws these at the start: see test/libraries/nest");
