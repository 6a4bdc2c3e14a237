// The edits that lead from one policy to the other, so that each can be tried alone and named with its line.
import { type Policy, upsert } from "@speaksfor/core";
import type { Side } from "./encode/pair.ts";
import type { Path } from "./keys.ts";
import { canonical, isSame } from "./same.ts";

export interface Edit {
  /** Where it is in each policy. In a list, one past the end stands for an item that is not there. */
  paths: Record<Side, Path>;
  values: Record<Side, unknown>;
}

type Mapping = Readonly<Record<string, unknown>>;

const own = (mapping: unknown, key: string | number): unknown =>
  typeof mapping === "object" && mapping !== null && Object.hasOwn(mapping, key)
    ? (mapping as Mapping)[key]
    : undefined;

function compareKeys(old: unknown, next: unknown, paths: Edit["paths"]): Edit[] {
  return [...new Set([...Object.keys(next ?? {}), ...Object.keys(old ?? {})])].flatMap((key) => {
    const values = { old: own(old, key), new: own(next, key) };
    return isSame(values.old, values.new)
      ? []
      : [{ paths: { old: [...paths.old, key], new: [...paths.new, key] }, values }];
  });
}

const within = ({ values, paths }: Edit): Edit[] => compareKeys(values.old, values.new, paths);

/** What a rule is called, and what its refusal says, changes nobody's access. */
const withoutLabels = ({ name: _name, refusal: _refusal, ...rule }: Mapping): Mapping => rule;

function measureLikeness(a: Mapping, b: Mapping): number {
  if (a.name !== undefined && a.name === b.name) return Number.POSITIVE_INFINITY;
  const keys = Object.keys({ ...a, ...b });
  const shared = keys.filter((key) => isSame(a[key], b[key])).length;
  return a.issuer === b.issuer && (a.issuer !== undefined || shared >= Math.min(keys.length - 1, keys.length / 2))
    ? shared
    : 0;
}

/** Past this many pairs, rules are not matched with those that they were. */
const MOST_PAIRS = 10_000;

function compareItems(key: string, old: readonly Mapping[] = [], next: readonly Mapping[] = []): Edit[] {
  const unmatched = new Map<string, number[]>();
  for (const [at, item] of old.entries()) upsert(unmatched, canonical(withoutLabels(item)), () => []).push(at);
  const added = [...next.keys()].filter(
    (at) => unmatched.get(canonical(withoutLabels(next[at] as Mapping)))?.shift() === undefined,
  );
  const removed = new Set([...unmatched.values()].flat().sort((a, b) => a - b));
  const create = (from: number, to: number): Edit => ({
    paths: { old: [key, from], new: [key, to] },
    values: { old: old[from], new: next[to] },
  });
  const mayMatch = added.length * removed.size <= MOST_PAIRS;
  const changed = added.map((to) => {
    const scored = (mayMatch ? [...removed] : []).map((from) => ({
      from,
      score: measureLikeness(old[from] as Mapping, next[to] as Mapping),
    }));
    const best = scored.reduce((a, b) => (b.score > a.score ? b : a), { from: old.length, score: 0 });
    removed.delete(best.from);
    return create(best.from, to);
  });
  return [...changed, ...[...removed].map((from) => create(from, next.length))];
}

const isChange = ({ values }: Edit): boolean => values.old !== undefined && values.new !== undefined;

export function listEdits(old: Policy, next: Policy): Edit[] {
  return compareKeys(old, next, { old: [], new: [] }).flatMap((edit): Edit[] => {
    const [key] = edit.paths.new as [string];
    if (key === "$schema") return [];
    if (["assignments", "grants", "forbids", "trust"].includes(key)) {
      const items = compareItems(key, edit.values.old as Mapping[], edit.values.new as Mapping[]);
      return key === "trust" ? items.flatMap((item) => (isChange(item) ? within(item) : item)) : items;
    }
    if (["groups", "issuers", "attributes", "request"].includes(key)) return within(edit);
    if (key !== "types") return [edit];
    const isNamed = ({ paths }: Edit): boolean =>
      ["attributes", "relations", "operations", "roles", "fields"].includes(paths.new[2] as string);
    return within(edit)
      .flatMap((type) => (isChange(type) ? within(type) : type))
      .flatMap((part) => (isNamed(part) ? within(part) : part));
  });
}

function replace(holder: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const inner = replace(own(holder, key), rest, value);
  if (typeof key === "number")
    return ((holder ?? []) as unknown[]).toSpliced(key, 1, ...(inner === undefined ? [] : [inner]));
  return Object.fromEntries(
    Object.entries({ ...(holder as Mapping), [key]: inner }).filter(([, each]) => each !== undefined),
  );
}

/** The policy of one side, with this one part as the other side has it. It may have mistakes. */
export const crossOver = (policy: Policy, side: Side, { paths, values }: Edit): Policy =>
  replace(policy, paths[side], values[side === "old" ? "new" : "old"]) as Policy;
