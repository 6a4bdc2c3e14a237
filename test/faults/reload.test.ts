import { setImmediate as nextTurn } from "node:timers/promises";
import { latestFrameworks } from "../support/frameworks.ts";
import { createWorld, serve } from "./app.ts";

/**
 * Two policies that differ in their issuers' options, trust, groups and rules. Under each, "both" is allowed and
 * "neither" is denied, for different reasons. A request that saw a part of each would get the other answer.
 */
function twoPolicies({ policy }) {
  const side = (own: string, other: string) => ({
    ...policy,
    issuers: { ...policy.issuers, login: { ...policy.issuers.login, claims: { groups: [own] } } },
    trust: [
      {
        issuer: "login",
        attributes: ["identity", "groups"],
        values: { groups: `value.startsWith('group:corp/${own}')` },
      },
    ],
    groups: { [`group:corp/${own}-readers`]: [`group:corp/${own}-staff`] },
    grants: [{ to: [`group:corp/${own}-readers`, `group:corp/${other}-guests`], permissions: ["read"] }],
    forbids: [{ to: [`group:corp/${other}-staff`] }],
  });
  return [side("red", "blue"), side("blue", "red")];
}
const BOTH = { red: ["red-staff"], blue: ["blue-staff"] };
const NEITHER = { red: ["red-guests"], blue: ["blue-guests"] };

describe.each(latestFrameworks)("a reload on $name", (framework) => {
  test("under load, no request sees half of each policy", async () => {
    const world = await createWorld();
    const policies = twoPolicies(world);
    const broken = {
      ...policies[0],
      forbids: [],
      grants: [
        { to: ["anyone"], permissions: ["read"] },
        { to: ["anyone"], permissions: ["raed"] },
      ],
    };
    const versions = new Set();
    const counts = { reloads: 0, rejected: 0 };
    // Reloads fall inside requests too: while the directory is asked, and while the object is loaded.
    const reload = async () => {
      await nextTurn();
      if (++counts.reloads % 5 > 0) return monitor.reload(policies[counts.reloads % 2]);
      try {
        monitor.reload(broken);
      } catch (error) {
        if (error.code === "invalid_policy") counts.rejected++;
      }
    };
    const sometimes =
      (every: number, calls = 0) =>
      () =>
        ++calls % every === 0 ? reload() : nextTurn();
    const [inDirectory, inLoader] = [sometimes(3), sometimes(4)];
    const { monitor, status } = await serve(
      framework,
      {
        policy: policies[0],
        clock: world.clock,
        directory: () => inDirectory().then(() => undefined),
        objects: { doc: (id) => inLoader().then(() => ({ id })) },
      },
      { onDecision: ({ policyVersion }) => versions.add(policyVersion) },
    );

    const client = async (claims: object) => {
      const statuses = new Set();
      let token;
      for (let count = 0; count < 25; count++) {
        // A new token is verified, and an old one comes from the cache.
        if (count % 3 === 0) token = await world.login.sign({ sub: "ann", ...claims });
        statuses.add(await status(token));
      }
      return [...statuses];
    };
    const clients = [BOTH, NEITHER, BOTH, NEITHER, BOTH, NEITHER];

    expect(await Promise.all(clients.map(client))).toEqual([[200], [403], [200], [403], [200], [403]]);
    expect(versions.size).toBe(2);
    expect(counts.reloads).toBeGreaterThan(50);
    expect(counts.rejected).toBe(Math.floor(counts.reloads / 5));
  });

  test("the very next request has the new policy, though its tokens are cached", async () => {
    const { policy, clock, login, east } = await createWorld();
    const { monitor, status } = await serve(framework, { policy, clock });
    const ann = await login.sign({ sub: "ann", groups: ["staff"] });
    const rekeyed = { ...policy.issuers, login: { ...policy.issuers.login, keys: east.keys } };

    for (const [change, expected] of [
      [{ grants: [] }, 403],
      [{ trust: [{ issuer: "login", attributes: ["identity"] }] }, 403],
      [{ trust: [] }, 401],
      [{ issuers: rekeyed }, 401],
      [{ audience: "https://other.example" }, 401],
    ]) {
      monitor.reload(policy);
      expect([await status(ann), await status(ann)]).toEqual([200, 200]);
      monitor.reload({ ...policy, ...change });
      expect([change, await status(ann)]).toEqual([change, expected]);
    }
  });

  test("a broken policy is refused whole, and the old one stays", async () => {
    const { policy, clock, login } = await createWorld();
    const { monitor, status } = await serve(framework, { policy, clock });
    const { policyVersion } = monitor;
    const ann = await login.sign({ sub: "ann", groups: ["staff"] });

    for (const broken of [undefined, {}, { ...policy, grants: [], forbids: [{ when: "object.opne" }] }]) {
      expect(() => monitor.reload(broken)).toThrow(expect.objectContaining({ code: "invalid_policy" }));
      expect([monitor.policyVersion, await status(ann)]).toEqual([policyVersion, 200]);
    }
  });

  test("changing the policy's object is no reload", async () => {
    const { policy, clock, login } = await createWorld();
    const { status } = await serve(framework, { policy, clock });
    policy.grants[0].to.push("authenticated");
    policy.trust[0].attributes.length = 0;
    expect(await status(await login.sign({ sub: "ann" }))).toBe(403);
  });
});
