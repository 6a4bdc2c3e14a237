// The peers' ranges admit any version, so the adapters refuse those that they cannot guard. Here current ones pose as old.
import Fastify from "fastify";
import { Hono } from "hono4";
import * as forFastify from "speaksfor/fastify";
import * as forHono from "speaksfor/hono";
import { policy } from "./fixture.ts";

test("Fastify 4 cannot register `auth`", async () => {
  const app = Object.defineProperty(Fastify(), "version", { value: "4.29.1" });
  await expect(app.register(forFastify.authorize({ policy })).ready()).rejects.toThrow(/speaksfor.*>=5/);
});

test("on Hono before 4.8, whose routes have no `basePath`, `check` throws and no route runs", async () => {
  const auth = forHono.authorize({ policy });
  const app = new Hono().use(auth).get("/", auth.public(), (c) => c.text("ran"));
  app.onError((error, c) => c.text(error.message, 500));
  for (const route of app.routes) Reflect.deleteProperty(route, "basePath");
  expect(() => auth.check(app)).toThrow("Hono 4.8 or later");
  expect(await (await app.request("/")).text()).toContain("Hono 4.8 or later");
});
