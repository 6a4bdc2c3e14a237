// What "what if" can change in a snapshot. The form is drawn from this list, and its answer is checked against it.
import {
  isGroup,
  isRecord,
  type ObjectAttributeType,
  readAppValue,
  readClaim,
  SpeaksforError,
  type Statement,
  UNREADABLE,
  unknownName,
} from "@speaksfor/core";
import { type DecisionSnapshot, withClaim, withoutCarried, withoutToken } from "@speaksfor/monitor/runtime";
import type { Entry } from "./recorder.ts";
import { carriedText, valueText } from "./text.ts";

export interface Field {
  name: string;
  label: string;
  /** A declared type, whose value is typed as text. Absent for a thing that is either there or left out. */
  type?: string;
  text?: string;
  /** What to write instead, if the policy could not read this value. */
  findProblem?(value: unknown): string | undefined;
  apply(snapshot: DecisionSnapshot, value: unknown): DecisionSnapshot;
}

export interface FieldSet {
  title: string;
  /** For a token: whether it is sent at all. */
  presence?: Field;
  fields: Field[];
  /** Claims that were not made, and could be. */
  absent: Field[];
}

export const LONGEST_INPUT = 4096;

const invalid = (message: string): SpeaksforError => new SpeaksforError("invalid_request", message);

