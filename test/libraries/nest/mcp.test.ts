// MCP beside Nest's routes, as the manual has it, and what happens to `mcp.guard` in Nest's own places.
import { Controller, Post, UseGuards } from "@nestjs/common";
import { Router } from "express";
import * as forExpress from "speaksfor/express";
import * as forFastify from "speaksfor/fastify";
import { guardTools } from "speaksfor/mcp";
import { Monitor, Public, SpeaksforModule } from "speaksfor/nest";
import { bob, objects, policy, send } from "../../http/fixture.ts";
import { listen } from "../../support/frameworks.ts";
import { connectWithToken, INFO, outcome, say, sdk2 } from "../mcp/sdks.ts";
import { createApp, decorate, toListener } from "./app.ts";

const imports = () => [SpeaksforModule.forRoot({ policy, objects, onEvent() {} })];

function createTools(auth) {
  const tools = { plan: { operation: "doc.read", id: () => "plan" }, other: { operation: "doc.read", id: () => "7" } };
  const mcp = guardTools(auth, { server: () => new sdk2.McpServer(INFO), tools });
  const handle = sdk2.stateless(() => {
    const server = mcp.server();
    for (const name of Object.keys(tools)) server.registerTool(name, {}, () => say("ran"));
    return server;
  });
  return { mcp, handle };
}

const ways = {
  express(app) {
    const auth = forExpress.authorize({ monitor: app.get(Monitor) });
    const { mcp, handle } = createTools(auth);
    app.use(
      "/mcp",
      Router()
        .use(auth)
        .all("/", mcp.guard, (req, res) => handle(req, res, req.body)),
    );
  },
  fastify(app) {
    const auth = forFastify.authorize({ monitor: app.get(Monitor) });
    const { mcp, handle } = createTools(auth);
    app.register(async (scope) => {
      await scope.register(auth);
      scope.all("/mcp", { preHandler: mcp.guard }, ({ raw, body }, reply) => handle(raw, reply.hijack().raw, body));
    });
  },
};

test.each(Object.keys(ways))(
  "on %s, the platform's own adapter guards tools with the module's monitor",
  async (kind) => {
    class Docs {
      read() {}
    }
    const controllers = [decorate(Docs, [Controller()], { read: [Post("docs"), Public()] })];
    const app = await createApp(kind, { imports: imports(), controllers });
    ways[kind](app);
    const url = await listen(await toListener(app));
    const client = await connectWithToken(sdk2, `${url}/mcp`, bob);
    const call = async (name) => outcome(await client.callTool({ name, arguments: {} }));
    expect([await call("plan"), await call("other")]).toEqual(["ran", "forbidden"]);
    const post = async (path) => (await send(url + path, { json: {} })).status;
    expect([await post("/mcp"), await post("/docs")]).toEqual([401, 201]);
  },
);

test("`mcp.guard` in `@UseGuards` stops the start", async () => {
  const { mcp } = createTools(forExpress.authorize({ policy, objects }));
  class Tools {
    serve() {}
  }
  const controllers = [decorate(Tools, [Controller()], { serve: [Post("mcp"), Public(), UseGuards(mcp.guard)] })];
  await expect(createApp("express", { imports: imports(), controllers })).rejects.toThrow("our guards are middleware");
});
