// Seeded: `who` against `can`, for callers who hold real tokens.
import { openDirectory } from "speaksfor/sql";
import { Random } from "../model/generate/random.ts";
import { databases } from "../support/databases.ts";
import { policyOf, row, says, world } from "../support/world.ts";

const RUNS = Number(process.env.SPEAKSFOR_RUNS ?? 1);
const PEOPLE = ["ann", "bob", "cy", "dee"].map((name) => `corp/${name}`);
const GROUPS = ["a", "b", "c"].map((name) => `group:corp/${name}`);
const PERMISSIONS = ["read", "write", "sign"];
const ROLES = ["viewer", "editor", "signer"];
const CONDITIONS = [
  "object.owner == principal.id",
  "object.owner != principal.id",
  "object.locked",
  "object.amount <= principal.limit",
  "has(principal.suspended) && principal.suspended",
  '"group:corp/a" in principal.groups',
  'principal.id == "corp/dee" || object.locked',
];

function generate(random) {
  const selectors = (...more) => random.some([...PEOPLE, ...GROUPS, ...GROUPS, "authenticated", "anyone", ...more], 2);
  const terms = () => ({
    type: "doc",
    ...random.pick([{}, {}, { scope: ["acme"] }, { scope: ["acme", "blue"] }, { object: "d" }]),
    ...(random.chance(0.35) && { when: random.pick(CONDITIONS) }),
  });
  const roles = ROLES.map((role) => `role:${role}`);
  const rules = (toRoles) => ({
    members: random
      .list(0, 4, () => [random.pick(GROUPS), random.pick([...PEOPLE, ...GROUPS])])
      .filter(([a, b]) => a !== b),
    assignments: random.list(0, 3, () => ({ to: selectors(), role: random.pick(ROLES), ...terms() })),
    grants: random.list(0, 3, () => ({
      to: selectors(...toRoles),
      permissions: random.some(PERMISSIONS, 2),
      ...terms(),
    })),
  });
  const { members, ...own } = rules(roles);
  const groups = {};
  for (const [group, member] of members) groups[group] = [...new Set([...(groups[group] ?? []), member])];
  const forbids = random.list(0, 2, () => ({
    to: selectors(),
    permissions: random.some(PERMISSIONS, 2),
    ...terms(),
    ...(random.chance(0.3) && { except: [random.pick([...PEOPLE, ...GROUPS, ...roles, "authenticated"])] }),
  }));
  const trust = [
    { issuer: "login", attributes: random.chance(0.5) ? ["identity", "groups"] : ["identity"] },
    ...random.list(0, 1, () => ({ issuer: "hr", attributes: ["limit", "suspended"], optional: random.chance(0.5) })),
  ];
  return { parts: { ...own, groups, forbids, trust }, stored: rules([]) };
}

/** Everyone, and a stranger, each with several sets of claims. */
const credentials = [];
for (const id of [...PEOPLE, "corp/stranger"]) {
  const sub = id.slice("corp/".length);
  for (const groups of [[], ["a"], ["b", "c"]]) {
    const identity = await says("login", sub, { groups });
    credentials.push({ id, identity });
    for (const claims of [
      { limit: 500, suspended: false },
      { limit: 5, suspended: true },
    ]) {
      credentials.push({ id, identity, tokens: [await says("hr", sub, claims)] });
    }
  }
}

async function wholeAnswer(monitor, operation, object, limit) {
  const listOf = new Map();
  for (let after; ; ) {
    const page = await monitor.who(operation, object, { limit, after });
    for (const list of ["allowed", "maybe", "denied"]) {
      for (const { name } of page[list]) {
        expect(listOf.has(name)).toBe(false);
        listOf.set(name, list);
      }
    }
    after = page.next;
    if (after === undefined) return { listOf, gaps: page.gaps };
  }
}

async function check(monitor, random, seed, seen) {
  const callers = [];
  for (const { id: _id, ...each } of credentials) callers.push(await monitor.caller(each));
  const anonymous = await monitor.caller();
  for (const operation of ["doc.read", "doc.write", "doc.publish"]) {
    const object = row({ team: random.pick(["red", "blue"]), owner: random.pick(PEOPLE), locked: random.chance(0.5) });
    const { listOf, gaps } = await wholeAnswer(monitor, operation, object, random.pick([1, 3, 100]));
    const agrees = (name, can, expected) =>
      expect({ seed, operation, name, can }).toEqual({ seed, operation, name, can: expected });
    agrees("anyone", anonymous.can(operation, object), listOf.get("anyone") === "allowed");
    for (const caller of callers) {
      const can = caller.can(operation, object);
      const list = listOf.get(caller.id);
      // Whatever the tokens say, these two lists hold.
      if (list === "allowed" || list === "denied") agrees(caller.id, can, list === "allowed");
      // With no gap, the answer is whole: `authenticated` stands for whoever has no entry.
      if (gaps.length === 0 && list !== "maybe")
        agrees(caller.id, can, (list ?? listOf.get("authenticated")) === "allowed");
      seen[list ?? (can ? "unlistedYes" : "unlistedNo")]++;
    }
    if (gaps.length === 0) seen.whole++;
  }
}

const tally = () => ({ allowed: 0, maybe: 0, denied: 0, unlistedYes: 0, unlistedNo: 0, whole: 0 });
const expectTelling = (seen) => expect(Object.keys(seen).filter((key) => seen[key] < 5)).toEqual([]);

test(
  "on a policy alone",
  async () => {
    const seen = tally();
    const { monitor } = world();
    for (let seed = 1; seed <= 60 * RUNS; seed++) {
      const random = new Random(seed);
      monitor.reload(policyOf(generate(random).parts));
      await check(monitor, random, seed, seen);
    }
    expectTelling(seen);
  },
  120_000 * RUNS,
);

test.each(databases)(
  "with a store on $name",
  async (database) => {
    const scratch = await database.create();
    const directory = await openDirectory(scratch.url);
    const { monitor } = world({}, { directory });
    const seen = tally();
    try {
      for (let seed = 1001; seed <= 1000 + 25 * RUNS; seed++) {
        const random = new Random(seed);
        const { parts, stored } = generate(random);
        monitor.reload(policyOf(parts));
        const write = async (member, assign, grant) => {
          for (const pair of stored.members) await directory[member](...pair);
          for (const rule of stored.assignments) await directory[assign](rule);
          for (const rule of stored.grants) await directory[grant](rule);
        };
        await write("addMember", "assign", "grant");
        await check(monitor, random, seed, seen);
        await write("removeMember", "unassign", "ungrant");
      }
    } finally {
      await directory.close();
      await scratch.drop();
    }
    expectTelling(seen);
  },
  120_000 * RUNS,
);
