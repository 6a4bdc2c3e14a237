// Rule H1 on the frameworks whose routers are not chains that can be followed.
import Fastify from "fastify";
import { every } from "hono/combine";
import * as forFastify from "speaksfor/fastify";
import { chainFrameworks, frameworks, listen } from "../support/frameworks.ts";
import { ann, eve, objects, policy, send, start } from "./fixture.ts";

async function expectStatuses(site, cases) {
  for (const [path, token, status, method] of cases) {
    const before = site.ran.length;
    const got = await site.status(path, token, { method });
    expect([method, path, got, site.ran.length > before]).toEqual([method, path, status, status === 200]);
  }
}

// On Nest a guard is a decorator, which nothing can wrap or skip. test/libraries/nest tests forgotten ones.
describe.each(frameworks.filter((one) => !chainFrameworks.includes(one) && !one.isNest))("$name", (framework) => {
  test("a forgotten guard is a 500, for HEAD and nested routes too, and `check` names it", async () => {
    let check;
    const site = await start(framework, {}, ({ auth, app, router, handler }) => {
      router.get("/forgotten/:id", framework.middleware(), handler);
      router.get("/docs/:id", framework.middleware(), auth.guard("doc.read"), handler);
      const nested = framework.router().get("/open", auth.public(), handler).get("/forgotten", handler);
      framework.nest(router, "/v1", nested);
      check = () => auth.check(app);
    });
    await expectStatuses(site, [
      ["/forgotten/1", ann, 500],
      ["/forgotten/1", ann, 500, "HEAD"],
      ["/docs/plan", ann, 200],
      ["/docs/plan", eve, 403, "HEAD"],
      ["/v1/open", "junk", 200],
      ["/v1/forgotten", ann, 500],
      ["/elsewhere", "junk", 404],
    ]);
    expect(site.events[0]).toEqual({ type: "route_unguarded", message: expect.stringContaining("GET /forgotten/:id") });
    expect(check).toThrow(/^2 routes have .*\n {2}GET \/forgotten\/:id\n {2}GET \/v1\/forgotten$/);
  });

  test("neither a guard's marks, nor a guard after the handler, nor public() on the app opens a route", async () => {
    const build = ({ auth, router, handler }) => {
      const guard = auth.guard("admin.enter");
      router.get("/marked", Object.assign(framework.middleware(), guard), handler);
      if (framework.kind === "hono") router.get("/late", handler, guard);
      router.get("/forgotten", handler);
    };
    const site = await start(framework, {}, build, { use: (auth) => [auth, auth.public()] });
    await expectStatuses(site, [
      ["/marked", ann, 500],
      ["/late", ann, framework.kind === "hono" ? 500 : 404],
      ["/forgotten", ann, 500],
    ]);
  });
});

describe("Fastify alone", () => {
  async function serve(build, before = () => {}) {
    const auth = forFastify.authorize({ policy, objects, onEvent() {} });
    const app = Fastify();
    const ran = [];
    const handler = async () => ran.push(1);
    before({ app, auth, handler });
    await app.register(auth);
    build({ app, auth, handler });
    let url;
    async function status(path, token, { method }) {
      url ??= await listen((await app.ready()).routing);
      return (await send(url + path, { token, method })).status;
    }
    return { app, auth, ran, status };
  }

  test("a plugin's guard covers that plugin alone, and a wrapped guard counts", async () => {
    const site = await serve(({ app, auth, handler }) => {
      app.register(async (admin) => {
        admin.addHook("preHandler", auth.guard("admin.enter")).get("/admin", handler);
        admin.register(async (inner) => void inner.get("/inner", handler));
      });
      app.register(async (sibling) => void sibling.get("/sibling", handler));
      const guard = auth.guard("admin.enter");
      app.get("/traced", { preHandler: (request, reply, done) => guard(request, reply, done) }, handler);
      app.get("/awaited", { preHandler: async (request, reply) => await guard(request, reply) }, handler);
    });
    const guarded = ["/admin", "/inner", "/traced", "/awaited"];
    await expectStatuses(site, [
      ...guarded.flatMap((path) => [
        [path, ann, 200],
        [path, eve, 403],
      ]),
      ["/sibling", ann, 500],
    ]);
    expect(() => site.auth.check(site.app)).toThrow(/^A route has .*\n {2}GET \/sibling$/);
  });

  test("the code after an awaited guard does not run once the guard has refused", async () => {
    const site = await serve(({ app, auth, handler }) => {
      const guard = auth.guard("admin.enter");
      const guarded = async (request, reply) => {
        await guard(request, reply);
        return handler();
      };
      app.get("/hook", { preHandler: guarded }, async () => "done");
      app.get("/handler", { preHandler: auth.public() }, guarded);
    });
    await expectStatuses(site, [
      ["/hook", eve, 403],
      ["/hook", ann, 200],
      ["/handler", eve, 403],
      ["/handler", ann, 200],
    ]);
  });

  test("one guard does not open a route whose other guard was not awaited", async () => {
    let finishLoading;
    const loading = new Promise((resolve) => {
      finishLoading = resolve;
    });
    const site = await serve(({ app, auth, handler }) => {
      const hasty = (guard) => async (request, reply) => void guard(request, reply);
      const slow = auth.guard("doc.read", { object: () => loading });
      app.get("/undecided/:id", { preHandler: [auth.guard("admin.enter"), hasty(slow)] }, handler);
      // Until this hook ends, Fastify does not count a refusal as sent.
      const onSend = () => new Promise((resolve) => setTimeout(resolve, 10));
      app.get("/refused", { onSend, preHandler: [hasty(auth.guard("admin.enter")), auth.public()] }, handler);
    });
    await expectStatuses(site, [
      ["/undecided/plan", ann, 500],
      ["/refused", eve, 403],
      ["/refused", ann, 200],
    ]);
    finishLoading();
  });

  test("routes that come before the plugin are refused", async () => {
    const site = await serve(
      () => {},
      ({ app, handler }) => app.get("/early", handler).register(async (child) => void child.get("/child", handler)),
    );
    await expectStatuses(site, [
      ["/early", ann, 500],
      ["/child", ann, 500],
    ]);
    expect(() => site.auth.check(site.app)).toThrow("/early");
  });

  test("an early `check` looks again when the app is ready, and a guard may not stand before the body", async () => {
    const { app, auth } = await serve(({ app, handler }) => app.register(async (late) => void late.get("/a", handler)));
    expect(auth.check(app)).toEqual([]);
    expect(() => app.get("/b", { onRequest: auth.guard("doc.read") }, () => 1)).toThrow("preValidation or preHandler");
    await expect(app.ready()).rejects.toThrow("GET /a");
  });
});

