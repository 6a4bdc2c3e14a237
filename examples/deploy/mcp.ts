import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import type { Express } from "express";
import type { Auth } from "speaksfor/express";
import { guardTools } from "speaksfor/mcp";
import { z } from "zod";
import { deploy, type Target } from "./app.ts";

const say = (value: unknown) => ({ content: [{ type: "text" as const, text: JSON.stringify(value) }] });

/** The API's operations as MCP tools, at /mcp. */
export function addTools(app: Express, auth: Auth): void {
  const mcp = guardTools(auth, {
    server: () => new McpServer({ name: "deploy", version: "1.0.0" }),
    tools: {
      describe: { operation: "target.read", id: "target" },
      deploy: { operation: "target.deploy", id: "target" },
    },
  });
  const inputSchema = { target: z.string() };

  app.post("/mcp", mcp.guard, async (req, res) => {
    const server = mcp.server();
    server.registerTool("describe", { inputSchema }, (_args, extra) => say(mcp.access(extra).object));
    server.registerTool("deploy", { inputSchema }, (_args, extra) => {
      const { object, caller } = mcp.access<Target>(extra);
      return say(deploy(object, caller.id));
    });
    const transport = new StreamableHTTPServerTransport();
    res.on("close", () => server.close());
    await server.connect(transport);
    await transport.handleRequest(req, res, req.body);
  });
  // With no sessions, there is no stream to open.
  app.get("/mcp", auth.public(), (_req, res) => {
    res.sendStatus(405);
  });
}
