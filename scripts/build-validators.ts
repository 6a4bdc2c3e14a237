// The code that stands in dist/ for packages/core/src/policy/validators.ts.
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { testFileSchema } from "../packages/cli/src/policy-tests/format.ts";
import * as policy from "../packages/core/src/policy/schema.ts";
import { AJV_OPTIONS } from "../packages/core/src/policy/validators.ts";

const mapValues = (object: object, change: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

export function buildValidators(): string {
  // Without `unicode`, the code calls no helper of ajv's. The schemas only ask whether text is empty.
  const options = { unicode: false, logger: false, inlineRefs: false, code: { source: true, esm: true } } as const;
  const ajv = new Ajv({ ...AJV_OPTIONS, ...options });
  const ids = new Map<string, string>();

  /** Equal parts share one function, which makes the code a fraction of the size, and so quicker to load. */
  function refer(schema: unknown): unknown {
    if (typeof schema !== "object") return schema;
    const { description: _description, ...part } = schema as Record<string, unknown>;
    if (part.properties) part.properties = mapValues(part.properties, refer);
    for (const key of ["items", "additionalProperties"]) if (key in part) part[key] = refer(part[key]);
    const text = JSON.stringify(part);
    if (!ids.has(text)) {
      ids.set(text, `part${ids.size}`);
      ajv.addSchema(part, ids.get(text));
    }
    return { $ref: ids.get(text) };
  }

  const schemas = [
    ...Object.entries(policy).flatMap(([name, value]) => (name.endsWith("Schema") ? [value] : [])),
    testFileSchema,
  ];
  const names = schemas.map((schema) => (refer(schema) as { $ref: string }).$ref);
  const code = standalone(ajv, Object.fromEntries(names.map((name) => [name, name])));
  if (code.includes("require(")) throw new Error("A schema's validator needs ajv at run time");
  const entries = schemas.map((schema, index) => `[${JSON.stringify(JSON.stringify(schema))}, ${names[index]}]`);
  return `${code};
    const byText = new Map([${entries.join(", ")}]);
    const validators = new Map();
    export function findValidator(schema) {
      if (!validators.has(schema)) validators.set(schema, byText.get(JSON.stringify(schema)));
      return validators.get(schema);
    }`;
}