function formatValue(value: unknown): string {
  if (value === undefined || value === null) return "";
  const isPlain = (each: unknown): boolean => typeof each === "string" && /^[^\s,[{]([^,]*[^\s,])?$/.test(each);
  return Array.isArray(value) && value.length > 0 && value.every(isPlain) ? value.join(", ") : valueText(value);
}

/** The raw value, which the core then reads as it reads any other (C4). Empty text is an absent value. */
function parse(text: string, { type }: Field): unknown {
  const trimmed = text.trim();
  if (trimmed === "") return null;
  // PostgreSQL's text for an array, which a comma must not cut into "{a" and "b}".
  if (type === "string[]" && trimmed.startsWith("{")) return trimmed;
  if (type === "string[]" && !trimmed.startsWith("[")) return trimmed.split(/\s*,\s*/).filter(Boolean);
  if (type === "string[]") {
    try {
      return JSON.parse(trimmed);
    } catch {
      return UNREADABLE;
    }
  }
  // Another spelling, such as "07", stays text, so that it fares as it would in a request.
  if (type === "number") return `${Number(trimmed)}` === trimmed ? Number(trimmed) : trimmed;
  if (type === "timestamp") return /^-?\d+(\.\d+)?$/.test(trimmed) ? Number(trimmed) : trimmed;
  if (type === "boolean") return /^(true|false|0|1)$/.test(trimmed) ? JSON.parse(trimmed) : trimmed;
  return text === '""' ? "" : text;
}

const ADVICE: Readonly<Record<string, string>> = {
  number: "Write a number such as 3000 or 2.5, with no separator and no leading zero.",
  boolean: "Write true or false.",
  timestamp: "Write a time such as 2030-01-31T09:00:00Z.",
  principal: "Write a full name, as in namespace/subject.",
  "string[]": "Write a list with commas between, or a JSON list of strings.",
};

/** A value that cannot be read would make a rule seem to deny, when the fault is the typist's. */
function findProblem(prefix: string, name: string, type: string, value: unknown): string | undefined {
  // A token's claims are read more strictly than the app's values, and so is a boolean of `request`.
  const isLenient = prefix === "object" || prefix === "identify" || (prefix === "request" && type !== "boolean");
  const read =
    value === UNREADABLE ? value : (isLenient ? readAppValue : readClaim)(value, type as ObjectAttributeType);
  if (read === UNREADABLE) return ADVICE[type] ?? `This cannot be read as ${type}.`;
  const isBareGroup = prefix === "identify" && name === "groups" && Array.isArray(read) && !read.every(isGroup);
  return isBareGroup ? "Write full names, as in group:namespace/name." : undefined;
}

function valueFields(
  prefix: string,
  types: Readonly<Record<string, string>>,
  read: (name: string) => unknown,
  write: (snapshot: DecisionSnapshot, name: string, value: unknown) => DecisionSnapshot,
): Field[] {
  return Object.entries(types).map(([label, type]) => ({
    name: `${prefix}.${label}`,
    label,
    type,
    text: formatValue(read(label)),
    findProblem: (value) => findProblem(prefix, label, type, value),
    apply: (snapshot, value) => write(snapshot, label, value),
  }));
}

const claimTypes = ({ policy }: DecisionSnapshot): Record<string, string> => ({
  groups: "string[]",
  ...policy.outline.attributes,
});

const byPresence = (fields: Field[]): Pick<FieldSet, "fields" | "absent"> => ({
  fields: fields.filter(({ text }) => text !== ""),
  absent: fields.filter(({ text }) => text === ""),
});

function tokenSet(snapshot: DecisionSnapshot, statement: Statement): FieldSet {
  const { id, kind, issuer = statement.iss } = statement.report;
  const claims = valueFields(
    id,
    statement.subject === undefined ? {} : claimTypes(snapshot),
    (name) => statement.claims.get(name),
    (next, name, value) => withClaim(next, id, name, value),
  );
  // An adopted token also holds rules for other people, so it goes or stays whole.
  const carried = (kind === "adopted" ? [] : (["trust", "assignments", "grants"] as const)).flatMap((list) =>
    statement[list].map((item, index) => ({
      name: `${id}.${list}.${index}`,
      label: `${list === "trust" ? "trusts" : list === "grants" ? "grants" : "assigns"} ${carriedText(item)}`,
      apply: (next: DecisionSnapshot) => withoutCarried(next, id, list, item),
    })),
  );
  const presence = { name: id, label: issuer, apply: (next: DecisionSnapshot) => withoutToken(next, id) };
  return { title: `${kind} token`, presence, ...byPresence([...claims, ...carried]) };
}

function identifySet(
  snapshot: DecisionSnapshot,
  { id, groups, attributes }: NonNullable<DecisionSnapshot["principal"]>,
): FieldSet {
  const write = (next: DecisionSnapshot, name: string, value: unknown): DecisionSnapshot => {
    const change =
      name === "groups"
        ? { groups: [value ?? []].flat().map(String) }
        : { attributes: { ...next.principal?.attributes, [name]: value } };
    return { ...next, principal: { id, ...next.principal, ...change } };
  };
  const given = new Map(Object.entries({ ...attributes, groups }));
  return {
    title: "identify",
    ...byPresence(valueFields("identify", claimTypes(snapshot), (name) => given.get(name), write)),
  };
}

function valueSet(
  snapshot: DecisionSnapshot,
  root: "object" | "request",
  types: Readonly<Record<string, string>>,
): FieldSet {
  const write = (next: DecisionSnapshot, name: string, value: unknown): DecisionSnapshot => {
    const values = { ...next[root], [name]: value };
    // A nested row is the one that the old key named.
    for (const relation of root === "object" ? next.operation.type.relations.values() : []) {
      if (!relation.isMany && relation.key === name) delete values[relation.name];
    }
    return { ...next, [root]: values };
  };
  // Only under `strict` does a snapshot keep a value undefined. It is unknown, so it must not look like an absent one.
  const read = (name: string): unknown => (snapshot[root][name] === undefined ? "[undefined]" : snapshot[root][name]);
  return { title: root, fields: valueFields(root, types, read, write), absent: [] };
}

/** Only what was judged can change: a list has no object, and an early refusal has only its caller. */
export function listFieldSets(snapshot: DecisionSnapshot, judged: Entry["judged"]): FieldSet[] {
  const { context, principal, operation, policy } = snapshot;
  const statements = [...(context.identity ? [context.identity] : []), ...context.supporting];
  const { type } = operation;
  // The rows of a `many` relation belong to one id, and would pass for those of another.
  const ownsRows = [...type.relations.values()].some(({ isMany, key }) => isMany && key !== undefined);
  const ofObject = { ...(!ownsRows && { [type.idProperty]: "string" }), ...type.policy.attributes };
  return [
    valueSet(snapshot, "object", judged === "object" ? ofObject : {}),
    valueSet(snapshot, "request", (judged && policy.outline.request) ?? {}),
    ...(principal ? [identifySet(snapshot, principal)] : []),
    ...statements.map((statement) => tokenSet(snapshot, statement)),
  ].filter(({ presence, fields, absent }) => presence || fields.length + absent.length > 0);
}

/** `changes` has, by field name, the new text of a value, or `false` for a thing that is left out. */
export function applyChanges(
  snapshot: DecisionSnapshot,
  judged: Entry["judged"],
  changes: unknown,
): { changed: DecisionSnapshot } | { problems: Record<string, string> } {
  if (!isRecord(changes)) throw invalid('The body must be JSON with an object "changes".');
  const all = listFieldSets(snapshot, judged).flatMap(({ presence, fields, absent }) =>
    [presence ?? [], fields, absent].flat(),
  );
  const byName = new Map(all.map((field) => [field.name, field]));
  const problems: Record<string, string> = {};
  const changed = Object.entries(changes).reduce((next, [name, given]) => {
    const field = byName.get(name);
    if (field === undefined) throw invalid(`changes: ${unknownName("field", name.slice(0, 20), byName.keys())}`);
    if (field.type === undefined) {
      if (typeof given !== "boolean") throw invalid(`${name} must be true or false.`);
      return given ? next : field.apply(next, undefined);
    }
    if (typeof given !== "string" || given.length > LONGEST_INPUT) {
      throw invalid(`${field.label} must be text of at most ${LONGEST_INPUT} characters.`);
    }
    const value = parse(given, field);
    const problem = field.findProblem?.(value);
    if (problem) problems[name] = problem;
    return problem ? next : field.apply(next, value);
  }, snapshot);
  return Object.keys(problems).length > 0 ? { problems } : { changed };
}
