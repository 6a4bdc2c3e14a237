// The mistakes in a file of tests. A misspelt name would make a test that expects a denial pass for the wrong reason.
import {
  createRuleChecker,
  DEFAULT_LIMITS,
  idProperty,
  isRecord,
  type ObjectAttributeType,
  type Policy,
  type PolicyProblem,
  readAppValue,
  type TypePolicy,
  UNREADABLE,
  unknownName,
} from "@speaksfor/core";
import { NOT_A_TIME, parseTime } from "../input.ts";
import type { TestCaller, TestFile } from "./format.ts";

type Path = PolicyProblem["path"];
type Declared = Readonly<Record<string, ObjectAttributeType>>;

/** A type's id, its attributes, and the keys that it holds for its own relations and for those of other types. */
function listProperties({ types }: Policy, name: string): Declared {
  const keys = Object.entries(types).flatMap(([owner, { relations = {} }]) =>
    Object.values(relations).flatMap(({ many = owner, key }) => (many === name ? (key ?? []) : [])),
  );
  const type = types[name] as TypePolicy;
  return { ...Object.fromEntries([idProperty(type), ...keys].map((key) => [key, "string"])), ...type.attributes };
}

export function testFileProblems(file: TestFile, policy: Policy): PolicyProblem[] {
  const problems: PolicyProblem[] = [];
  const report = (path: Path, message: string | undefined): void => {
    if (message) problems.push({ path, message });
  };
  const checkName = (path: Path, kind: string, name: string, valid: readonly string[]): void => {
    if (!valid.includes(name)) report(path, unknownName(kind, name, valid));
  };
  /** An object may serve several types, so a value need only suit one declaration. */
  const checkValues = (path: Path, values: object | undefined, ...declarations: (Declared | undefined)[]): void => {
    const declared = declarations.flatMap((each) => Object.entries(each ?? {}));
    for (const [name, value] of Object.entries(values ?? {})) {
      const types = declared.filter(([key]) => key === name).map(([, type]) => type);
      if (types.length === 0)
        report([...path, name], unknownName("attribute", name, new Set(declared.map(([key]) => key))));
      else if (types.every((type) => readAppValue(value, type) === UNREADABLE)) {
        const hint = types[0] === "string" ? "; put it in quotes" : "";
        report([...path, name], `cannot be read as a ${types[0]}${hint}`);
      }
    }
  };
  const typeNames = Object.keys(policy.types);
  /** An object that may be of any of these types, and the rows that are nested in it. */
  const checkObject = (path: Path, object: object, names: readonly string[] = typeNames): void => {
    const relations = names.flatMap((name) => Object.entries(policy.types[name]?.relations ?? {}));
    const values = Object.entries(object).filter(([name, value]) => {
      const targets = relations.flatMap(([each, { one, many }]) => (each === name ? (one ?? many ?? []) : []));
      if (targets.length === 0 || !(value === null || [value].flat().every(isRecord))) return true;
      if (!Array.isArray(value)) checkObject([...path, name], value ?? {}, targets);
      else for (const [index, row] of value.entries()) checkObject([...path, name, index], row, targets);
      return false;
    });
    checkValues(path, Object.fromEntries(values), ...names.map((name) => listProperties(policy, name)));
  };
  const checkTime = (path: Path, time: string | undefined): void => {
    if (time !== undefined && parseTime(time) === undefined) report(path, NOT_A_TIME);
  };

  const issuers = Object.keys(policy.issuers ?? {});
  const checker = createRuleChecker(policy, DEFAULT_LIMITS);
  const checkCaller = (path: Path, { identity, tokens = [], principal, directory = {} }: TestCaller): void => {
    if (identity && principal) report([...path, "principal"], "a caller has an identity or a principal, not both");
    if (identity) checkName([...path, "identity", "issuer"], "issuer", identity.issuer, issuers);
    for (const [index, { issuer }] of tokens.entries())
      checkName([...path, "tokens", index, "issuer"], "issuer", issuer, issuers);
    checkValues([...path, "principal", "attributes"], principal?.attributes, policy.attributes);
    checkValues([...path, "directory", "attributes"], directory.attributes, policy.attributes);
    for (const [kind, check] of [
      ["assignments", checker.heldAssignment],
      ["grants", checker.heldGrant],
    ] as const) {
      for (const [index, rule] of (directory[kind] ?? []).entries())
        report([...path, "directory", kind, index], check(rule));
    }
  };

  const { callers = {}, objects = {} } = file;
  const operations = Object.entries(policy.types).flatMap(([type, { permissions = [], operations: further = {} }]) =>
    [...permissions, ...Object.keys(further)].map((name) => `${type}.${name}`),
  );
  const codes = policy.forbids?.flatMap(({ refusal }) => refusal?.code ?? []) ?? [];
  checkTime(["now"], file.now);
  if (Object.hasOwn(callers, "anonymous")) report(["callers", "anonymous"], '"anonymous" is built in');
  for (const [name, caller] of Object.entries(callers)) checkCaller(["callers", name], caller);
  for (const [name, object] of Object.entries(objects)) checkObject(["objects", name], object);
  for (const [type, rows] of Object.entries(file.related ?? {})) {
    checkName(["related", type], "type", type, typeNames);
    if (!typeNames.includes(type)) continue;
    for (const [index, row] of rows.entries()) checkObject(["related", type, index], row, [type]);
  }
  for (const [index, { caller, operation, object = {}, request, now, expect, refusal }] of file.tests.entries()) {
    const at = (key: string): Path => ["tests", index, key];
    if (typeof caller === "string") checkName(at("caller"), "caller", caller, [...Object.keys(callers), "anonymous"]);
    else checkCaller(at("caller"), caller);
    checkName(at("operation"), "operation", operation, operations);
    if (typeof object === "string") checkName(at("object"), "object", object, Object.keys(objects));
    else checkObject(at("object"), object);
    checkValues(at("request"), request, policy.request);
    checkTime(at("now"), now);
    if (refusal !== undefined && expect !== "deny") report(at("refusal"), 'needs "expect: deny"');
    else if (refusal) checkName(at("refusal"), "refusal", refusal, codes);
  }
  return problems;
}
