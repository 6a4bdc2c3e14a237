import { guardTools } from "speaksfor/mcp";
import { z } from "zod";
import { startService } from "../../console/service.ts";
import { find, toText, withViewer } from "../../console/viewer.ts";
import { frameworks } from "../../support/frameworks.ts";
import { call, connectWithToken, INFO, say, sdk2 } from "./sdks.ts";

test("the console names the tool that was judged, and tells its guard from its handler's own check", async () => {
  function lastRoute(router, auth) {
    const mcp = guardTools(auth, {
      server: () => new sdk2.McpServer(INFO),
      tools: { approve: { operation: "expense.read" } },
    });
    const listener = sdk2.stateless(() => {
      const server = mcp.server();
      server.registerTool("approve", { inputSchema: z.object({ id: z.string() }) }, async ({ id }, context) =>
        say(await mcp.access(context).caller.authorize("expense.approve", { id })),
      );
      return server;
    });
    router.all("/mcp", mcp.guard, (req, res) => listener(req, res, req.body));
  }
  const { url, issuers, get, openLatest } = withViewer(await startService(frameworks[1], { lastRoute }));
  const client = await connectWithToken(sdk2, `${url}/mcp`, await issuers.login.sign({ sub: "bob" }));
  expect(await call(client, "approve", { id: "e23" })).toBe("forbidden");
  expect((await openLatest()).text).toMatch(
    /^Deniedexpense.read e23.*The refusal is 403 forbidden.*tool approve in POST/,
  );
  await call(client, "approve", { id: "e17" });
  const { rows } = await get("/decisions");
  expect(rows.map((row) => [toText(find(row, "what")[0]), row.attributes.title])).toEqual([
    ["expense.read e23", "tool approve in POST /mcp"],
    ["expense.read e17", "tool approve in POST /mcp"],
    ["expense.approve e17", "caller.authorize in tool approve in POST /mcp"],
  ]);
});
