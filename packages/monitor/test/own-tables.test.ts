import { anyOf, createMonitor, restrict } from "speaksfor";
import { createTestClock } from "speaksfor/testing";
import { world } from "../../../test/support/world.ts";

const types = {
  doc: {
    attributes: { org: "string", team: "string", owner: "principal", locked: "boolean" },
    scope: ["org", "team"],
    permissions: ["read", "write"],
    roles: { viewer: { permissions: ["read"] }, editor: { includes: ["viewer"], permissions: ["write"] } },
  },
};
const base = { version: 1, namespaces: ["app"], types };
const plan = { id: "7", org: "acme", team: "eng", owner: "app/olga", locked: false };
const mistake = (text) => expect.objectContaining({ code: "invalid_argument", message: expect.stringContaining(text) });

describe("who, with a directory that can be listed", () => {
  const SHARES = [
    ["app/ann", { role: "editor", type: "doc", object: "7" }],
    ["app/bob", { role: "viewer", type: "doc", scope: ["acme"] }],
    ["group:app/eng", { role: "editor", type: "doc", scope: ["acme", "eng"] }],
    ["app/gus", { role: "editor", type: "doc", scope: ["globex"] }],
  ];
  const MEMBERS = [
    ["group:app/eng", "app/cy"],
    ["group:app/eng", "group:app/interns"],
    ["group:app/interns", "app/di"],
    ["group:app/admins", "app/root"],
  ];
  class Tables {
    #shares = SHARES;
    lookup({ id }) {
      const names = new Set([id]);
      for (const name of names) for (const [group, member] of MEMBERS) if (member === name) names.add(group);
      const assignments = this.#shares.filter(([to]) => names.has(to)).map(([, rule]) => rule);
      return { groups: [...names].slice(1), assignments };
    }
    async holders({ type, id, scope }) {
      const isHere = (rule) => (rule.object ?? id) === id && (rule.scope ?? []).every((part, i) => part === scope[i]);
      return this.#shares.filter(([, rule]) => rule.type === type && isHere(rule)).map(([to]) => to);
    }
    members(groups) {
      return MEMBERS.filter(([group]) => groups.includes(group)).map(([, member]) => member);
    }
  }
  const policy = {
    ...base,
    grants: [{ to: ["group:app/admins"], permissions: ["write"] }],
    forbids: [{ to: ["group:app/interns"], permissions: ["write"] }],
  };
  const who = (directory) => createMonitor({ policy, directory, onEvent() {} }).who("doc.write", plan);
  const people = (entries) => entries.map(({ name }) => name).filter((name) => name.startsWith("app/"));
  const hasGap = ({ gaps }) => gaps.some(({ kind }) => kind === "directory");

  test("finds holders and the members of groups, and puts each to the decision", async () => {
    const page = await who(new Tables());
    expect([people(page.allowed), people(page.denied), hasGap(page)]).toEqual([
      ["app/ann", "app/cy", "app/root"],
      ["app/di"],
      false,
    ]);
  });

  test("a function alone finds nobody, and says so", async () => {
    const page = await who((question) => new Tables().lookup(question));
    expect([people(page.allowed), hasGap(page)]).toEqual([[], true]);
  });

  test.each(["holders", "members"])("a fault in %s is no shorter list", async (method) => {
    const giving = (answer) => who(Object.assign(new Tables(), { [method]: answer }));
    await expect(giving(() => Promise.reject(new Error("down")))).rejects.toMatchObject({ code: "unavailable" });
    for (const answer of [undefined, "app/ann", ["ann"], [{ id: "app/ann" }], ["anyone"], new Array(1)]) {
      await expect(giving(() => answer)).rejects.toEqual(mistake(`directory.${method} must be a list of full names`));
    }
    await expect(giving(() => ["ap/ann"])).rejects.toEqual(mistake('"ap"'));
  });

  test("needs all three functions", () => {
    expect(() => who({ lookup() {}, holders() {} })).toThrow(mistake("directory.members"));
    expect(() => who(Promise.resolve())).toThrow(mistake("await openDirectory()"));
  });
});

