import { inspect } from "node:util";
import fc from "fast-check";
import { SpeaksforError } from "speaksfor";
import { keySet, signText } from "../model/encode.ts";
import { AUDIENCE, iss } from "../model/generate/vocabulary.ts";

/** `SPEAKSFOR_RUNS=50` fuzzes 50 times as long. */
const RUNS = Number(process.env.SPEAKSFOR_RUNS ?? 1);
export const runs = (count: number) => ({ seed: 2003, numRuns: count * RUNS });
export const PATIENCE = 120_000 * RUNS;

export const POLICY = {
  version: 1,
  audience: AUDIENCE,
  clockTolerance: 5,
  issuers: {
    login: { issuer: iss("login"), namespace: "corp", keys: keySet("login"), claims: { groups: ["realm", "groups"] } },
    hr: { issuer: iss("hr"), namespace: "corp", keys: keySet("hr") },
  },
  namespaces: ["app"],
  attributes: { limit: "number", regions: "string[]", hired: "timestamp" },
  request: { ip: "string" },
  trust: [
    { issuer: "login", attributes: ["identity", "groups"] },
    {
      issuer: "hr",
      principals: ["corp/*", "group:corp/staff"],
      attributes: ["limit", "groups", "regions", "hired"],
      values: { limit: "value <= 5000" },
      policy: { types: ["doc"], scope: ["acme"], permissions: ["read", "write"], roles: ["viewer"] },
      delegate: 2,
    },
  ],
  types: {
    doc: {
      attributes: { org: "string", owner: "principal", amount: "number", tags: "string[]", due: "timestamp" },
      scope: ["org", { literal: "docs" }],
      permissions: ["read", "write", "erase"],
      operations: { publish: ["read", "write"] },
      roles: { viewer: ["read"], editor: { includes: ["viewer"], permissions: ["write"] } },
    },
  },
  groups: { "group:corp/staff": ["corp/ann", "group:corp/managers"] },
  assignments: [{ to: ["group:corp/staff"], role: "viewer", type: "doc", scope: ["acme"] }],
  grants: [{ to: ["role:viewer"], permissions: ["write"], type: "doc", when: "object.amount <= principal.limit" }],
  forbids: [{ permissions: ["write"], type: "doc", when: "object.owner == principal.id", except: ["corp/ceo"] }],
};

export const DOC = { id: "d", org: "acme", owner: "corp/bob", amount: 5, tags: ["a"], due: new Date(0) };

/** A token about Ann that is valid for an hour. */
export const payloadOf = (issuer: string, claims: object = {}) => ({
  iss: iss(issuer),
  sub: "ann",
  aud: AUDIENCE,
  exp: Math.floor(Date.now() / 1000) + 3600,
  ...claims,
});
export const says = (issuer: string, claims?: object) => signText(issuer, JSON.stringify(payloadOf(issuer, claims)));

const AWKWARD = [
  "",
  "*",
  "__proto__",
  "constructor",
  "toString",
  "length",
  "\0",
  "\ud800",
  "a/",
  "group:",
  "role:",
  "\n",
];
const MEANINGFUL = [
  "anyone",
  "corp/ann",
  "group:corp/staff",
  "role:viewer",
  "doc",
  "read",
  "erase",
  "viewer",
  "identity",
];
const word = fc.oneof(fc.constantFrom(...AWKWARD, ...MEANINGFUL), fc.string({ unit: "binary", maxLength: 8 }));

export const junk = fc.oneof(
  word,
  fc.constantFrom(null, true, 0, -1, 1.5, 9, 1e308, [], {}, [[]], [null], [{}]),
  fc.array(word, { maxLength: 3 }),
  fc.jsonValue({ maxDepth: 2 }),
);

export type Path = string[];

export const pathsIn = (value: unknown): Path[] =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => [[key], ...pathsIn(inner).map((path) => [key, ...path])])
    : [];

/** A copy with another value at a path, or none. `__proto__` becomes an ordinary key, as in `JSON.parse`. */
export function replaced(value, [key, ...rest]: Path, replacement: unknown) {
  if (key === undefined) return replacement;
  const inner = replaced(value?.[key], rest, replacement);
  if (Array.isArray(value) && /^\d+$/.test(key))
    return value.toSpliced(Number(key), 1, ...(inner === undefined ? [] : [inner]));
  return Object.fromEntries(Object.entries({ ...value, [key]: inner }).filter(([, one]) => one !== undefined));
}

/** A valid document with a part or two replaced, removed or added: it gets much further than pure noise. */
export function damaged(valid: object, values: fc.Arbitrary<unknown> = junk) {
  const path = fc.constantFrom(...pathsIn(valid));
  const beside = fc.tuple(path, word).map(([steps, key]) => [...steps.slice(0, -1), key]);
  const change = fc.tuple(fc.oneof(path, path, beside), fc.option(values, { nil: undefined }));
  return fc
    .array(change, { minLength: 1, maxLength: 2 })
    .map((changes) => changes.reduce((document, [at, value]) => replaced(document, at, value), valid));
}

/** A valid text with a few stretches cut out or typed over. */
export const mistyped = (valid: fc.Arbitrary<string>, pieces: fc.Arbitrary<string>) =>
  fc
    .tuple(valid, fc.array(fc.tuple(fc.noBias(fc.nat(99_999)), fc.nat(4), pieces), { minLength: 1, maxLength: 3 }))
    .map(([start, edits]) =>
      edits.reduce((text, [place, cut, piece]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + piece + text.slice(at + cut);
      }, start),
    );

/** Runs `work`, and gives "ok" or the code of its error, which must be one of `codes` and quote none of `tokens`. */
export async function codeOf(work: () => unknown, codes: string[], tokens: string[] = []): Promise<string> {
  try {
    await work();
    return "ok";
  } catch (error) {
    if (!(error instanceof SpeaksforError) || !codes.includes(error.code)) throw error;
    expect(error.message).not.toBe("");
    expectNoToken(inspect(error, { depth: 8, maxStringLength: null }), tokens);
    return error.code;
  }
}

/** Without its signature, what is left of a token is no credential. */
export function expectNoToken(text: string, tokens: string[]): void {
  expect(tokens.filter((token) => text.includes(token.slice(-40)))).toEqual([]);
}

/** Asks a caller in every way that reads rules. Gives all that it would show to an operator. */
export function exercise(caller, operation = "doc.publish"): string {
  caller.can(operation, DOC, { ip: "10.0.0.1" });
  try {
    caller.filter(operation);
  } catch (error) {
    if (error.code !== "untranslatable_condition") throw error;
  }
  const explanation = caller.explain(operation, DOC);
  return `${explanation}${JSON.stringify(explanation)}`;
}

/** Counts outcomes, so that a test can show that its inputs were neither all accepted nor all refused. */
export class Tally extends Map<unknown, number> {
  add(outcome: unknown): void {
    this.set(outcome, (this.get(outcome) ?? 0) + 1);
  }

  expectOften(...outcomes: unknown[]): void {
    expect(outcomes.filter((outcome) => (this.get(outcome) ?? 0) < 10)).toEqual([]);
  }
}
