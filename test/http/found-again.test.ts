// The caller that `access.caller.authorize` finds again is the request's own, no more and no less.
import express from "express";
import { restrict } from "speaksfor";
import { authorize } from "speaksfor/express";
import request from "supertest";
import { frameworks } from "../support/frameworks.ts";
import { ann, annsLimit, eve, objects, policy, start } from "./fixture.ts";

describe.each(frameworks)("$name", (framework) => {
  test("a session's caller stays who `identify` said, whatever becomes of that object", async () => {
    const user = { id: "app/2" };
    const site = await start(framework, { identify: () => user }, ({ auth, router, handler }) => {
      router.get("/", auth.public(), handler);
    });
    await site.call("/");
    user.id = "app/1";
    await site.call("/");
    const [second, first] = await Promise.allSettled(
      site.ran.map(({ caller }) => caller.authorize("doc.write", { id: "plan" })),
    );
    expect([second.reason?.code, first.status]).toEqual(["forbidden", "fulfilled"]);
  });

  test("a write to one request's caller reaches neither `authorize` nor the next request", async () => {
    const site = await start(framework, {}, ({ auth, router, handler }) => router.get("/", auth.public(), handler));
    await site.call("/", { token: eve });
    const { caller } = site.ran[0];
    Reflect.set(caller, "id", "corp/ann");
    await expect(caller.authorize("doc.write", { id: "plan" })).rejects.toMatchObject({ code: "forbidden" });
    expect((await site.call("/", { token: eve })).body.caller).toBe("corp/eve");
  });

  test("a combined caller has the request of any of its parts", async () => {
    const paths = [];
    const options = { request: () => ({ network: "office" }), onDecision: ({ path }) => paths.push(path) };
    const site = await start(framework, options, ({ auth, router, handler }) => {
      router.get("/here", auth.public(), handler);
    });
    await site.call("/here", { token: ann });
    const both = restrict(await site.auth.monitor.caller({ identity: ann }), site.ran[0].caller);
    await both.authorize("doc.rush", { id: "plan", request: { urgent: true } });
    expect(paths).toEqual(["/here"]);
  });
});

test("it counts the tokens in a body that is parsed after `auth`, as a guard does", async () => {
  const auth = authorize({ policy, objects });
  const app = express().use(auth, express.json());
  app.post("/pay", auth.public(), (req, res, next) => {
    req.access.caller.authorize("doc.pay", { id: "plan" }).then((doc) => res.json(doc), next);
  });
  const pay = async (body) => (await request(app).post("/pay").auth(ann, { type: "bearer" }).send(body)).status;
  expect([await pay({}), await pay({ securityTokens: annsLimit })]).toEqual([403, 200]);
});
