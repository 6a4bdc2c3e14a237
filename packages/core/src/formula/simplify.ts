// "And", "or" and "not" of formulas, of which all that matters is whether they are true. That makes the logic
// two-valued, so the usual simplifications hold.
import { upsert } from "../maps.ts";
import type { Filter, FilterExpression, FilterKey, FilterRelation, Formula } from "./types.ts";

type KeyTest = Extract<Formula, { op: "oneOf" }>;
type Related = Extract<Formula, { op: "related" }>;

export const ALWAYS: Formula = Object.freeze({ op: "literal", type: "boolean", value: true });
export const NEVER: Formula = Object.freeze({ op: "literal", type: "boolean", value: false });

/** Each fact is tried on all its neighbours, so past this many the work is not worth it. */
const MOST_FACTS = 32;

const texts = new WeakMap<Formula, string>();

export function serialize(test: Formula): string {
  const text = texts.get(test) ?? JSON.stringify(test);
  texts.set(test, text);
  return text;
}

export function oneOf(keys: KeyTest["keys"], values: KeyTest["values"]): Formula {
  if (values.length === 0) return NEVER;
  if (keys.length === 0) return ALWAYS;
  return { op: "oneOf", type: "boolean", keys, values: values.length > 1 ? withoutRepeats(values) : values };
}

/** The first key is an id or a tenant, which mostly differ, so the others are seldom read. */
function withoutRepeats(values: KeyTest["values"]): KeyTest["values"] {
  const firsts = new Map<string | undefined, readonly string[]>();
  const texts = new Set<string>();
  return values.filter((value) => {
    const first = firsts.get(value[0]);
    if (first === undefined) return firsts.set(value[0], value);
    return value.some((each, index) => each !== first[index]) && texts.size < texts.add(JSON.stringify(value)).size;
  });
}

export function related(relation: FilterRelation, outer: number | undefined, test: Formula): Formula {
  return test === NEVER
    ? NEVER
    : { op: "related", type: "boolean", relation, ...(outer ? { outer } : {}), args: [test] };
}

/** True exactly when `test` is not. */
export function complement(test: Formula): Formula {
  if (test === ALWAYS || test === NEVER) return test === ALWAYS ? NEVER : ALWAYS;
  if (test.op === "and") return some(test.args.map(complement));
  if (test.op === "or") return every(test.args.map(complement));
  return test.op === "notTrue" ? (test.args[0] as Formula) : { op: "notTrue", type: "boolean", args: [test] };
}

function flatten(op: "and" | "or", tests: readonly Formula[], neutral: Formula): Formula[] {
  const parts = tests.flatMap((test) => (test.op === op ? test.args : test === neutral ? [] : [test]));
  return parts.length < 2 ? parts : [...new Map(parts.map((part) => [serialize(part), part])).values()];
}

const join = (op: "and" | "or", args: readonly Formula[], neutral: Formula): Formula =>
  args.length > 1 ? { op, type: "boolean", args } : (args[0] ?? neutral);

export function some(tests: readonly Formula[]): Formula {
  if (tests.includes(ALWAYS)) return ALWAYS;
  const byKeys = new Map<string, KeyTest[]>();
  const byRelation = new Map<string, Related[]>();
  const others: Formula[] = [];
  const parts = tests.flatMap((test) => (test.op === "or" ? test.args : test));
  // Merging drops their repeats, so they need not be serialized, which is slow for thousands of values.
  for (const part of parts) if (part.op === "oneOf") upsert(byKeys, JSON.stringify(part.keys), () => []).push(part);
  for (const part of flatten(
    "or",
    parts.filter(({ op }) => op !== "oneOf"),
    NEVER,
  )) {
    if (part.op === "related") upsert(byRelation, `${part.outer} ${part.relation.name}`, () => []).push(part);
    else others.push(part);
  }
  for (const same of byRelation.values()) {
    const { relation, outer } = same[0] as Related;
    others.push(
      same.length === 1 ? (same[0] as Related) : related(relation, outer, some(same.flatMap(({ args }) => args))),
    );
  }
  const merged = [...byKeys.values()].map(([first, ...rest]) => {
    const { keys, values } = first as KeyTest;
    return rest.length === 0 ? (first as Formula) : oneOf(keys, values.concat(rest.flatMap((each) => each.values)));
  });
  return join("or", [...merged, ...others], NEVER);
}

