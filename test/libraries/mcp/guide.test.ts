// The program of docs/guide/mcp.md, with the app's own module that it imports.
import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createTestIssuer } from "speaksfor/testing";
import { readPage } from "../../docs/pages.ts";
import { listen } from "../../support/frameworks.ts";
import { call, connectWithToken, list, sdks } from "./sdks.ts";

const audience = "https://shop.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const policy = {
  version: 1,
  audience,
  issuers: { login: login.policy },
  trust: [{ issuer: "login", attributes: ["identity"] }],
  request: { amount: "number" },
  types: { order: { permissions: ["refund"] } },
  grants: [{ to: ["login/ann"], permissions: ["refund"], when: "request.amount <= 100" }],
};

const folder = realpathSync(mkdtempSync(join(tmpdir(), "speaksfor-mcp-")));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
symlinkSync(fileURLToPath(new URL("../node_modules", import.meta.url)), join(folder, "node_modules"), "junction");
const files = {
  "package.json": '{ "type": "module" }',
  "shop.ts": readPage("docs/guide/mcp.md").blocks[0].code,
  "orders.ts": `export const policy = ${JSON.stringify(policy)};
    export const findOrder = (id) => ({ id });
    export const refund = ({ id }, amount, by) => JSON.stringify([id, amount, by]);`,
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
const { app } = await import(join(folder, "shop.ts"));
const url = `${await listen(app)}/mcp`;

test.each(sdks)("the guide's server answers a client of $name", async (sdk) => {
  const as = async (sub) => connectWithToken(sdk, url, await login.sign({ sub, scope: "refunds" }));
  const ann = await as("ann");
  expect(await call(ann, "refund", { id: "7", amount: 20 })).toEqual(["7", 20, "login/ann"]);
  expect(await call(ann, "refund", { id: "7", amount: 200 })).toBe("forbidden");
  expect(await list(await as("bob"))).toEqual([]);
});

test("its 401 points to the metadata", async () => {
  const { status, headers } = await fetch(url);
  expect([status, headers.get("www-authenticate")]).toEqual([401, expect.stringContaining("resource_metadata=")]);
});
