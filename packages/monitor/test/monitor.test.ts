import { inspect as show } from "node:util";
import { jest } from "@jest/globals";
import { getRuntime } from "@speaksfor/monitor/runtime";
import { createMonitor, mergeContexts } from "speaksfor";
import { inspect, issuers, policyOf, row, says, vouches, world } from "../../../test/support/world.ts";

const code = (wanted, message = "") =>
  expect.objectContaining({ code: wanted, message: expect.stringContaining(message) });
const LOGIN = { issuer: "login", attributes: ["identity", "groups"] };
const annReads = { grants: [{ to: ["corp/ann"], permissions: ["read"] }] };

describe("mistakes in the program", () => {
  test.each([
    [{ object: {} }, 'did you mean "objects"'],
    [{ objects: { dco: () => null } }, 'did you mean "doc"'],
    [{ objects: { doc: {} } }, "objects.doc must be a function"],
    [{ claimSources: { rh: () => null } }, 'unknown issuer "rh"'],
    [{ directory: Promise.resolve() }, "await openDirectory"],
    [{ limits: { token: 3 } }, 'did you mean "tokens"'],
    [{ limits: { tokens: Number.NaN } }, "limits.tokens must be a whole number"],
    [{ timeoutMs: 0 }, "timeoutMs must be a whole number"],
    [{ policy: Promise.resolve() }, "await loadPolicy"],
  ])("%#: in the options", (options, message) => {
    expect(() => createMonitor({ policy: policyOf(), ...options })).toThrow(code("invalid_argument", message));
  });

  test.each([
    [{ token: "x" }, "invalid_argument", 'did you mean "tokens"'],
    [{ tokens: "x" }, "invalid_request", "a list"],
    [{ identity: null }, "invalid_request", "must be text"],
    [{ identity: "" }, "invalid_token", ""],
    [{ principal: { id: "ann" } }, "invalid_argument", "a full name"],
    [{ principal: { id: "copr/ann" } }, "invalid_argument", 'did you mean "corp"'],
    [{ principal: { id: "corp/ann", groups: ["temps"] } }, "invalid_argument", "full names"],
    [{ principal: { id: "corp/ann", group: [] } }, "invalid_argument", 'did you mean "groups"'],
  ])("in the credentials: %j", async (credentials, wanted, message) => {
    await expect(world().monitor.caller(credentials)).rejects.toEqual(code(wanted, message));
  });

  test("in a question", async () => {
    const ann = await world(annReads).as("ann");
    expect(() => ann.can("doc.raed", row())).toThrow(code("unknown_operation", 'did you mean "doc.read"'));
    expect(() => ann.hasRole("doc.editer", row())).toThrow(code("unknown_operation", 'did you mean "doc.editor"'));
    expect(() => ann.can("note.read", Promise.resolve({}))).toThrow(code("invalid_object", "await it first"));
    expect(() => ann.can("note.read", undefined)).toThrow(code("invalid_object", "undefined"));
    const request = Promise.resolve({});
    for (const ask of ["can", "explain"])
      expect(() => ann[ask]("note.read", {}, request)).toThrow(code("invalid_argument", "await it"));
    expect(() => ann.filter("note.read", request)).toThrow(code("invalid_argument", "await it"));
    expect(() => ann.operations("note", null)).toThrow(code("invalid_object", "null"));
  });

  test("a loader whose rows have no id cannot slip past a forbid that names one", async () => {
    const objects = { note: (id) => (id === "gone" ? null : { [id]: "n1" }) };
    const load = getRuntime(world({ forbids: [{ type: "note", object: "n1" }] }, { objects }).monitor).loader("note");
    expect([await load("id"), await load("gone")]).toEqual([{ id: "n1" }, null]);
    await expect(load("_id")).rejects.toEqual(code("invalid_object", 'no "id"'));
  });
});

