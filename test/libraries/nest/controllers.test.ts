// What Nest has beyond test/http: the module, decorators on classes, inheritance, and mistakes at the start.
import { once } from "node:events";
import { connect } from "node:http2";
import {
  All,
  Body,
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Put,
  Req,
  Scope,
  SetMetadata,
  Sse,
  UseGuards,
  UseInterceptors,
  VersioningType,
} from "@nestjs/common";
import { RouterModule } from "@nestjs/core";
import { FileInterceptor } from "@nestjs/platform-express";
import express4 from "express4";
import { of } from "rxjs";
import { consoleRoutes } from "speaksfor/console";
import * as forExpress from "speaksfor/express";
import { Access, Guard, List, Monitor, Public, Role, SpeaksforModule } from "speaksfor/nest";
import { ann, bob, eve, objects, policy, rows, send } from "../../http/fixture.ts";
import { listen } from "../../support/frameworks.ts";
import { createApp, decorate, toListener } from "./app.ts";

const forRoot = (options) => SpeaksforModule.forRoot({ policy, objects, onEvent() {}, ...options });
const Admin = () => Guard("admin.enter", { object: () => ({}) });

/** A controller whose methods answer with their names. `ran` gathers those. */
const ran = [];
function controller(ofClass, methods, Base = class {}) {
  class Docs extends Base {}
  for (const name of Object.keys(methods)) {
    const value = { [name]: () => ran.push(name) && name }[name];
    Object.defineProperty(Docs.prototype, name, { value, configurable: true, writable: true });
  }
  return decorate(Docs, ofClass, methods);
}
beforeEach(() => ran.splice(0));

/** Another library's decorator, which replaces the function and drops its metadata. */
const Wrapped = (_target, _name, descriptor) => {
  const { value } = descriptor;
  return { ...descriptor, value: (...args) => value(...args) };
};

