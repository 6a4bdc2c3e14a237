// Adopted policy and revocations, where they meet the cache and the claim sources.
import { once } from "node:events";
import { createServer } from "node:http";
import { jest } from "@jest/globals";
import { openDirectory } from "speaksfor/sql";
import { useDatabase } from "../../../test/directory/support.ts";
import { databases } from "../../../test/support/databases.ts";
import { carries, issuers, link, START, says, vouches, world } from "../../../test/support/world.ts";

const trust = [
  { issuer: "login", attributes: ["identity"] },
  { issuer: "hr", attributes: ["limit", "regions"], delegate: 2 },
];
const LIMIT = { attributes: ["limit"] };

const scratch = useDatabase(databases[0]);
const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((directory) => directory.close())));

async function stored(options = {}, parts = {}) {
  const directory = await openDirectory(scratch.url);
  opened.push(directory);
  return { directory, ...world({ trust, ...parts }, { directory, timeoutMs: 30_000, ...options }) };
}

describe("an adopted link", () => {
  test("ends only the callers that it vouches for, through any chain", async () => {
    const { directory, as } = await stored();
    await directory.adopt([
      await carries("hr", { trust: [link("east", { ...LIMIT, delegate: 1 })] }, { lifetimeSeconds: 60 }),
      await vouches("east", "plant", LIMIT),
    ]);
    const [ann, bob] = [await as("ann", {}, says("plant", "ann", { limit: 5 })), await as("bob")];
    expect([ann.attributes, ann.expiresAt.getTime()]).toEqual([{ limit: 5 }, START + 65_000]);
    expect(bob.expiresAt.getTime()).toBeGreaterThan(START + 65_000);
  });

  test("vouches for what a claim source gives", async () => {
    const { directory, as } = await stored({ claimSources: { hr: (sub) => says("east", sub, { limit: 5 }) } });
    expect((await as("ann")).attributes).toEqual({});
    await directory.adopt([await vouches("hr", "east", LIMIT)]);
    expect((await as("ann")).attributes).toEqual({ limit: 5 });
  });

  test("counts toward conditionWork where it is used", async () => {
    const { directory, as } = await stored({ limits: { conditionWork: 1000 } });
    const regions = Array.from({ length: 100 }, (_, index) => `r${index}`);
    await directory.adopt([
      await vouches("hr", "east", { attributes: ["regions"], values: { regions: "value != 'x'" } }),
    ]);
    expect((await as("ann", {}, says("hr", "ann", { regions }))).attributes).toEqual({ regions });
    await expect(as("ann", {}, says("east", "ann", { regions }))).rejects.toMatchObject({ code: "invalid_request" });
  });

  test("counts again once its issuer's keys are back", async () => {
    await (await stored()).directory.adopt([await vouches("hr", "east", LIMIT)]);
    let status = 500;
    const server = createServer((_request, response) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(issuers.hr.keys)),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    try {
      const hr = { issuer: issuers.hr.issuer, namespace: "corp", jwksUri: `http://127.0.0.1:${server.address().port}` };
      const { caller, clock } = await stored({}, { issuers: { hr } });
      const tokens = [says("login", "ann"), says("east", "ann", { limit: 5 })];
      expect((await caller(...tokens)).attributes).toEqual({});
      status = 200;
      clock.advance(120_000);
      expect((await caller(...tokens)).attributes).toEqual({ limit: 5 });
    } finally {
      server.closeAllConnections();
      server.close();
    }
  });
});

test("a fetched token that is revoked is replaced within the request, once", async () => {
  const hr = jest.fn((sub) =>
    says("hr", sub, { limit: hr.mock.calls.length, jti: `t${Math.min(hr.mock.calls.length, 2)}` }),
  );
  const { directory, as } = await stored({ claimSources: { hr } });
  expect((await as("ann")).attributes).toEqual({ limit: 1 });
  await directory.revoke({ iss: issuers.hr.issuer, jti: "t1" });
  expect((await as("ann")).attributes).toEqual({ limit: 2 });
  await directory.revoke({ iss: issuers.hr.issuer, jti: "t2" });
  expect([(await as("ann")).attributes, hr.mock.calls.length]).toEqual([{}, 3]);
});
