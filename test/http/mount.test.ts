// `auth.mount`: decorated controllers, and routes that belong to no framework.
import { createListener, ENDPOINTS } from "@speaksfor/http";
import { SpeaksforError } from "speaksfor";
import { frameworks, listen } from "../support/frameworks.ts";
import { ann, annsLimit, bob, eve, objects, policy, rows, send, start } from "./fixture.ts";

// Nest mounts its own controllers, which test/libraries/nest tests.
describe.each(frameworks.filter(({ isNest }) => !isNest))("controllers on $name", (framework) => {
  const { Get, Post, Put, Patch, Delete, Guard, Role, List, Public } = framework.api;
  const reply = (value, args) => framework.handler(({ access }) => [value, access.object?.id ?? null])(...args);

  class Docs {
    #name = "docs";

    @Get("/health") @Get("/ping") @Public() health(...args) {
      return reply("health", args);
    }
    @Get("/docs") @List("doc.read") list(...args) {
      return reply("list", args);
    }
    @Get("/docs/:id") @Guard("doc.read") read(...args) {
      return reply(this.#name, args);
    }
    @Guard("doc.write", { object: () => ({ org: "acme" }) }) @Post("/docs") create(...args) {
      return reply("create", args);
    }
    @Put("/docs/:id") @Role("doc.editor") replace(...args) {
      return reply("replace", args);
    }
    @Patch("/docs/:id") @Guard("admin.enter", { object: () => ({}) }) @Guard("doc.read") mend(...args) {
      return reply("mend", args);
    }
    @Delete("/docs/:id") @Guard("doc.write") async remove() {
      throw undefined;
    }
  }

  test.each(["router", "app"])("each route gets its guards, on the %s", async (where) => {
    const site = await start(framework, {}, (parts) => parts.auth.mount(parts[where], new Docs(), { prefix: "/v1/" }));
    const cases = [
      ["GET", "/health", "junk", ["health", null]],
      ["GET", "/ping", undefined, ["health", null]],
      ["GET", "/docs", eve, ["list", null]],
      ["GET", "/docs/pl%61n/", bob, ["docs", "plan"]],
      ["HEAD", "/docs/plan", eve, 403],
      ["POST", "/docs", ann, ["create", null]],
      ["POST", "/docs", bob, 403],
      ["PUT", "/docs/plan", ann, ["replace", "plan"]],
      ["PUT", "/docs/plan", bob, 403],
      ["PATCH", "/docs/plan", ann, ["mend", "plan"]],
      ["PATCH", "/docs/plan", bob, 403],
      ["PATCH", "/docs/7", ann, 403],
      ["DELETE", "/docs/plan", ann, 500],
      ["GET", "/docs/plan/more", ann, 404],
    ];
    for (const [method, path, token, expected] of cases) {
      const { status, body } = await site.call(`/v1${path}`, { method, token });
      expect([method, path, status === 200 ? body : status]).toEqual([method, path, expected]);
    }
    expect(site.auth.check(site.app)).toContainEqual({ method: "PUT", path: "/v1/docs/:id", guard: "role doc.editor" });
  });

  test("a subclass inherits routes, and may replace a method, its guards or its routes", async () => {
    class Stricter extends Docs {
      list(...args) {
        return reply("own list", args);
      }
      @Guard("doc.write") read(...args) {
        return super.read(...args);
      }
      @Get("/status") @Guard("admin.enter") health(...args) {
        return super.health(...args);
      }
    }
    const site = await start(framework, {}, ({ auth, router }) => {
      auth.mount(router, new Stricter());
      auth.mount(router, new Docs(), { prefix: "/base" });
    });
    expect((await site.call("/docs", { token: bob })).body).toEqual(["own list", null]);
    const asked = [
      ["/docs/plan", bob],
      ["/docs/plan", ann],
      ["/health"],
      ["/status"],
      ["/status", ann],
      ["/base/docs/plan", bob],
    ];
    expect(await Promise.all(asked.map((one) => site.status(...one)))).toEqual([403, 200, 404, 401, 200, 200]);
  });

  test("a mistake is refused at mount, and nothing is mounted", () => {
    class Forgotten {
      @Get("/a") @Public() a() {}
      @Get("/b") b() {}
    }
    class Moved extends Docs {
      @Get("/secrets") health() {}
    }
    class Torn {
      @Get("/a") @Public() @Guard("doc.read") a() {}
    }
    class Adrift {
      @Guard("doc.read") a() {}
    }
    class Misspelt {
      @Get("/a") @Public() a() {}
      @Get("/:id") @Guard("doc.raed") b() {}
    }
    const auth = framework.authorize({ policy, objects });
    const { app, router } = framework.create(auth);
    expect(() => auth.mount(router, new Forgotten())).toThrow("Forgotten.b (GET /b) has neither a guard nor @Public()");
    expect(() => auth.mount(router, new Moved())).toThrow("Moved.health (GET /secrets) has neither");
    expect(() => auth.mount(router, new Torn())).toThrow("cannot stand beside a guard");
    expect(() => auth.mount(router, new Adrift())).toThrow("no route");
    expect(() => auth.mount(router, new Misspelt())).toThrow('did you mean "doc.read"');
    expect(() => auth.mount(router, Docs)).toThrow("an instance");
    expect(() => auth.mount(router, {})).toThrow("decorated methods");
    expect(() => auth.mount(router, Promise.resolve(new Docs()))).toThrow("await");
    expect(() => auth.mount({}, new Docs())).toThrow("app or router");
    expect(() => auth.mount(router, new Docs(), { prefx: "/" })).toThrow('did you mean "prefix"');
    expect(auth.check(app)).toEqual([]);
    expect(() => {
      @Guard("doc.read")
      class Whole {}
      return Whole;
    }).toThrow("belongs on a public method");
  });
});

const heard = [];
const routes = {
  [ENDPOINTS]: (host) => {
    host.subscribe(({ operation }, { own, object }) => heard.push(`${operation} ${own} ${object?.id}`));
    const echo = ({ url, params, body }, caller) => ({ body: { url: url.href, params, body, caller: caller.id } });
    const failing = (error) => () => Promise.reject(error);
    return [
      { method: "POST", path: "/echo/:name", guard: "public", handle: echo },
      { method: "GET", path: "/me", guard: "public", authenticated: true, handle: echo },
      { method: "GET", path: "/admin", guard: { operation: "admin.enter" }, handle: echo },
      {
        method: "POST",
        path: "/pay",
        guard: { operation: "doc.pay", object: ({ body }) => rows.get(body.id) },
        handle: echo,
      },
      {
        method: "GET",
        path: "/page",
        guard: "public",
        handle: () => ({ status: 201, headers: { "Content-Type": "text/html" }, body: "<p>é" }),
      },
      { method: "DELETE", path: "/empty", guard: "public", handle: () => ({ status: 204 }) },
      {
        method: "GET",
        path: "/refuse",
        guard: "public",
        handle: failing(new SpeaksforError("forbidden", "Not yours.")),
      },
      { method: "GET", path: "/fail", guard: "public", handle: failing(undefined) },
      { method: "GET", path: "/routes", guard: "public", handle: (call) => ({ body: host.routes(call) }) },
    ];
  },
};

const mounting = (framework, where, appOptions) => async () =>
  (await start(framework, {}, (parts) => parts.auth.mount(parts[where], routes, { prefix: "/x" }), appOptions)).url;

describe.each([
  ...frameworks.flatMap((framework) => [
    [`${framework.name}, with body parsers`, mounting(framework, "router"), true],
    [
      `${framework.name}, with no other middleware`,
      mounting(framework, "app", { parsers: false, use: () => [] }),
      false,
    ],
  ]),
  ["node:http", () => listen(createListener({ policy, objects, onEvent() {} }, routes, { prefix: "/x" })), false],
])("routes on %s", (_name, serve, hasParsers) => {
  let url;
  const call = (path, request) => send(`${url}/x${path}`, request);
  beforeAll(async () => {
    url = await serve();
  });

  test("a call has the URL, the parameters, the body and the caller", async () => {
    const { body } = await call("/echo/a%2Fb?q=1", { token: ann, json: { n: [1] } });
    expect(body).toEqual({
      url: `${url}/x/echo/a%2Fb?q=1`,
      params: { name: "a/b" },
      body: { n: [1] },
      caller: "corp/ann",
    });
    const headers = { "content-type": "application/x-www-form-urlencoded; charset=UTF-8" };
    expect((await call("/echo/a", { headers, body: "a=1&a=2&b=x+y" })).body.body).toEqual({ a: ["1", "2"], b: "x y" });
    expect((await call("/echo/a", { token: "junk", method: "POST" })).body).toEqual({
      url: `${url}/x/echo/a`,
      params: { name: "a" },
    });
  });

  test("guards apply, with the tokens in the body", async () => {
    heard.length = 0;
    const status = async (path, token, json) => (await call(path, { token, json })).status;
    expect([await status("/admin", ann), await status("/admin", eve)]).toEqual([200, 403]);
    expect(await status("/pay", ann, { id: "plan" })).toBe(403);
    expect(await status("/pay", ann, { id: "plan", securityTokens: annsLimit })).toBe(200);
    expect(await status("/pay", ann, { id: "gone" })).toBe(404);
    expect(heard).toEqual([
      ...Array(2).fill("admin.enter true undefined"),
      ...["plan", "plan", undefined].map((id) => `doc.pay true ${id}`),
    ]);
    expect([await status("/me", eve), await status("/me"), await status("/me", "junk")]).toEqual([200, 401, 401]);
  });

  test("replies, refusals and faults", async () => {
    expect(await call("/page")).toMatchObject({ status: 201, headers: { "content-type": "text/html" }, text: "<p>é" });
    expect(await call("/page", { method: "HEAD" })).toMatchObject({ status: 201, text: "" });
    expect(await call("/empty", { method: "DELETE" })).toMatchObject({ status: 204, text: "" });
    expect((await call("/refuse")).body).toMatchObject({ status: 403, code: "forbidden", detail: "Not yours." });
    expect([(await call("/fail")).status, (await call("/nowhere")).status]).toEqual([500, 404]);
    expect((await call("/page", { headers: { host: "bad host" } })).status).toBe(400);
    expect((await call("/routes")).body).toContainEqual({ method: "POST", path: "/x/pay", guard: "doc.pay" });
  });

  if (hasParsers) return;
  test("a body that is malformed, compressed or too large is a 400, and odd names stay data", async () => {
    const json = { "content-type": "application/json" };
    const large = JSON.stringify("x".repeat(1024 * 1024));
    for (const [headers, body] of [
      [json, '{"secret":'],
      [json, Buffer.from([0x22, 0xff, 0x22])],
      [{ ...json, "content-encoding": "gzip" }, "{}"],
      [{ ...json, connection: "keep-alive" }, large],
      [{ ...json, connection: "keep-alive", "transfer-encoding": "chunked" }, large],
    ]) {
      const answer = await call("/echo/a", { headers, body });
      expect([answer.status, answer.body.code, answer.text.includes("secret")]).toEqual([
        400,
        "invalid_request",
        false,
      ]);
    }
    const form = { "content-type": "application/x-www-form-urlencoded" };
    const { text } = await call("/echo/a", { headers: form, body: "__proto__=a&__proto__=b&constructor=c" });
    expect(text).toContain('"body":{"__proto__":["a","b"],"constructor":"c"}');
  });
});