describe("the cache", () => {
  test("gives the same caller for the same tokens, and compares them whole", async () => {
    const { monitor } = world(annReads);
    const [ann, bob] = [await says("login", "ann"), await says("login", "bob")];
    const caller = await monitor.caller({ identity: ann });
    expect(getRuntime(monitor).resolve({ identity: ann })).toBe(caller);
    const spliced = `${bob.slice(0, bob.lastIndexOf("."))}${ann.slice(ann.lastIndexOf("."))}`;
    await expect(monitor.caller({ identity: spliced })).rejects.toEqual(code("invalid_token"));
    expect((await monitor.caller({ tokens: [ann] })).id).toBeUndefined();
  });

  test("when full, keeps its entries against tokens that come once, and takes one that comes again", async () => {
    const { monitor } = world({}, { cacheSize: 1 });
    const [ann, bob, cy] = await Promise.all(["ann", "bob", "cy"].map((sub) => says("login", sub)));
    const callers = new Set();
    const isCached = async (identity) => {
      const caller = await monitor.caller({ identity });
      return callers.size === callers.add(caller).size;
    };
    const seen = [];
    for (const identity of [ann, bob, cy, ann, cy, cy, ann]) seen.push(await isCached(identity));
    expect(seen).toEqual([false, false, false, true, false, true, false]);
  });

  test("keeps principals apart, and prefers an identity token", async () => {
    const { monitor } = world();
    expect((await monitor.caller()).id).toBeUndefined();
    for (const id of ["corp/a", "corp/b"]) expect((await monitor.caller({ principal: { id } })).id).toBe(id);
    expect((await monitor.caller()).id).toBeUndefined();
    expect((await monitor.caller({ identity: await says("login", "ann"), principal: { id: "corp/a" } })).id).toBe(
      "corp/ann",
    );
  });

  test("cannot be changed through a caller, or through the policy's object", async () => {
    const policy = policyOf({ grants: [{ to: ["group:corp/a"], permissions: ["read"], scope: ["acme"] }] });
    const { as } = world({}, { policy });
    policy.grants[0].scope.pop();
    const ann = await as("ann", { groups: ["a"], scope: "x" });
    ann.groups.pop();
    ann.oauthScopes.pop();
    expect(() => Object.assign(ann, { id: "corp/boss" })).toThrow();
    expect([ann.groups, ann.oauthScopes, ann.can("doc.read", row({ org: "zeta" }))]).toEqual([
      ["group:corp/a"],
      ["x"],
      false,
    ]);
  });

  test("ends with a reload; a broken policy leaves the old one in force", async () => {
    const { monitor, events } = world(annReads);
    const identity = await says("login", "ann");
    const [before, context, version] = [
      await monitor.caller({ identity }),
      await monitor.context({ identity }),
      monitor.policyVersion,
    ];
    expect(() => monitor.reload(policyOf({ forbid: [] }))).toThrow(code("invalid_policy"));
    expect([monitor.policyVersion, getRuntime(monitor).isCurrent(before)]).toEqual([version, true]);
    monitor.reload(policyOf());
    expect(getRuntime(monitor).isCurrent(before)).toBe(false);
    expect((await monitor.caller({ identity })).can("doc.read", row())).toBe(false);
    expect((await monitor.trust(context)).can("doc.read", row())).toBe(false);
    expect(events).toMatchObject([{ type: "policy_reloaded", policyVersion: expect.not.stringMatching(version) }]);
  });
});

describe("security contexts", () => {
  const { monitor, clock } = world({ trust: [LOGIN, { issuer: "hr", attributes: ["limit"], delegate: 1 }] });

  test("merge by union: a link in one vouches for a token in another", async () => {
    const identity = await says("login", "ann");
    const first = await monitor.context({ identity, tokens: [await says("east", "ann", { limit: 5 })] });
    const second = await monitor.context({ tokens: [await vouches("hr", "east", { attributes: ["limit"] })] });
    expect(first.tokens.map(({ status }) => status)).toEqual(["valid", "dropped"]);
    expect((await monitor.trust(await mergeContexts(second, first, first))).attributes).toEqual({ limit: 5 });
    expect(show([first, await monitor.trust(first)], { depth: 20, getters: true, showHidden: true })).not.toContain(
      identity.slice(-20),
    );
  });

  test("of two callers, or two monitors, do not merge; nor is a made-up one trusted", async () => {
    const of = async (sub, by = monitor) => by.context({ identity: await says("login", sub) });
    await expect(mergeContexts(await of("ann"), await of("bob"))).rejects.toEqual(
      code("invalid_argument", "more than one caller"),
    );
    await expect(monitor.trust(await of("ann", world().monitor))).rejects.toEqual(
      code("invalid_argument", "another monitor"),
    );
    await expect(monitor.trust({ tokens: [] })).rejects.toEqual(code("invalid_argument"));
  });

  test("do not outlive their tokens", async () => {
    const context = await monitor.context({ identity: await says("login", "ann") });
    clock.advance(4_000_000);
    await expect(monitor.trust(context)).rejects.toEqual(code("invalid_token"));
  });
});

