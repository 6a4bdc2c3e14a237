// A file of policy tests, as users write it.
import type { DirectoryAnswer, Principal } from "@speaksfor/monitor";

export interface TestToken {
  issuer: string;
  sub?: string;
  claims?: Record<string, unknown>;
}

export interface TestCaller {
  identity?: TestToken;
  tokens?: TestToken[];
  principal?: Principal;
  directory?: DirectoryAnswer;
}

export type Outcome = "allow" | "deny" | "reject";

export interface TestCase {
  name?: string;
  caller: string | TestCaller;
  operation: string;
  object?: string | Record<string, unknown>;
  request?: Record<string, unknown>;
  now?: string;
  expect: Outcome;
  /** With `deny`: the code of the forbid's refusal that the caller is shown, or `null` for none. */
  refusal?: string | null;
}

export interface TestFile {
  policy?: string;
  now?: string;
  callers?: Record<string, TestCaller>;
  objects?: Record<string, Record<string, unknown>>;
  /** By type, the rows that relations lead to. */
  related?: Record<string, Record<string, unknown>[]>;
  tests: TestCase[];
}

const text = { type: "string", minLength: 1 };
const mapping = { type: "object" };
const list = (items: object) => ({ type: "array", items });
const record = (properties: object, required: string[] = []) => ({
  ...mapping,
  properties,
  required,
  additionalProperties: false,
});
const orName = (schema: object) => ({ ...schema, type: ["string", "object"] });

const token = (...required: string[]) => record({ issuer: text, sub: text, claims: mapping }, required);
const known = { groups: list(text), attributes: mapping };
const rules = list({ ...mapping, properties: { object: text, scope: list(text) } });
const caller = record({
  identity: token("issuer", "sub"),
  tokens: list(token("issuer")),
  principal: record({ id: text, ...known }, ["id"]),
  directory: record({ ...known, assignments: rules, grants: rules }),
});
const object = { ...mapping, properties: { id: { ...text, type: ["string", "null"] } } };

const testCase = record(
  {
    name: text,
    caller: orName(caller),
    operation: text,
    object: orName(object),
    request: mapping,
    now: text,
    expect: { enum: ["allow", "deny", "reject"] },
    refusal: { ...text, type: ["string", "null"] },
  },
  ["caller", "operation", "expect"],
);

export const testFileSchema: object = record(
  {
    policy: text,
    now: text,
    callers: { ...mapping, additionalProperties: caller },
    objects: { ...mapping, additionalProperties: object },
    related: { ...mapping, additionalProperties: list(mapping) },
    tests: { ...list(testCase), minItems: 1 },
  },
  ["tests"],
);