describe("canAssign and canGrant", () => {
  const clock = createTestClock();
  const inHours = (hours) => new Date(clock() + hours * 3_600_000);
  const acme = { type: "doc", scope: ["acme"] };
  const holding = (answer, parts = {}) =>
    createMonitor({ policy: { ...base, ...parts }, clock, directory: () => answer }).caller({
      principal: { id: "app/ann" },
    });
  const editor = { assignments: [{ role: "editor", ...acme }] };

  test.each([
    [acme, true],
    [{ type: "doc", scope: ["acme", "eng"] }, true],
    [{ ...acme, object: 7 }, true],
    [{ type: "doc", object: "7" }, false],
    [{ type: "doc", scope: ["globex"] }, false],
    [{}, false],
  ])("an editor of acme, in %j: %s", async (place, expected) => {
    const ann = await holding(editor);
    expect(ann.canAssign({ role: "viewer", ...place })).toBe(expected);
    expect(ann.canGrant({ permissions: ["read", "write"], ...place })).toBe(expected);
  });

  test("every permission is needed, and permissions do not stand in for a role", async () => {
    const viewer = await holding({ assignments: [{ role: "viewer", ...acme }] });
    expect(viewer.canGrant({ permissions: ["read", "write"], ...acme })).toBe(false);
    expect(viewer.canAssign({ role: "editor", ...acme })).toBe(false);
    const reader = await holding({ grants: [{ permissions: ["read"], ...acme }] });
    expect(reader.canGrant({ permissions: ["read"], ...acme })).toBe(true);
    expect(reader.canAssign({ role: "viewer", ...acme })).toBe(false);
  });

  test("nothing is handed out for longer than it is held", async () => {
    const until = (hours) => holding({ assignments: [{ role: "editor", ...acme, expiresAt: inHours(hours) }] });
    const ask = (ann, expiresAt) => ann.canAssign({ role: "editor", ...acme, expiresAt });
    const ann = await until(2);
    expect([inHours(2), inHours(3), undefined].map((time) => ask(ann, time))).toEqual([true, false, false]);
    expect(ask(await until(-1), inHours(-2))).toBe(false);
  });

  test("a condition on the object is no holding, and a forbid counts unless it binds everybody", async () => {
    const write = { permissions: ["write"], ...acme };
    const owner = await holding({ grants: [{ ...write, when: "object.owner == principal.id" }] });
    const forbidding = (forbid) => holding(editor, { forbids: [{ ...write, ...forbid }] });
    const callers = [
      owner,
      await forbidding({ to: ["app/ann"], object: "7" }),
      await forbidding({ when: "object.locked" }),
    ];
    expect(callers.map((caller) => caller.canGrant(write))).toEqual([false, false, true]);
  });

  test("a role that is held in part of the place lifts a forbid there", async () => {
    const [write, eng] = [
      { permissions: ["write"], ...acme },
      { type: "doc", scope: ["acme", "eng"] },
    ];
    const forbids = [{ ...write, ...eng, except: ["role:viewer"] }];
    const ask = async (assignments) => (await holding({ grants: [write], assignments }, { forbids })).canGrant(write);
    expect([await ask([]), await ask([{ role: "viewer", ...eng }])]).toEqual([false, true]);
  });

  test("an expired caller hands out nothing, and a restricted one only what both hold", async () => {
    const made = world({ grants: [{ to: ["corp/ann"], permissions: ["read"] }] });
    const [ann, bob] = [await made.as("ann"), await made.as("bob")];
    const ask = (caller) => caller.canGrant({ permissions: ["read"], type: "doc" });
    expect([ann, bob, anyOf(bob, ann), restrict(ann, bob)].map(ask)).toEqual([true, false, true, false]);
    made.clock.set(ann.expiresAt.getTime());
    expect(ask(ann)).toBe(false);
  });

  test.each([
    [{ role: "edtor", ...acme }, 'did you mean "editor"'],
    [{ role: "editor", type: "doc", scope: undefined }, "scope"],
    [{ role: "editor", type: "doc", scopes: ["acme"] }, "scopes"],
    [{ role: "editor", ...acme, when: "true" }, "condition"],
    [{ role: "editor", ...acme, expiresAt: 5 }, "expiresAt"],
    ["editor", "takes a rule"],
  ])("%j is a mistake", async (rule, text) => {
    const ann = await holding(editor);
    expect(() => ann.canAssign(rule)).toThrow(mistake(text));
  });
});
