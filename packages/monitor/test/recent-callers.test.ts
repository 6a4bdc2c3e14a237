// A caller that rests on a principal or a `directory` function serves again only while the app says the same.
import fc from "fast-check";
import { policyOf, row, START, says, world } from "../../../test/support/world.ts";

const ANN = { id: "corp/ann" };
const editor = () => ({ role: "editor", type: "doc", scope: ["acme"] });

function withTable(answer, parts = {}, options = {}) {
  const asked = [];
  const directory = (question) => {
    asked.push(question);
    return answer(question);
  };
  return { ...world(parts, { directory, ...options }), asked };
}

test.each([
  ["a session", async () => ({ principal: { ...ANN } })],
  ["a token", async () => ({ identity: await says("login", "ann") })],
])("with %s, the directory is asked once for each request, and a change counts at once", async (_, make) => {
  const rows = [editor()];
  const { monitor, asked } = withTable(async () => ({ assignments: rows }));
  const credentials = await make();
  const first = await monitor.caller(credentials);
  expect(await monitor.caller(credentials)).toBe(first);
  rows[0].scope[0] = "zeta";
  const moved = await monitor.caller(credentials);
  expect([first, moved].map((caller) => caller.can("doc.write", row()))).toEqual([true, false]);
  expect(moved.can("doc.write", row({ org: "zeta" }))).toBe(true);
  expect(asked).toEqual(Array(3).fill({ id: "corp/ann", groups: [] }));
});

test("a directory that fails is not answered for by its last answer", async () => {
  let isDown = false;
  const { monitor } = withTable(() => (isDown ? Promise.reject(new Error("down")) : { assignments: [editor()] }));
  await monitor.caller({ principal: ANN });
  isDown = true;
  await expect(monitor.caller({ principal: ANN })).rejects.toMatchObject({ code: "unavailable" });
});

test("rows behind getters are read each time, and a row expires though it stays the same", async () => {
  let role = "editor";
  class Membership {
    get role() {
      return role;
    }
    get expiresAt() {
      return new Date(START + 1000);
    }
  }
  const { monitor, clock } = withTable(() => ({ assignments: [new Membership()] }));
  const may = async (operation) => (await monitor.caller({ principal: ANN })).can(operation, row());
  expect(await may("doc.write")).toBe(true);
  role = "viewer";
  expect([await may("doc.write"), await may("doc.read")]).toEqual([false, true]);
  clock.advance(2000);
  expect(await may("doc.read")).toBe(false);
});

test("a reload and a token's expiry end a caller whose rows are the same", async () => {
  const { monitor, clock } = withTable(() => ({ assignments: [editor()] }));
  const identity = await says("login", "ann");
  expect((await monitor.caller({ identity })).can("doc.write", row())).toBe(true);
  monitor.reload(policyOf({ forbids: [{ permissions: ["write"] }] }));
  expect((await monitor.caller({ identity })).can("doc.write", row())).toBe(false);
  clock.advance(86_400_000);
  await expect(monitor.caller({ identity })).rejects.toMatchObject({ code: "invalid_token" });
});

test("what the directory says of an actor counts at once too", async () => {
  const table = { "corp/ann": [editor()], "corp/bot": [editor()] };
  const { monitor } = withTable(({ id }) => ({ assignments: table[id] }));
  const identity = await says("login", "ann", { act: { sub: "bot" } });
  expect((await monitor.caller({ identity })).can("doc.write", row())).toBe(true);
  table["corp/bot"] = [];
  expect((await monitor.caller({ identity })).can("doc.write", row())).toBe(false);
});

test("compiled conditions count toward the bound on what is kept", async () => {
  const when = Array.from({ length: 40 }, (_, index) => `object.amount != ${index}`).join(" && ");
  const isKept = async (count) => {
    const { monitor } = withTable(() => ({ assignments: Array(count).fill({ ...editor(), when }) }));
    const first = await monitor.caller({ principal: ANN });
    expect(first.can("doc.write", row())).toBe(true);
    return first === (await monitor.caller({ principal: ANN }));
  };
  expect([await isKept(10), await isKept(1000)]).toEqual([true, false]);
});