export function every(tests: readonly Formula[]): Formula {
  if (tests.includes(NEVER)) return NEVER;
  let parts = flatten("and", tests, ALWAYS);
  for (let index = 0; index < parts.length && parts.length <= MOST_FACTS; index++) {
    const fact = parts[index] as Formula;
    if (fact.op === "or" || fact.op === "and" || fact.op === "literal") continue;
    parts = parts.map((part, other) => (other === index ? part : assuming(fact, part)));
  }
  return parts.includes(NEVER) ? NEVER : join("and", flatten("and", parts, ALWAYS), ALWAYS);
}

/** `test`, made simpler for the rows of which `fact` is true. */
function assuming(fact: Formula, test: Formula): Formula {
  if (test.op === "and" || test.op === "or") {
    const args = test.args.map((arg) => assuming(fact, arg));
    if (args.every((arg, index) => arg === test.args[index])) return test;
    return test.op === "and" ? every(args) : some(args);
  }
  if (test.op === "notTrue") {
    const inner = assuming(fact, test.args[0] as Formula);
    return inner === test.args[0] ? test : complement(inner);
  }
  const [atom, isTrue] = fact.op === "notTrue" ? [fact.args[0] as Formula, false] : [fact, true];
  if (atom.op === "oneOf" && test.op === "oneOf") return narrow(test, atom, isTrue);
  if (serialize(atom) === serialize(test)) return isTrue ? ALWAYS : NEVER;
  return isTrue && areOpposite(atom, test) ? NEVER : test;
}

function areOpposite(a: Formula, b: Formula): boolean {
  if (a.op === "not" && serialize(a.args[0] as Formula) === serialize(b)) return true;
  if (b.op === "not" && serialize(b.args[0] as Formula) === serialize(a)) return true;
  const differ = (a.op === "==" && b.op === "!=") || (a.op === "!=" && b.op === "==");
  return differ && serialize({ ...a, op: b.op } as Formula) === serialize(b);
}

const sameKey = (a: FilterKey, b: FilterKey): boolean =>
  a.name === b.name && a.index === b.index && a.outer === b.outer;

function project({ keys, values }: KeyTest, onto: readonly FilterKey[]): string[] {
  const places = onto.map((key) => keys.findIndex((other) => sameKey(key, other)));
  return values.map((value) => JSON.stringify(places.map((place) => value[place])));
}

/** One fact with thousands of values may be tried on thousands of tests. */
const projections = new WeakMap<KeyTest, Map<string, ReadonlySet<string>>>();

/** `test` without the values that cannot match, given that `fact` is true or that it is not. */
function narrow(test: KeyTest, fact: KeyTest, isTrue: boolean): Formula {
  const shared = test.keys.filter((key) => fact.keys.some((other) => sameKey(key, other)));
  if (shared.length === 0 || (!isTrue && shared.length < fact.keys.length)) return test;
  const known = projections.get(fact) ?? new Map<string, ReadonlySet<string>>();
  projections.set(fact, known);
  const ofFact = upsert(known, JSON.stringify(shared), () => new Set(project(fact, shared)));
  const ofTest = project(test, shared);
  const kept = test.values.filter((_, index) => ofFact.has(ofTest[index] as string) === isTrue);
  if (isTrue && shared.length === test.keys.length && kept.length === ofFact.size) return ALWAYS;
  return kept.length === test.values.length ? test : oneOf(test.keys, kept);
}

/** For a formula in which only the row is open. */
export const toFilter = (where: Formula): Filter =>
  where === ALWAYS
    ? { kind: "always" }
    : where === NEVER
      ? { kind: "never" }
      : { kind: "condition", where: where as FilterExpression };
