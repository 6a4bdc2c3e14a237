// The one JSON Schema for YAML, JSON and objects. It has no `anyOf`, so that each mistake has one cause to report.
import { issuerSchema } from "./issuers/schema.ts";

const WORD = "[A-Za-z][A-Za-z0-9_-]*";
export const NAME = `^${WORD}$`;
export const ATTRIBUTE_TYPES: readonly string[] = ["string", "number", "boolean", "timestamp", "string[]"];
export const OBJECT_ATTRIBUTE_TYPE = `^(string|number|boolean|timestamp|string\\[\\]|principal(:${WORD})?)$`;

const text = { type: "string" };
const filled = { type: "string", minLength: 1 };
const name = { type: "string", pattern: NAME };
const list = (items: object) => ({ type: "array", items });
const some = (items: object) => ({ type: "array", items, minItems: 1 });
const named = (values: object) => ({ type: "object", propertyNames: name, additionalProperties: values });
const record = (properties: object, required: string[] = []) => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});
const described = (description: string, schema: object): object => ({ description, ...schema });

const place = {
  type: described("The type of object. Left out: every type that has the rule's role or permissions.", text),
  object: described("The id of one object. It needs `type`.", filled),
  scope: described("The first segments of the object's scope. Left out: everywhere.", list(text)),
};
const to = described("Whom it is for: `corp/alice`, `group:corp/staff`, `authenticated` or `anyone`.", some(text));
const when = described("A CEL condition over `principal`, `object`, `request` and `now`.", filled);
const role = described("A role of the type.", text);
const permissions = described("Permissions of the type.", some(text));

// Rules from tokens and the directory have no name, so none can pass for a rule of the policy.
export const assignmentSchema = record({ to, role, ...place, when }, ["to", "role"]);
export const grantSchema = record({ to, permissions, ...place, when }, ["to", "permissions"]);
export const heldAssignmentSchema = record({ role, ...place, when }, ["role"]);
export const heldGrantSchema = record({ permissions, ...place, when }, ["permissions"]);

const ruleName = described("What explanations, logs and tests call this rule.", name);
const assignment = record({ name: ruleName, to, role, ...place, when }, ["to", "role"]);
const grant = record({ name: ruleName, to, permissions, ...place, when }, ["to", "permissions"]);
const refusal = record(
  {
    code: described("The refusal's `code`, such as `upgrade_required`.", name),
    status: described("From 400 to 499. Default: 403.", { type: "integer" }),
  },
  ["code"],
);

const forbid = record({
  name: ruleName,
  to,
  permissions,
  ...place,
  when,
  except: described("Whom it spares. `role:<name>` is allowed here.", list(text)),
  refusal: described("What a caller is told who would be allowed but for such forbids.", refusal),
});

const authority = {
  principals: described("About whom. A final `*` matches any rest. Default: the issuer's namespace.", some(text)),
  attributes: described("What it may say: `identity`, `groups` or declared attributes.", list(text)),
  values: described("For an attribute, a CEL condition on `value`.", named(filled)),
  policy: described(
    "The assignments and grants that its tokens may carry.",
    record({
      types: described("On these types. Left out: any.", some(text)),
      scope: described("Inside this scope. Left out: anywhere.", list(text)),
      permissions: described("It may grant these. Left out: none.", list(text)),
      roles: described("It may assign these. Left out: none.", list(text)),
    }),
  ),
  delegate: described("How many links may follow this one. Default: 0.", { type: "integer", minimum: 0 }),
};

const trustClaim = record(
  {
    issuer: described("A key of `issuers`.", text),
    ...authority,
    optional: described("Attributes settle without this issuer's word.", { type: "boolean" }),
  },
  ["issuer"],
);

const keySet = record({ keys: some({ type: "object" }) }, ["keys"]);
export const linkSchema = record({ issuer: filled, keys: keySet, ...authority }, ["issuer"]);

const member = { ...record({ permissions: list(text), role, ...place }), type: ["string", "object"] };
const anyList = { type: "array" };
export const claimSchema = record({
  trust: anyList,
  assignments: anyList,
  grants: anyList,
  restrict: some(list(member)),
  tokens: list(text),
});

const relation = record({
  one: described("The type of the object whose id is in this object's `key`.", text),
  many: described("The type of the objects whose `key` holds this object's id.", text),
  key: described("The property that holds the id. Left out: the related values are on the object itself.", filled),
  inherit: described("Permissions and roles that come from the related object: `[read]` or `{ read: manage }`.", {
    ...named(text),
    ...list(text),
    type: ["array", "object"],
  }),
  attach: described("The permission that it takes, on an object, to point the key at it.", text),
});

const objectType = record({
  id: described("The property that holds an object's id, such as `_id`. Default: `id`.", filled),
  attributes: described(
    "What conditions and `scope` may read of an object, beside `id`.",
    named({ type: "string", pattern: OBJECT_ATTRIBUTE_TYPE, examples: [...ATTRIBUTE_TYPES, "principal"] }),
  ),
  scope: described(
    "What makes an object's scope: attributes, `id`, paths such as `folder.orgId`, or `{ literal: text }`. Only the last may be a list.",
    list({ ...record({ literal: filled }, ["literal"]), type: ["string", "object"] }),
  ),
  permissions: described("What can be granted. Each is an operation too.", list(name)),
  relations: described("Links to other objects, which conditions and `scope` may follow.", named(relation)),
  operations: described(
    "Further operations, each with the permissions that it requires.",
    named({ ...some(text), type: ["string", "array"] }),
  ),
  roles: described(
    "Each role's permissions, or `{ includes, permissions }`.",
    named({ ...record({ includes: list(text), permissions: list(text) }), ...list(text), type: ["array", "object"] }),
  ),
  fields: described("What it takes to read or write a field, a dotted path, or `*` for all others.", {
    type: "object",
    additionalProperties: { ...record({ read: text, write: text }), minProperties: 1 },
  }),
});

const attributes = named({ enum: ATTRIBUTE_TYPES });

export const policySchema: object = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "speaksfor policy",
  ...record(
    {
      $schema: described("Where editors find this schema.", text),
      version: described("The version of the policy format.", { const: 1 }),
      strict: described("An object's attribute that is undefined is unknown, even to `has()`.", { type: "boolean" }),
      include: described("In a file: further files to merge in, relative to this one.", list(filled)),
      audience: described("This service's `aud`. Required with issuers.", filled),
      clockTolerance: described("Seconds by which clocks may differ. Default: 5.", { type: "number", minimum: 0 }),
      issuers: described(
        "Whose tokens can be verified. `trust` says what each is believed about.",
        named(issuerSchema),
      ),
      namespaces: described("The namespaces that no issuer has.", list(name)),
      attributes: described("What conditions may read of `principal`.", attributes),
      request: described("What conditions may read of `request`.", attributes),
      trust: described("What each issuer is trusted to say.", list(trustClaim)),
      types: described("The kinds of object, with their permissions and roles.", named(objectType)),
      groups: described("The members of each group: principals and other groups.", {
        type: "object",
        additionalProperties: list(text),
      }),
      assignments: described("Who holds which role, and where.", list(assignment)),
      grants: described("Who has which permissions. `to` may hold `role:<name>`.", list(grant)),
      forbids: described("What is refused, whatever is granted. Default: everything, to anyone.", list(forbid)),
    },
    ["version"],
  ),
  if: { required: ["include"] },
  else: { required: ["types"] },
};
