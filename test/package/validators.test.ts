// The validators that the build writes out find the same mistakes as those that the other tests run.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse } from "yaml";
import { testFileSchema } from "../../packages/cli/src/policy-tests/format.ts";
import * as schemas from "../../packages/core/src/policy/schema.ts";
import { findValidator } from "../../packages/core/src/policy/validators.ts";
import { buildValidators } from "../../scripts/build-validators.ts";

const findBuilt = new Function(
  `${buildValidators().replace(/\bexport (const|function) /g, "$1 ")}; return findValidator;`,
)();

const read = (path) => parse(readFileSync(`examples/${path}`, "utf8"));
const rule = { type: "doc", object: "d", scope: ["a"], when: "true" };
const samples = [
  ...["expenses", "documents", "deploy"].map((demo) => [demo, schemas.policySchema, read(`${demo}/policy.yaml`)]),
  ["a test file", testFileSchema, read("expenses/policy.test.yaml")],
  ["an assignment", schemas.assignmentSchema, { to: ["a/b"], role: "r", ...rule }],
  ["a grant", schemas.grantSchema, { to: ["a/b"], permissions: ["p"], ...rule }],
  ["a held assignment", schemas.heldAssignmentSchema, { role: "r", ...rule }],
  ["a held grant", schemas.heldGrantSchema, { permissions: ["p"], ...rule }],
  ["a link", schemas.linkSchema, { issuer: "i", keys: { keys: [{}] }, delegate: 1, policy: { roles: ["r"] } }],
  ["a claim", schemas.claimSchema, { trust: [], restrict: [["a/b", { role: "r" }]], tokens: ["t"] }],
];

function* listPlaces(value) {
  if (typeof value !== "object" || value === null) return;
  for (const key of Object.keys(value)) yield* [[value, key], ...listPlaces(value[key])];
}

const describeErrors = (validate, value) =>
  validate(value)
    ? []
    : validate.errors.map(({ keyword, instancePath, params, propertyName, message, data, parentSchema }) =>
        JSON.stringify([
          keyword,
          instancePath,
          params,
          propertyName,
          message,
          data,
          Object.keys(parentSchema.properties ?? {}),
        ]),
      );

test.each(samples)("%s", (_name, schema, sample) => {
  expect(describeErrors(findBuilt(schema), sample)).toEqual([]);
  const odd = fc.constantFrom(null, "", "😀", "a b", -1, 1.5, Number.NaN, true, [], [1], {}, { x: 1 });
  const damage = fc.tuple(fc.nat(), fc.constantFrom("replace", "remove", "rename"), odd);
  let failed = 0;
  for (const damages of fc.sample(fc.array(damage, { minLength: 1, maxLength: 2 }), {
    seed: 19,
    numRuns: 200,
    unbiased: true,
  })) {
    const value = JSON.parse(JSON.stringify(sample));
    for (const [index, kind, replacement] of damages) {
      const places = [...listPlaces(value)];
      const [parent, key] = places[index % places.length];
      if (kind === "rename") parent[`${key} x`] = parent[key];
      if (kind === "replace") parent[key] = structuredClone(replacement);
      else delete parent[key];
    }
    const expected = describeErrors(findValidator(schema), value);
    expect(describeErrors(findBuilt(schema), value)).toEqual(expected);
    if (expected.length > 0) failed++;
  }
  expect(failed).toBeGreaterThan(100);
});