describe.each(["express", "fastify"])("on %s", (kind) => {
  async function serve(metadata, prepare) {
    const app = await createApp(kind, { imports: [forRoot()], ...metadata });
    prepare?.(app);
    const url = await listen(await toListener(app));
    const call = (path, token, more) => send(url + path, { token, ...more });
    /** The statuses of Ann, who may do all, Bob, who may read, and a stranger. */
    const statuses = (path) =>
      Promise.all([ann, bob, undefined].map(async (token) => (await call(path, token)).status));
    return { app, call, statuses };
  }

  test("a class's guards and a method's must all pass, and @Public() cancels only what it should", async () => {
    const guarded = controller([Controller("a"), Guard("doc.read")], {
      plain: [Get("plain/:id")],
      both: [Get("both/:id"), Admin()],
      stacked: [Role("doc.viewer"), Get("stacked/:id"), Guard("doc.write")],
      open: [Get("open/:id"), Public()],
    });
    const open = controller([Public(), Controller("b")], {
      plain: [Get("plain/:id")],
      own: [Get("own/:id"), Guard("doc.write")],
      wrapped: [Get("wrapped/:id"), Wrapped, Guard("doc.write")],
    });
    const { statuses, call } = await serve({ controllers: [guarded, open] });
    for (const [path, expected] of Object.entries({
      "/a/plain/plan": [200, 200, 401],
      "/a/both/plan": [200, 403, 401],
      "/a/both/7": [403, 403, 401],
      "/a/stacked/plan": [200, 403, 401],
      "/a/open/plan": [200, 200, 200],
      "/b/plain/plan": [200, 200, 200],
      "/b/own/plan": [200, 403, 401],
      "/b/wrapped/plan": [200, 403, 401],
    })) {
      expect([path, await statuses(path)]).toEqual([path, expected]);
    }
    expect((await call("/a/plain/plan", eve)).status).toBe(403);
  });

  test("a subclass inherits guards, and none of its own methods inherits @Public()", async () => {
    const base = controller([Public()], {
      open: [Get("open/:id")],
      marked: [Get("marked/:id"), Public()],
      write: [Get("write/:id"), Guard("doc.write")],
    });
    const overrides = { open: [Get("open/:id")], marked: [Get("marked/:id")], write: [Get("write/:id")] };
    const { statuses } = await serve({
      controllers: [
        controller([Controller("same")], { added: [Get("added/:id")] }, base),
        controller([Controller("overrides")], overrides, base),
        controller([Controller("public"), Public()], overrides, base),
        controller([Controller("stricter"), Admin()], {}, base),
        controller([Controller("replaces")], { write: [Get("write/:id"), Guard("doc.read")] }, base),
        controller([Controller("adds"), Guard("doc.read")], { own: [Get(":id")] }, controller([Admin()], {})),
      ],
    });
    for (const [path, expected] of Object.entries({
      "/same/open/plan": [200, 200, 200],
      "/same/write/plan": [200, 403, 401],
      "/same/added/plan": [500, 500, 500],
      "/overrides/open/plan": [500, 500, 500],
      "/overrides/marked/plan": [500, 500, 500],
      "/overrides/write/plan": [200, 403, 401],
      "/public/write/plan": [200, 403, 401],
      "/stricter/open/plan": [200, 403, 401],
      "/stricter/marked/plan": [200, 403, 401],
      "/replaces/write/plan": [200, 200, 401],
      "/adds/plan": [200, 403, 401],
      "/adds/7": [403, 403, 401],
    })) {
      expect([path, await statuses(path)]).toEqual([path, expected]);
    }
  });

  test("a method that a mixin copies keeps its guard", async () => {
    const mixin = controller([], { write: [Get("write/:id"), Guard("doc.write")], open: [Get("open/:id"), Public()] });
    const controllers = [
      [Controller("a"), Public()],
      [Controller("b"), Guard("doc.read")],
    ].map((ofClass) => {
      const docs = controller(ofClass, {});
      for (const name of ["write", "open"]) docs.prototype[name] = mixin.prototype[name];
      return docs;
    });
    const { statuses } = await serve({ controllers });
    expect([await statuses("/a/write/plan"), await statuses("/b/write/plan")]).toEqual(Array(2).fill([200, 403, 401]));
    expect(await statuses("/b/open/plan")).toEqual([200, 200, 401]);
  });

  test("a controller may be a provider too, and `@All`, `@Sse` and a host's routes are guarded", async () => {
    const docs = controller([Controller({ host: "127.0.0.1" })], { all: [All("all/:id"), Guard("doc.write")] });
    class Events {
      events() {
        return of({ data: "event" });
      }
    }
    decorate(Events, [Controller()], { events: [Sse("events/:id"), Guard("doc.write")] });
    const inner = decorate(class Inner {}, [Module({ controllers: [docs, Events] })]);
    const { statuses } = await serve({ imports: [forRoot(), inner], providers: [docs] });
    expect([await statuses("/all/plan"), await statuses("/events/plan")]).toEqual(Array(2).fill([200, 403, 401]));
  });

  test("a forgotten guard is a 500, an event, and an error of `check`", async () => {
    const events = [];
    const { app, call } = await serve({
      imports: [forRoot({ onEvent: (event) => events.push(event) })],
      controllers: [controller([Controller()], { forgotten: [Get("docs")] })],
    });
    expect([(await call("/docs", ann)).body, ran]).toMatchObject([{ status: 500, code: "unguarded_route" }, []]);
    expect(events).toMatchObject([{ type: "route_unguarded", message: expect.stringContaining("Docs.forgotten") }]);
    expect(() => app.get(SpeaksforModule).check()).toThrow("GET /docs");
  });

  test("`check` lists the paths that Nest serves, with prefixes and versions", async () => {
    const docs = controller([Controller({ path: "docs", version: "2" })], { list: [Get(), List("doc.read")] });
    const inner = decorate(class Inner {}, [Module({ controllers: [docs] })]);
    const imports = [forRoot(), inner, RouterModule.register([{ path: "inner", module: inner }])];
    const { app, call } = await serve({ imports }, (app) => {
      app.setGlobalPrefix("api").enableVersioning({ type: VersioningType.URI });
      app.get(SpeaksforModule).mount(consoleRoutes({ operation: "admin.enter" }), { prefix: "/console" });
    });
    const module = app.get(SpeaksforModule);
    expect(module.check()[0]).toEqual({ method: "GET", path: "/api/v2/inner/docs", guard: "list doc.read" });
    expect(module.check()).toContainEqual({ method: "GET", path: "/console/decisions", guard: "admin.enter" });
    expect([(await call("/api/v2/inner/docs", bob)).status, (await call("/console/decisions", ann)).status]).toEqual([
      200, 200,
    ]);
    expect(() => module.mount(consoleRoutes({ operation: "admin.enter" }))).toThrow("before app.init");
  });

  test("`forRootAsync` injects, the monitor is injected, and a request-scoped controller is guarded", async () => {
    const db = decorate(class Db {}, [Module({ providers: [{ provide: "rows", useValue: rows }], exports: ["rows"] })]);
    class Docs {
      constructor(readonly monitor) {}
      read({ object, caller }) {
        return [object.org, caller.id, this.monitor.objects.doc("7").org];
      }
    }
    Inject(Monitor)(Docs, undefined, 0);
    decorate(Docs, [Controller({ scope: Scope.REQUEST })], { read: [Get(":id"), Guard("doc.read"), [Access()]] });
    const useFactory = async (found) => ({ policy, objects: { doc: (id) => found.get(id) } });
    const imports = [SpeaksforModule.forRootAsync({ imports: [db], inject: ["rows"], useFactory })];
    const { call } = await serve({ imports, controllers: [Docs] });
    expect((await call("/plan", bob)).body).toEqual(["acme", "corp/bob", "zeta"]);
    expect((await call("/plan", eve)).status).toBe(403);
  });

  test("the app's own guards run first, wherever they stand, so `identify` finds their user", async () => {
    const signIn = {
      canActivate(context) {
        const request = context.switchToHttp().getRequest();
        request.user = request.headers["x-user"];
        return request.user !== "banned";
      },
    };
    const { call } = await serve({
      imports: [forRoot({ identify: ({ user }) => user && { id: `app/${user}` } })],
      controllers: [
        controller([Controller()], {
          above: [Get("above/:id"), UseGuards(signIn), Guard("doc.write")],
          below: [Get("below/:id"), Guard("doc.write"), UseGuards(signIn)],
        }),
      ],
    });
    for (const path of ["/above/plan", "/below/plan"]) {
      const as = async (user) => (await call(path, undefined, { headers: { "x-user": user } })).status;
      expect([await as("1"), await as("2"), await as("banned"), await as("")]).toEqual([200, 403, 403, 401]);
    }
    expect(ran).toEqual(["above", "below"]);
  });

  test("a function that is replaced after the start is still guarded, or else refused", async () => {
    const methods = { kept: [Get("kept/:id"), Guard("doc.write")], bound: [Get("bound/:id"), Guard("doc.write")] };
    const docs = controller([Controller(), Public()], methods);
    const { statuses } = await serve({ controllers: [docs] }, (app) => {
      const { kept, bound } = docs.prototype;
      docs.prototype.kept = () => kept();
      for (const key of Reflect.getMetadataKeys(kept)) {
        Reflect.defineMetadata(key, Reflect.getMetadata(key, kept), docs.prototype.kept);
      }
      app.get(docs).bound = bound.bind(undefined);
    });
    expect([await statuses("/kept/plan"), await statuses("/bound/plan")]).toEqual([
      [200, 403, 401],
      [500, 500, 500],
    ]);
  });

  test("two apps that share a controller each judge by their own policy", async () => {
    const controllers = [controller([Controller()], { read: [Get(":id"), Guard("doc.read")] })];
    const first = await serve({ controllers });
    const second = await serve({ controllers, imports: [forRoot({ policy: { ...policy, assignments: [] } })] });
    expect([await first.statuses("/plan"), await second.statuses("/plan")]).toEqual([
      [200, 200, 401],
      [403, 403, 401],
    ]);
  });

  test("speaksfor/express's @Guard refuses to run on a Nest route, with or without the module", async () => {
    const methods = () => ({
      below: [Get("below/:id"), forExpress.Guard("doc.read")],
      above: [forExpress.Guard("doc.read"), Get("above/:id")],
    });
    for (const metadata of [
      { imports: [], controllers: [controller([Controller()], methods())] },
      { controllers: [controller([Controller(), Public()], methods())] },
    ]) {
      const errors = [];
      const { statuses } = await serve(metadata, (app) => app.useLogger({ log() {}, error: (e) => errors.push(e) }));
      expect([...(await statuses("/below/plan")), ...(await statuses("/above/plan"))]).toEqual(Array(6).fill(500));
      expect(errors[0].message).toMatch(/@Guard on Docs.below .* "speaksfor\/nest"/);
    }
    expect(ran).toEqual([]);
  });
});

