import fc from "fast-check";
import { createMonitor } from "speaksfor";
import { codeOf, DOC, exercise, mistyped, PATIENCE, POLICY, runs, says, Tally } from "./support.ts";

const VALID = [
  "object.amount <= principal.limit && !(object.owner == principal.id)",
  "has(request.ip) ? request.ip.startsWith('10.') : size(object.tags) > 0",
  'object.tags.exists(tag, tag in principal.regions || tag.endsWith("\\u00e9"))',
  "now - duration('1h') < object.due && object.due > timestamp('2020-01-01T00:00:00Z')",
  "object.org in ['acme', 'zeta'] && object.amount * 2.5 / 0x10 % 3 != -1",
  "object.org.matches('^a(c|d)+[m-z]{1,3}$') // a comment",
];
const VALUES = [
  "principal.id",
  "principal.limit",
  "principal.groups",
  "principal.hired",
  "object.org",
  "object.tags",
  "object.due",
  "object.owner",
  "request.ip",
  "now",
  "1",
  "0",
  "1e999",
  "2u",
  "'a'",
  "'('",
  "b'a'",
  "''",
  "true",
  "null",
  "[]",
  "{}",
  "x",
  "object",
  "object.__proto__",
  "principal.constructor",
];
const OPERATORS = ["==", "!=", "<", ">=", "&&", "||", "+", "-", "*", "/", "%", " in "];
const FUNCTIONS = [
  "size",
  "has",
  "matches",
  "contains",
  "startsWith",
  "timestamp",
  "duration",
  "int",
  "string",
  "getHours",
  "constructor",
  "toString",
];
const MACROS = ["exists", "all", "exists_one", "filter", "map"];
const SIGNS = [..."()[]{}.,:?!'\"\\\n\0", "'''", "r'", "\\u", "\ud800", ""];

const one = (choices: string[]) => fc.constantFrom(...choices);

/** Parses, but is seldom well typed. */
const { grammatical } = fc.letrec<{ grammatical: string }>((tie) => {
  const part = tie("grammatical");
  return {
    grammatical: fc.oneof(
      { maxDepth: 3, depthSize: "small" },
      one(VALUES),
      fc.tuple(part, one(OPERATORS), part).map((parts) => `(${parts.join("")})`),
      fc.tuple(one(FUNCTIONS), fc.array(part, { maxLength: 2 })).map(([name, args]) => `${name}(${args})`),
      fc
        .tuple(part, one(FUNCTIONS), fc.array(part, { maxLength: 2 }))
        .map(([on, name, args]) => `${on}.${name}(${args})`),
      fc.tuple(part, one(MACROS), part).map(([on, name, test]) => `${on}.${name}(x, ${test})`),
      fc.tuple(part, part, part).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
      fc.tuple(part, part).map(([a, b]) => `${a}[${b}]`),
      fc.tuple(part, part).map(([a, b]) => `[${a}, ${b}]`),
      fc.tuple(one(["!", "-"]), part).map((parts) => parts.join("")),
    ),
  };
});

const text = fc.oneof(
  mistyped(one(VALID), one([...VALUES, ...OPERATORS, ...SIGNS])),
  grammatical,
  // True, if only the rest is accepted.
  fc.oneof(one(VALID), grammatical).map((rest) => `true || ${rest}`),
  fc.tuple(one(VALUES), one(OPERATORS), one(VALUES)).map((parts) => parts.join("")),
  fc.tuple(grammatical, one(["==", "<"]), grammatical).map((parts) => parts.join("")),
  fc.string({ unit: "binary" }),
);

const rule = (when: string) => ({ to: ["anyone"], permissions: ["write"], type: "doc", when });
const principal = { id: "corp/ann", attributes: { limit: 10, regions: ["a"], hired: new Date(0) } };

const inPolicy = (when: string) =>
  codeOf(
    async () => exercise(await createMonitor({ policy: { ...POLICY, grants: [rule(when)] } }).caller({ principal })),
    ["invalid_policy"],
  );

const carrier = createMonitor({ policy: { ...POLICY, grants: [], forbids: [] } });
async function isAllowedByCarried(when: string): Promise<boolean> {
  const trust = [
    {
      issuer: POLICY.issuers.login.issuer,
      attributes: ["limit"],
      values: { limit: when.replaceAll(/\w+\.\w+/g, "value") },
    },
  ];
  const tokens = [says("hr", { speaksfor: { grants: [rule(when)], trust } }), says("login", { limit: 5 })];
  const caller = await carrier.caller({ principal, tokens });
  exercise(caller);
  return caller.can("doc.write", DOC);
}

test("the undamaged conditions are valid", async () => {
  for (const when of VALID) expect([when, await inPolicy(when)]).toEqual([when, "ok"]);
});

test(
  "a condition in the policy either runs or is a mistake at load",
  async () => {
    const tally = new Tally();
    await fc.assert(
      fc.asyncProperty(text, async (when) => tally.add(await inPolicy(when))),
      runs(1000),
    );
    tally.expectOften("ok", "invalid_policy");
  },
  PATIENCE,
);

test(
  "a carried condition raises nothing, and allows nothing if the policy would refuse it",
  async () => {
    const tally = new Tally();
    const check = async (when: string) => {
      const allowed = await isAllowedByCarried(when);
      if (allowed) expect(await inPolicy(when)).toBe("ok");
      tally.add(allowed);
    };
    await fc.assert(fc.asyncProperty(text, check), runs(500));
    tally.expectOften(true, false);
  },
  PATIENCE,
);

test.each([
  ["brackets", (n) => `${"(".repeat(n)}true${")".repeat(n)}`],
  ["negations", (n) => `${"!".repeat(2 * n)}true`],
  ["minus signs", (n) => `${"-".repeat(2 * n)}1 == 1`],
  ["lists", (n) => `${"[".repeat(n)}${"]".repeat(n)} == []`],
  ["alternatives", (n) => `${"false||".repeat(n)}true`],
  ["sums", (n) => `${"1+".repeat(n)}1 > 0`],
  ["choices", (n) => `${"false?false:".repeat(n)}true`],
  ["fields", (n) => `object${".a".repeat(n)}`],
  ["groups in a pattern", (n) => `object.org.matches('${"(".repeat(n)}a${")".repeat(n)}')`],
])("a long run of %s does not overflow the stack", async (_, make) => {
  for (const length of [100, 1000, 50_000]) expect(await inPolicy(make(length))).toMatch(/^(ok|invalid_policy)$/);
  expect(await isAllowedByCarried(make(800))).toBe(false);
});