describe("the app's directory (N5)", () => {
  test("is asked on each request, and not about a caller who is anonymous or not trusted", async () => {
    const directory = jest.fn(() => undefined);
    const { caller } = world({}, { directory });
    const ann = await says("login", "ann", { groups: ["a"] });
    await Promise.all([caller(), expect(caller(says("hr", "ann"))).rejects.toEqual(code("invalid_token"))]);
    await caller(ann);
    await caller(ann);
    expect(directory.mock.calls).toEqual(Array(2).fill([{ id: "corp/ann", groups: ["group:corp/a"] }]));
  });

  test("its groups can make claims trusted, and it then hears of the groups that those bring", async () => {
    const staff = ["group:corp/staff"];
    const directory = ({ id, groups }) =>
      id === "corp/ann"
        ? { groups: staff, assignments: groups.includes("group:corp/a") ? [{ role: "viewer" }] : [] }
        : null;
    const { as } = world({ trust: [{ ...LOGIN, principals: staff }] }, { directory });
    expect((await as("ann", { groups: ["a"] })).can("doc.read", row())).toBe(true);
    await expect(as("bob", { groups: ["staff"] })).rejects.toEqual(code("invalid_token"));
  });

  test("its attributes replace those of tokens, and are settled unless unreadable", async () => {
    const trust = [
      { ...LOGIN, attributes: ["identity", "limit", "regions", "employeeId"] },
      { issuer: "hr", attributes: ["limit"] },
    ];
    const directory = () => ({ attributes: { limit: 1, regions: null, suspended: "perhaps", employeeId: undefined } });
    const ann = await world({ trust }, { directory }).as("ann", { limit: 9, regions: ["eu"], employeeId: "E7" });
    expect([ann.attributes, inspect(ann).unsettled]).toEqual([{ limit: 1, employeeId: "E7" }, ["suspended"]]);
  });

  test("speaks for the members of a restriction too", async () => {
    const directory = ({ id }) => ({ assignments: [{ role: id === "corp/ann" ? "editor" : "viewer" }] });
    const ann = await world({}, { directory }).as("ann", { act: { sub: "bot" } });
    expect(ann.operations("doc", row())).toEqual(["read"]);
  });

  test.each([
    [{ grants: {} }, "grants must be a list"],
    [{ groups: ["temps"] }, "full names"],
    [{ groups: ["group:copr/temps"] }, 'did you mean "corp"'],
    [{ roles: [] }, '"roles"'],
  ])("a bad answer is an error: %j", async (answer, message) => {
    await expect(world({}, { directory: () => answer }).as("ann")).rejects.toEqual(code("invalid_argument", message));
  });
});

describe("claim sources", () => {
  const parts = {
    issuers: { hr: { ...issuers.hr.policy, namespace: "corp", about: "employeeId" } },
    trust: [
      { ...LOGIN, attributes: ["identity", "employeeId"] },
      { issuer: "partner", attributes: ["identity", "employeeId"] },
      { issuer: "hr", attributes: ["limit"] },
    ],
  };
  const employee = { employeeId: "E7" };

  test("share a fetch, keep the answer until it expires, and prune it like any token", async () => {
    const hr = jest.fn((sub) =>
      says("hr", sub, { limit: hr.mock.calls.length, groups: ["a"] }, { lifetimeSeconds: 60 * hr.mock.calls.length }),
    );
    const { as, caller, clock } = world(parts, { claimSources: { hr } });
    const [ann] = await Promise.all([as("ann", employee), as("ann", employee)]);
    expect([ann.attributes.limit, ann.groups]).toEqual([1, []]);
    const identity = await says("login", "ann", employee);
    expect((await caller(identity)).attributes.limit).toBe(1);
    clock.advance(65_000);
    expect((await caller(identity)).attributes.limit).toBe(2);
    await Promise.all([as("bob"), caller(), caller(says("partner", "pat", { employeeId: "E8" }))]);
    expect(hr.mock.calls.map(([sub]) => sub)).toEqual(["E7", "E7"]);
  });

  test("one that hangs is aborted, leaves the caller incomplete, and is asked again", async () => {
    const hr = jest.fn(() => (hr.mock.calls.length === 1 ? new Promise(() => {}) : undefined));
    const { caller, events } = world(parts, { claimSources: { hr }, timeoutMs: 20 });
    const identity = await says("login", "ann", employee);
    expect(inspect(await caller(identity))).toMatchObject({ incomplete: true, unsettled: ["limit"] });
    expect([hr.mock.calls[0][1].signal.aborted, events]).toMatchObject([true, [{ type: "claim_source_failed" }]]);
    expect(inspect(await caller(identity))).toMatchObject({ incomplete: false, unsettled: ["limit"] });
  });
});