test("speaksfor/express's middleware under Nest refuses each route, and says what to use", async () => {
  const events = [];
  const app = await createApp("express", { controllers: [controller([Controller()], { read: [Get("docs")] })] });
  app.use(forExpress.authorize({ policy, onEvent: (event) => events.push(event) }));
  const { status } = await send(`${await listen(await toListener(app))}/docs`);
  expect([status, ran, events[0].message]).toEqual([500, [], expect.stringContaining("speaksfor/nest")]);
});

test("another router's `path` and `method` do not make a method a Nest route", () => {
  const route = [SetMetadata("path", "/docs"), SetMetadata("method", "get")];
  expect(new (controller([], { read: [...route, forExpress.Guard("doc.read")] }))().read()).toBe("read");
});

describe("no function of a guard reads a body that an interceptor has yet to parse", () => {
  const OPTIONS = {
    changes: { changes: ({ body }) => ({ ...body }) },
    object: { object: ({ body }) => ({ ...rows.get("plan"), ...body }) },
    id: { id: ({ body, params }) => body?.id ?? params.id },
    request: { request: ({ body }) => ({ ...body }) },
    fixed: { changes: (request) => (request.kept = { title: request.params.id }) },
  };
  const routes = (...more) =>
    Object.fromEntries(
      Object.entries(OPTIONS).map(([name, options]) => [
        name,
        [Put(`${name}/:id`), Guard("doc.write", options), ...more],
      ]),
    );
  const authorization = `Bearer ${ann}`;

  test.each([false, true])("on Express (with a parser that leaves `{}`: %s)", async (hasOldParser) => {
    const kept = [];
    const look = { intercept: (context, next) => kept.push(context.getArgByIndex(0).kept) && next.handle() };
    const docs = controller([Controller()], routes(UseInterceptors(FileInterceptor("file"), look), [Body()]));
    const app = await createApp("express", { imports: [forRoot()], controllers: [docs] });
    if (hasOldParser) app.use(express4.json());
    const url = await listen(await toListener(app));
    const body = new FormData();
    body.set("price", "1");
    const put = async (path, more) =>
      (await fetch(`${url}/${path}/plan`, { method: "PUT", headers: { authorization }, ...more })).status;
    const reading = ["changes", "object", "id", "request"];
    expect([await Promise.all(reading.map((path) => put(path, { body }))), ran]).toEqual([Array(4).fill(400), []]);
    expect([await put("fixed", { body }), kept]).toEqual([200, [{ title: "plan" }]]);
    const json = { body: "{}", headers: { authorization, "content-type": "application/json" } };
    for (const path of reading) expect([await put(path), await put(path, json)]).toEqual([200, 200]);
  });

  test("nor does the module's `request`", async () => {
    const write = [Put(":id"), Guard("doc.write"), UseInterceptors(FileInterceptor("file"))];
    const imports = [forRoot({ request: ({ body }) => ({ ...body }) })];
    const app = await createApp("express", { imports, controllers: [controller([Controller()], { write })] });
    const url = await listen(await toListener(app));
    const body = new FormData();
    body.set("price", "1");
    const put = async (more) =>
      (await fetch(`${url}/plan`, { method: "PUT", headers: { authorization }, ...more })).status;
    expect([await put({ body }), await put()]).toEqual([400, 200]);
  });

  test("on HTTP/2, where no header tells of a body", async () => {
    const metadata = { imports: [forRoot()], controllers: [controller([Controller()], routes())] };
    const app = await createApp("fastify", metadata, { http2: true });
    // As @fastify/multipart does.
    app
      .getHttpAdapter()
      .getInstance()
      .addContentTypeParser("multipart/form-data", (_request, _body, done) => done());
    await app.listen(0, "127.0.0.1");
    const client = connect(await app.getUrl());
    async function put(type) {
      const headers = { ":method": "PUT", ":path": "/changes/plan", authorization, "content-type": type };
      const stream = client.request(headers, { endStream: !type });
      if (type) stream.end("--x--");
      return (await once(stream.resume(), "response"))[0][":status"];
    }
    try {
      expect([await put("multipart/form-data; boundary=x"), await put()]).toEqual([400, 200]);
    } finally {
      client.destroy();
      await app.close();
    }
  });
});

