import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

/** Lists the tools, and tries to deploy each target. It prints what a model would read. */
export async function tryTools(who: string, url: string, token: string, targets: string[]): Promise<void> {
  const client = new Client({ name: "release-agent", version: "1.0.0" });
  const requestInit = { headers: { authorization: `Bearer ${token}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  const { tools } = await client.listTools();
  console.log(`MCP ${who} sees the tools: ${tools.map(({ name }) => name).join(", ")}`);
  for (const target of targets) {
    const { content } = await client.callTool({ name: "deploy", arguments: { target } });
    console.log(`MCP ${who} deploys ${target}: ${(content as { text: string }[])[0]?.text}`);
  }
  await client.close();
}
