// What a client sees when an issuer's key endpoint fails, rotates its keys or is flooded.
import { once } from "node:events";
import { createServer } from "node:http";
import { createTestClock, createTestIssuer } from "speaksfor/testing";
import { latestFrameworks } from "../support/frameworks.ts";

const MINUTE = 60_000;
const audience = "https://service.example";

describe.each(latestFrameworks)("$name", (framework) => {
  let server;
  const stop = () => {
    server.close().closeAllConnections();
    return once(server, "close");
  };
  afterEach(() => server.listening && stop());

  async function start(timeoutMs = 30_000) {
    const clock = createTestClock();
    const site = { published: [], fetches: 0, fault: undefined };
    server = createServer((request, response) => {
      response.setHeader("connection", "close");
      if (site.fault) return site.fault(response);
      if (request.url !== "/keys") return response.end(JSON.stringify({ issuer, jwks_uri: `${issuer}/keys` }));
      site.fetches++;
      response.end(JSON.stringify({ keys: site.published.flatMap(({ keys }) => keys.keys) }));
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const { port } = server.address();
    const issuer = `http://127.0.0.1:${port}`;
    const newKey = () => createTestIssuer({ issuer, audience, clock });
    const login = await newKey();
    site.published = [login];

    const events = [];
    const policy = {
      version: 1,
      audience,
      issuers: { login: { issuer } },
      trust: [{ issuer: "login", attributes: ["identity"] }],
      types: { doc: { permissions: ["read"] } },
      grants: [{ to: ["authenticated"], permissions: ["read"] }],
    };
    const objects = { doc: (id) => ({ id }) };
    const auth = framework.authorize({ policy, objects, clock, timeoutMs, onEvent: ({ type }) => events.push(type) });
    const { app, router } = framework.create(auth);
    router.get("/docs/:id", auth.guard("doc.read"), framework.handler());
    const url = await framework.listen(app);
    const status = async (token) => {
      const response = await fetch(`${url}/docs/1`, { headers: { authorization: `Bearer ${token}` } });
      await response.text();
      return response.status;
    };
    const sign = (key, claims, header) => key.sign({ sub: "ann", ...claims }, { lifetimeSeconds: 86_400, header });
    const repair = async () => {
      site.fault = undefined;
      if (!server.listening) await once(server.listen(port, "127.0.0.1"), "listening");
    };
    return { clock, site, events, login, newKey, status, sign, repair, token: await sign(login) };
  }

  const FAULTS = [
    ["down", () => stop()],
    ["slow", (site) => Object.assign(site, { fault: () => {} }), 1_000],
    ["answering junk", (site) => Object.assign(site, { fault: (response) => response.end("<html>") })],
  ].map(([name, cause, timeoutMs]) => ({ name, cause, timeoutMs }));

  /** A short timeout can also catch a healthy endpoint on a busy machine; the next try is two seconds later. */
  async function eventually({ status, clock, token }) {
    for (let tries = 0; tries < 5; tries++) {
      if ((await status(token)) === 200) return 200;
      clock.advance(2_000);
    }
    return status(token);
  }

  test.each(FAULTS)("cold and $name: 503, and recovery within seconds", async ({ cause, timeoutMs }) => {
    const world = await start(timeoutMs);
    await cause(world.site);
    expect(await world.status(world.token)).toBe(503);
    expect(world.events).toEqual(["keys_unavailable"]);
    await world.repair();
    expect(await eventually(world)).toBe(200);
  });

  test.each(FAULTS)("warm and $name: the last good keys serve for an hour", async ({ cause, timeoutMs }) => {
    const world = await start(timeoutMs);
    const { clock, status, token, events } = world;
    expect(await eventually(world)).toBe(200);
    await cause(world.site);
    clock.advance(60 * MINUTE - 1);
    expect([await status(token), await status(await world.sign(world.login))]).toEqual([200, 200]);
    expect(events.at(-1)).toBe("keys_stale");
    clock.advance(1);
    expect(await status(token)).toBe(503);
  });

  test("a new key works at once, and ends the cached tokens of the key that it replaced", async () => {
    const { site, newKey, status, sign, token, events } = await start();
    expect([await status(token), await status(token)]).toEqual([200, 200]);
    site.published = [await newKey()];
    expect([await status(await sign(site.published[0])), await status(token)]).toEqual([200, 401]);
    expect(events).toEqual(["keys_changed"]);
  });

  test("a cached token of a removed key stops within five minutes, though nothing else asks", async () => {
    const { site, clock, status, token } = await start();
    expect(await status(token)).toBe(200);
    site.published = [];
    clock.advance(5 * MINUTE);
    expect(await status(token)).toBe(401);
  });

  test("unknown kids cause one fetch a cooldown, and unknown issuers none", async () => {
    const { site, clock, login, status, sign, token } = await start();
    const flood = async (make) =>
      new Set(await Promise.all(Array.from({ length: 20 }, async (_, index) => status(await make(index)))));
    expect(await flood((index) => sign(login, { iss: `${login.issuer}/${index}` }))).toEqual(new Set([401]));
    expect(site.fetches).toBe(0);
    await status(token);
    for (const [pause, fetches] of [
      [0, 2],
      [9_999, 2],
      [1, 3],
    ]) {
      clock.advance(pause);
      expect(await flood((index) => sign(login, {}, { kid: `k${index}` }))).toEqual(new Set([401]));
      expect(site.fetches).toBe(fetches);
    }
    expect(await status(token)).toBe(200);
  });
});