describe.each(frameworks.filter(({ kind }) => kind === "hono"))("$name alone", (framework) => {
  test("`use(path, guard)` covers later routes under it, and a sub-app's guards count", async () => {
    const site = await start(framework, {}, ({ auth, app, handler }) => {
      app.get("/admin/early", handler).use("/admin/*", auth.guard("admin.enter")).get("/admin/late", handler);
      app.use("/open/*", auth.public()).get("/open/page", handler).get("/:any/secret", handler);
      const sub = framework.router().onError((_error, c) => c.body(null, 502));
      app.route("/sub", sub.get("/docs/:id", auth.guard("doc.read"), handler).get("/forgotten", handler));
    });
    await expectStatuses(site, [
      ["/admin/early", ann, 500],
      ["/admin/late", ann, 200],
      ["/admin/late", eve, 403],
      ["/open/page", eve, 200],
      ["/open/secret", eve, 500],
      ["/sub/docs/plan", ann, 200],
      ["/sub/docs/plan", eve, 403],
      ["/sub/forgotten", ann, 500],
    ]);
    expect(() => site.auth.check(site.app)).toThrow(/early\n.*:any\/secret\n.*sub\/forgotten$/);
  });

  test("a not-found handler and a mounted app are not checked, but `use(path, guard)` covers them", async () => {
    const site = await start(framework, {}, ({ auth, app, handler }) => {
      app.use("/admin/*", auth.guard("admin.enter")).notFound(handler);
      for (const path of ["/old", "/admin/old"]) app.mount?.(path, () => new Response(null, { status: 204 }));
    });
    await expectStatuses(site, [
      ["/none", eve, 200],
      ["/admin/none", eve, 403],
      ["/admin/old/page", eve, 403],
      ["/old/page", eve, site.app.mount ? 204 : 200],
    ]);
    expect(site.auth.check(site.app)).toEqual([]);
  });

  test("middleware that stands alone under one method is taken for a handler", async () => {
    const site = await start(framework, {}, ({ auth, app, handler }) => {
      app.get("/docs/*", framework.middleware()).get("/docs/:id", auth.guard("doc.read"), handler);
    });
    await expectStatuses(site, [["/docs/plan", ann, 500]]);
  });

  test("a guard counts neither for the route that a request falls through to, nor inside a function", async () => {
    const site = await start(framework, {}, ({ auth, app, handler }) => {
      app.get("/docs/:id", auth.guard("doc.read"), framework.middleware()).get("/docs/plan", handler);
      const guard = auth.guard("admin.enter");
      app.get("/wrapped", (c, next) => guard(c, next), handler);
      app.get(
        "/every",
        every(framework.middleware(), (c, next) => guard(c, next)),
        handler,
      );
    });
    await expectStatuses(site, [
      ["/docs/plan", ann, 500],
      ["/wrapped", ann, 500],
      ["/every", ann, 500],
    ]);
  });
});
