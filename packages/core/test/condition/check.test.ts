import { compileCondition, compileValueCondition, conditionSyntaxProblems } from "../../src/condition/index.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { environment, problemsOf } from "./support.ts";

test.each([
  [" ", "the condition is empty"],
  ["object.amount <", "syntax error"],
  ["object.amount", "must be a boolean, not a number"],
  ["object.amont > 1", 'unknown object attribute "amont"; did you mean "amount"?'],
  ["object.__proto__ == 'a'", "unknown object attribute"],
  ["has(request.toString)", "unknown request attribute"],
  ["principle.limit > 1", 'did you mean "principal"?'],
  ["object.name.startWith('a')", 'did you mean "startsWith"?'],
  ["object.amount == '5'", "== does not take (number, string)"],
  ["object.amount in object.tags", "in does not take (number, string[])"],
  ["object.name && true", "&& takes a boolean"],
  ["object.open ? true : 1", "one type"],
  ["object.owner == null", "use has()"],
  ["object.tags == principal.regions", "lists cannot be compared"],
  ["object.tags[0] == 'a'", "cannot be indexed"],
  ["object[object.name] == 'a'", "named by a literal"],
  ["object.amount in [1, 'a']", "of one type"],
  ["object.amount == 9007199254740993", "too large to be exact"],
  ["object.name.exists(x, true)", "takes a list"],
  ["object.name.matches(request.ip)", "literal pattern"],
  ["object.name.matches('(?=a)')", "not valid RE2"],
  ["inCidr(request.ip, '10.0.0/8')", "is not a network"],
  ["now.getHours('Mars/Olympus') > 9", "literal time zone"],
  ["now > timestamp('2024-02-30T00:00:00Z')", "timestamp() takes a literal"],
  ["now - object.due > duration('1d')", "duration() takes a literal"],
])("%s is refused: %s", (text, message) => expect(problemsOf(text)).toEqual([expect.stringContaining(message)]));

test("all problems come at once, each with its place", () => {
  expect(compileCondition("object.amont > 1 && lenght(object.name) > 1 || 1 < 'a'", environment)).toMatchObject([
    { offset: 0 },
    { offset: 20 },
    { offset: 47 },
  ]);
});

describe("P1: comparisons of names", () => {
  test.each([
    ["object.name == principal.id", "object.name is a plain string"],
    ["principal.id != object.name", "object.name is a plain string"],
    ["principal.id in object.tags", "object.tags is a plain string"],
    ["principal.id in [object.owner, object.name]", "object.name"],
    ["object.tags.exists(t, t == principal.id)", "object.tags"],
    ["principal.id.endsWith(object.name)", "object.name"],
    ["object.name.lowerAscii() == principal.id.lowerAscii()", "object.name"],
    ["(object.open ? object.name : object.owner) == principal.id", "object.name"],
    ["object.name + '' == principal.id", "object.name"],
    ["object.id == principal.id", "principal.subject"],
    ["object.owner == principal.subject", "use principal.id"],
    ["object.author == principal.subject", "use principal.id"],
    ["principal.id == 'alice'", 'not a full name such as "corp/alice"'],
    ["object.owner in ['corp/alice', 'bob']", '"bob"'],
    ["'staff' in principal.groups", 'such as "group:corp/staff"'],
    ["principal.groups.exists(g, g == 'corp/staff')", 'such as "group:corp/staff"'],
    ["object.owner in principal.groups", "a principal is not a group"],
    ["object.author == 'app/alice'", 'not in the namespace "corp"'],
    ["principal.id == 'crop/alice'", 'did you mean "corp"?'],
  ])("%s is refused", (text, message) => expect(problemsOf(text)).toEqual([expect.stringContaining(message)]));

  test.each([
    "object.owner == principal.id && object.author == principal.id && object.owner == principal.manager",
    "object.name == principal.subject && principal.id.startsWith('corp/')",
    "object.tags.exists(t, 'corp/' + t == principal.id)",
    "object.name in principal.groups || 'group:corp/' + object.name in principal.groups",
    "(has(object.owner) ? object.owner : '') == principal.id",
  ])("%s stands", (text) => expect(problemsOf(text)).toEqual([]));
});

test.each([
  ["value != 'auditors'", "group", "not a full name"],
  ["value < now", "timestamp", 'unknown name "now"'],
  ["value < principal.limit", "number", 'unknown name "principal"'],
] as const)("T1: %s is refused for a %s", (text, type, message) => {
  expect(compileValueCondition(text, type)).toEqual([
    { message: expect.stringContaining(message), offset: expect.any(Number) },
  ]);
});

describe("a carried condition", () => {
  test.each([
    [`object.name == '${"a".repeat(1024)}'`, "at most 1024 characters"],
    [`${"(".repeat(33)}true${")".repeat(33)}`, "nested too deeply"],
    [`${"!".repeat(33)}true`, "nested too deeply"],
    ["object.name.matches('a')", "may not use matches"],
    ["object.tags.exists(a, object.tags.all(b, a == b))", "may not nest"],
  ])("is bounded, with or without a policy: %#", (text, message) => {
    expect(problemsOf(text)).toEqual([]);
    expect(problemsOf(text, DEFAULT_LIMITS)).toEqual([expect.stringContaining(message)]);
    expect(conditionSyntaxProblems(text, DEFAULT_LIMITS)).toMatchObject([
      { message: expect.stringContaining(message) },
    ]);
  });

  test.each(["object.name.contains(t)", "t + object.name == 'a'", "size(principal.manager) > 1"])(
    "may not scan another value for each element: %s",
    (body) => {
      expect(problemsOf(`object.tags.exists(t, ${body})`, DEFAULT_LIMITS)).toEqual([
        expect.stringContaining("inside a comprehension"),
      ]);
    },
  );

  test.each([
    Array.from({ length: 60 }, () => "object.open").join(" || "),
    "object.tags.exists(t, t in principal.regions || t.contains(object.name) || object.name.startsWith(t + '/'))",
  ])("may be a long chain, or a plain loop: %#", (text) => expect(problemsOf(text, DEFAULT_LIMITS)).toEqual([]));
});

test.each(["!".repeat(100_000), "(".repeat(100_000), `${"1 + ".repeat(20_000)}1 > 0`])(
  "deep text is a problem, not a crash: %#",
  (text) => {
    expect(problemsOf(text)).toEqual(["the condition is nested too deeply"]);
  },
);
