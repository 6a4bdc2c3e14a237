// A guard's decorator on a controller that `auth.mount` was never given.
import { jest } from "@jest/globals";
import express from "express";
import { authorize, Get, Guard, Public } from "speaksfor/express";
import { frameworks, listen } from "../support/frameworks.ts";
import { ann, eve, objects, policy, send, start } from "./fixture.ts";

const kinds = {
  standard(body) {
    return class Docs {
      @Get("/docs/:id") @Guard("doc.read") read(request, response) {
        return body.call(this, request, response);
      }
    };
  },
  legacy(body) {
    class Docs {
      read(request, response) {
        return body.call(this, request, response);
      }
    }
    const descriptor = Object.getOwnPropertyDescriptor(Docs.prototype, "read");
    for (const decorator of [Guard("doc.read"), Get("/docs/:id")]) decorator(Docs.prototype, "read", descriptor);
    Object.defineProperty(Docs.prototype, "read", descriptor);
    return Docs;
  },
};

describe.each(Object.entries(kinds))("with %s decorators", (_kind, define) => {
  // test/libraries/nest has these decorators on Nest's routes.
  describe.each(frameworks.filter(({ isNest }) => !isNest))("on $name", (framework) => {
    const routed = (options, guards) =>
      start(
        framework,
        {},
        ({ auth, router, handler }) => {
          const docs = new (define(handler))();
          router.get("/docs/:id", ...guards(auth), (request, response) => docs.read(request, response));
        },
        options,
      );

    test("a request that no guard has judged does not reach the method", async () => {
      for (const site of [await routed({ use: () => [] }, () => []), await routed({}, (auth) => [auth.public()])]) {
        expect([await site.status("/docs/plan", eve), site.ran]).toEqual([500, []]);
        expect(site.errors[0]).toMatchObject({
          code: "unguarded_route",
          message: expect.stringMatching(/Docs.read.*mount/),
        });
      }
    });

    test("one that the route's own guard has let through does", async () => {
      const site = await routed({}, (auth) => [auth.guard("doc.read")]);
      expect([await site.status("/docs/plan", ann), await site.status("/docs/plan", eve)]).toEqual([200, 403]);
    });
  });

  const Docs = define(function (...args) {
    return [this, ...args];
  });

  test("a unit test may call the method, which keeps its name and its length", () => {
    const docs = new Docs();
    for (const request of [undefined, "plan", { params: {} }, { access: {}, socket: { server: {} } }]) {
      expect(docs.read(request, 2)).toEqual([docs, request, 2]);
    }
    expect([docs.read.name, docs.read.length]).toEqual(["read", 2]);
  });

  test("outside tests, a call with plain values warns once", () => {
    const warn = jest.spyOn(process, "emitWarning").mockImplementation(() => {});
    const environment = jest.replaceProperty(process, "env", { NODE_ENV: "production" });
    const docs = new (define(() => "ran"))();
    const results = [docs.read("plan"), docs.read("plan")];
    const { calls } = warn.mock;
    environment.restore();
    warn.mockRestore();
    expect([results, calls.map(([message]) => message)]).toEqual([
      ["ran", "ran"],
      [expect.stringContaining("auth.mount")],
    ]);
  });
});

class Pages {
  @Get("/docs/:id") @Guard("doc.read") async read(_request, response) {
    response.end();
  }
  @Get("/sample") @Public() sample(request, response) {
    return this.read(request, response);
  }
}

test("a mounted controller's methods may call one another, even if it is frozen", async () => {
  for (const pages of [new Pages(), Object.freeze(new (class extends Pages {})())]) {
    const auth = authorize({ policy, objects });
    const app = express().use(auth);
    auth.mount(app, pages);
    expect((await send(`${await listen(app)}/sample`)).status).toBe(200);
  }
});

test("a guard counts though the request has met another `authorize` since", async () => {
  const [auth, other] = [authorize({ policy, objects }), authorize({ policy, objects })];
  const app = express().use(auth, other);
  app.get("/docs/:id", auth.guard("doc.read"), (request, response) => new Pages().read(request, response));
  expect((await send(`${await listen(app)}/docs/plan`, { token: ann })).status).toBe(200);
});

test("other decorators still see an async function", () => {
  expect(Pages.prototype.read.constructor.name).toBe("AsyncFunction");
});
