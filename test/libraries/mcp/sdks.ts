// Both generations of the official SDK, with the few ways in which they differ.
import * as client2 from "@modelcontextprotocol/client";
import { NodeStreamableHTTPServerTransport, toNodeHandler } from "@modelcontextprotocol/node";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import * as server2 from "@modelcontextprotocol/server";

export const INFO = { name: "test", version: "1.0.0" };

const perRequest = (Transport) => (build) => async (req, res, body) => {
  const transport = new Transport({ enableJsonResponse: true });
  await build().connect(transport);
  await transport.handleRequest(req, res, body);
};

export const sdk1 = {
  name: "SDK 1",
  McpServer,
  ServerTransport: StreamableHTTPServerTransport,
  /** Node's listener, with a new server from `build` for each request. */
  stateless: perRequest(StreamableHTTPServerTransport),
  newClient: () => new Client(INFO),
  ClientTransport: StreamableHTTPClientTransport,
};

export const sdk2 = {
  name: "SDK 2",
  McpServer: server2.McpServer,
  ServerTransport: NodeStreamableHTTPServerTransport,
  stateless: perRequest(NodeStreamableHTTPServerTransport),
  newClient: () => new client2.Client(INFO),
  ClientTransport: client2.StreamableHTTPClientTransport,
};

/** This revision of the protocol has neither sessions nor batches. */
export const sdk2Modern = {
  ...sdk2,
  name: "SDK 2, revision 2026-07-28",
  stateless: (build) => toNodeHandler(server2.createMcpHandler(build)),
  newClient: () => new client2.Client(INFO, { versionNegotiation: { mode: { pin: "2026-07-28" } } }),
};

export const sdks = [sdk1, sdk2, sdk2Modern];

const clients = [];
afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));

export async function connect(sdk, transport) {
  const client = sdk.newClient();
  clients.push(client);
  await client.connect(transport);
  return client;
}

export const connectWithToken = (sdk, url, token) =>
  connect(
    sdk,
    new sdk.ClientTransport(new URL(url), { requestInit: { headers: { authorization: `Bearer ${token}` } } }),
  );

export const say = (value) => ({ content: [{ type: "text", text: JSON.stringify(value) }] });

/** What a tool said, or the code of its refusal, or the text of another error. */
export function outcome({ isError, content: [{ text }] }) {
  if (!isError) return JSON.parse(text);
  return text.startsWith("{") ? JSON.parse(text).code : text;
}

export const call = async (client, name, args) => outcome(await client.callTool({ name, arguments: args }));
export const list = async (client) => (await client.listTools()).tools.map(({ name }) => name);