test("whatever the app changes in place, the answers are those of a monitor with no cache", async () => {
  const parts = {
    groups: { "group:corp/all": ["group:corp/b"] },
    trust: [
      { issuer: "login", attributes: ["identity", "groups"] },
      { issuer: "hr", attributes: ["limit"], optional: true },
    ],
    grants: [
      { to: ["group:corp/a"], permissions: ["sign"], type: "doc", when: "principal.limit >= object.amount" },
      { to: ["group:corp/all"], permissions: ["read"], type: "doc" },
    ],
    forbids: [{ permissions: ["write"], when: "'eu' in principal.regions" }],
  };
  const [identity, limit] = [await says("login", "ann"), await says("hr", "ann", { limit: 500 })];
  const toggle = (list, value) => (list.includes(value) ? list.splice(list.indexOf(value), 1) : list.push(value));
  const swap = (object, key, ...values) => {
    object[key] = values[(values.indexOf(object[key]) + 1) % values.length];
  };
  const changes = [
    () => {},
    ({ principal }) => swap(principal, "id", "corp/ann", "corp/bob"),
    ({ principal }) => toggle(principal.groups, "group:corp/a"),
    ({ principal }) => swap(principal.attributes, "limit", 500, "500", 5, null, undefined),
    ({ principal }) => toggle(principal.attributes.regions, "eu"),
    ({ tokens }) => toggle(tokens, limit),
    ({ answer }) => toggle(answer.groups, "group:corp/a"),
    ({ answer }) => toggle(answer.groups, "group:corp/b"),
    ({ answer }) => swap(answer.attributes, "limit", undefined, null, 500, 5),
    ({ answer }) => swap(answer.attributes, "regions", undefined, "eu"),
    ({ answer, assignment }) => toggle(answer.assignments, assignment),
    ({ answer, grant }) => toggle(answer.grants, grant),
    ({ answer, assignment }) => toggle(answer.assignments, assignment) && toggle(answer.grants, assignment),
    ({ assignment }) => swap(assignment, "role", "editor", "viewer", "gone"),
    ({ assignment }) => toggle(assignment.scope, "blue"),
    ({ assignment }) => swap(assignment.scope, 0, "acme", "zeta", null),
    ({ assignment }) => assignment.expiresAt.setTime(2 * START - assignment.expiresAt.getTime()),
    ({ assignment }) =>
      "when" in assignment ? delete assignment.when : Object.assign(assignment, { when: undefined }),
    ({ grant }) => toggle(grant.permissions, "sign"),
  ];
  const describeCaller = (caller) => [
    [caller.id, caller.groups, caller.attributes],
    ["doc.read", "doc.write", "doc.sign"].map((operation) => caller.explain(operation, row())),
  ];
  let reused = 0;
  const steps = fc.array(fc.nat(changes.length - 1), { minLength: 25, maxLength: 25 });
  const property = fc.asyncProperty(steps, fc.boolean(), fc.boolean(), async (order, byToken, hasDirectory) => {
    const assignment = { ...editor(), expiresAt: new Date(START + 1000) };
    const app = {
      principal: { ...ANN, groups: [], attributes: { limit: 500, regions: [] } },
      tokens: [],
      answer: { groups: [], attributes: {}, assignments: [assignment], grants: [] },
      assignment,
      grant: { permissions: ["read"] },
    };
    const [cached, plain] = [100, 0].map((cacheSize) =>
      withTable(() => app.answer, parts, { cacheSize, ...(!hasDirectory && { directory: undefined }) }),
    );
    let last: unknown;
    for (const index of order) {
      changes[index](app);
      const credentials = { ...(byToken ? { identity } : { principal: app.principal }), tokens: app.tokens };
      const caller = await cached.monitor.caller(credentials);
      expect(describeCaller(caller)).toEqual(describeCaller(await plain.monitor.caller(credentials)));
      if (caller === last && hasDirectory) reused++;
      last = caller;
    }
    expect(cached.asked).toEqual(plain.asked);
  });
  await fc.assert(property, { numRuns: 40, seed: 1 });
  expect(reused).toBeGreaterThan(20);
});
