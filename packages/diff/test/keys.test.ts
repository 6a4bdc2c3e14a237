import { policySchema } from "@speaksfor/core";
import { KNOWN_KEYS, listUnknownKeys } from "../src/keys.ts";

/** The keys of the schema that the comparison does not know, and the mappings with fixed keys that it takes whole. */
function listUnaccounted(schema, known, path = []) {
  const parts = [schema, schema.then, schema.else].filter(Boolean);
  const inner = parts.flatMap(({ properties = {}, items, additionalProperties }) => [
    ...Object.entries(properties),
    ...[items, additionalProperties].flatMap((each) => (typeof each === "object" ? [["*", each]] : [])),
  ]);
  return inner.flatMap(([key, part]) => {
    const at = [...path, key];
    if (known === true) return key === "*" ? listUnaccounted(part, true, at) : [at.join(".")];
    if (known[key] === undefined) return key === "*" && !part.properties ? [] : [at.join(".")];
    // Any difference within one of an issuer's settings counts as a widening.
    return path[0] === "issuers" && path.length === 2 ? [] : listUnaccounted(part, known[key], at);
  });
}

test("the comparison accounts for every key of the policy's schema", () => {
  expect(listUnaccounted(policySchema, KNOWN_KEYS)).toEqual([]);
});

test("a key that is added to the schema is noticed", () => {
  const schema = JSON.parse(JSON.stringify(policySchema));
  schema.properties.later = { type: "string" };
  schema.properties.grants.items.properties.until = { type: "string" };
  schema.properties.issuers.additionalProperties.properties.leeway = { type: "number" };
  schema.properties.groups.additionalProperties.properties = { except: {} };
  expect(listUnaccounted(schema, KNOWN_KEYS).sort()).toEqual([
    "grants.*.until",
    "groups.*.except",
    "issuers.*.leeway",
    "later",
  ]);
});

test("an unknown key is found at any depth, and a user's own names are not taken for keys", () => {
  const policy = {
    version: 1,
    types: {
      doc: { scope: ["org", { literal: "x" }], roles: { constructor: ["read"], b: { includes: [], until: 1 } } },
    },
    trust: [{ issuer: "a", policy: { forbids: true } }],
  };
  expect(listUnknownKeys(policy)).toEqual([
    ["types", "doc", "roles", "b", "until"],
    ["trust", 0, "policy", "forbids"],
  ]);
});