describe("the app does not start", () => {
  const start = async (metadata) => (await createApp("express", { imports: [forRoot()], ...metadata })).init();
  const withRoute = (...decorators) => ({ controllers: [controller([Controller()], { act: [Put(), ...decorators] })] });
  const onComparison = () => {};

  test.each([
    [{ imports: [], ...withRoute(Guard("doc.read")) }, "SpeaksforModule.forRoot()"],
    [{ imports: [], controllers: [controller([Controller(), Admin()], {})] }, "SpeaksforModule.forRoot()"],
    [{ imports: [forRoot(), forRoot()] }, "import it once"],
    [{ imports: [SpeaksforModule.forRoot()] }, "must be an object"],
    [{ imports: [forRoot({ identfy() {} })] }, 'did you mean "identify"'],
    [{ imports: [forRoot({ resourceMetadata: true })] }, 'needs "baseUrl"'],
    [{ imports: [forRoot({ logOnlyShadow: { policy: { version: 2 }, onComparison } })] }, "The policy has"],
    [{ imports: [forRoot({ objects: {} })], ...withRoute(Guard("doc.read")) }, '"doc" has no loader'],
    [withRoute(Guard("doc.raed")), /^Docs.act: .*did you mean "doc.read"/],
    [withRoute(Role("doc.editer")), 'did you mean "doc.editor"'],
    [withRoute(Guard("doc.read", null)), "must be an object"],
    [withRoute(Guard("doc.read", { hidden: true })), 'unknown key "hidden"'],
    [withRoute(List("doc.read", { hide: true })), 'unknown key "hide"'],
    [withRoute(Guard("doc.read", { checkResult: true })), 'needs "changes"'],
    [withRoute(Guard("doc.read", { signedResponse: true })), "signingKey"],
    [
      { controllers: [controller([Controller()], { helper: [Admin()] })] },
      "Docs.helper: it has a guard, but is neither",
    ],
    [{ providers: [controller([Injectable()], { work: [Admin()] })] }, "Docs.work: it has a guard, but is neither"],
    [{ providers: [controller([Admin()], { work: [] })] }, "Docs: it has a guard, but neither"],
  ])("with mistake %#", async (metadata, message) => {
    await expect(start(metadata)).rejects.toThrow(message);
  });

  test("when the options depend on a request-scoped provider, since Nest would drop the global guard", async () => {
    const tenant = { provide: "tenant", scope: Scope.REQUEST, useFactory: () => ({}) };
    const tenants = decorate(class Tenants {}, [Module({ providers: [tenant], exports: ["tenant"] })]);
    const module = SpeaksforModule.forRootAsync({
      imports: [tenants],
      inject: ["tenant"],
      useFactory: () => ({ policy }),
    });
    await expect(start({ imports: [module], ...withRoute() })).rejects.toThrow("request-scoped");
  });

  test("and a misplaced decorator throws at once", () => {
    expect(() => withRoute(Public(), Admin())).toThrow("Docs.act: @Public() cannot stand beside a guard");
    expect(() => controller([Admin(), Public()], {})).toThrow("Docs: @Public() cannot stand beside a guard");
    expect(() => withRoute(Public)).toThrow("needs a call");
    expect(() => withRoute(Guard)).toThrow("needs a name");
    expect(() => withRoute([Req(), Access])).toThrow("needs a call");
    expect(() => Admin()({}, "field")).toThrow("belongs on a class, or on a method");
    expect(() => SpeaksforModule.forRootAsync({ useClass: class {} })).toThrow('unknown key "useClass"');
    expect(() => {
      class Standard {
        @Guard("doc.read") read() {}
      }
      return Standard;
    }).toThrow("experimentalDecorators");
  });
});
