// The assignments and grants in a `directory` function's answer. They are rows of the app's tables, which outlive the
// policy's names. A row only ever gives, so one that is in doubt gives nothing, and the others stand.
import {
  holdsFields,
  IndexedRuleSet,
  type Rule,
  type RuleSet,
  type RuleText,
  readClaim,
  readId,
  readProperty,
} from "@speaksfor/core";
import { LRUCache } from "lru-cache";
import type { LoadedPolicy } from "../loaded-policy.ts";
import { type Content, isSameContent, listContent } from "./content.ts";
import { MOST_BYTES, weighContent, weighRules } from "./weights.ts";

type Kind = "assignment" | "grant";
type Row = Record<string, unknown>;

const COLUMNS = ["role", "permissions", "type", "object", "scope", "when", "expiresAt"];

/** Whether a spread has copied all of `COLUMNS`, which it does not from a class's getters. A loop is far slower. */
function hasEveryColumn(copy: Row, raw: Row): boolean {
  try {
    return (
      copy.role === raw.role &&
      copy.permissions === raw.permissions &&
      copy.type === raw.type &&
      copy.object === raw.object &&
      copy.scope === raw.scope &&
      copy.when === raw.when &&
      copy.expiresAt === raw.expiresAt
    );
  } catch {
    return false;
  }
}

const ENDS_IN_ZONE = /:\d\d(\.\d+)?(Z|[+-]\d\d(:?\d\d)?)$/i;

/** A number may be seconds or milliseconds, and text without a zone may be hours off. Both stay, to be refused. */
function readExpiry(raw: unknown): unknown {
  if (raw === null) return undefined;
  const time = typeof raw === "string" && ENDS_IN_ZONE.test(raw) ? readClaim(raw, "timestamp") : undefined;
  return typeof time === "number" ? new Date(time) : raw;
}

function readScope(raw: readonly unknown[]): unknown[] {
  const scope = [...raw];
  for (let i = 0; i < scope.length; i++) scope[i] = readId(scope[i]) ?? scope[i];
  return scope;
}

/**
 * A copy, with what is plain put in the policy's own form. A null `type`, `object`, `scope` or `when` stays, to be
 * refused: it may be what a deleted tenant or a failed join left behind, and to leave it out would mean everywhere.
 */
export function readRow(raw: Row): Row {
  const row = { ...raw };
  for (const name of hasEveryColumn(row, raw) ? [] : COLUMNS) {
    const value = readProperty(raw, name);
    if (value !== undefined) row[name] = value;
  }
  if (row.object !== undefined) row.object = readId(row.object) ?? row.object;
  if (Array.isArray(row.scope)) row.scope = readScope(row.scope);
  if (row.expiresAt !== undefined) row.expiresAt = readExpiry(row.expiresAt);
  return row;
}

/** What is left of a row, and why the rest was dropped. */
function usablePart({ checker }: LoadedPolicy, kind: Kind, row: Row | undefined): { row?: Row; fault?: string } {
  if (row === undefined) return { fault: "it must be an object" };
  const fault = kind === "assignment" ? checker.heldAssignment(row) : checker.heldGrant(row);
  if (fault === undefined) return { row };
  if (kind === "assignment" || !Array.isArray(row.permissions) || row.permissions.length < 2) return { fault };
  // Each permission stands alone, as it does in the stored directory.
  const permissions = row.permissions.filter((each) => !checker.heldGrant({ ...row, permissions: [each] }));
  return permissions.length > 0 ? { row: { ...row, permissions }, fault } : { fault };
}

const QUIET_MS = 3_600_000;
const MOST_REPORTS = 20;
const reports = new WeakMap<LoadedPolicy, { until: number; faults: Set<string> }>();

/** The same rows come back for every request. So each fault is news once an hour, and only so many faults are. */
function isNews(loaded: LoadedPolicy, fault: string): boolean {
  const now = loaded.settings.clock();
  let recent = reports.get(loaded);
  if (recent === undefined || now >= recent.until || now < recent.until - QUIET_MS) {
    recent = { until: now + QUIET_MS, faults: new Set() };
    reports.set(loaded, recent);
  }
  if (recent.faults.has(fault) || recent.faults.size >= MOST_REPORTS) return false;
  recent.faults.add(fault);
  return true;
}

interface Compiled {
  content: Content;
  rules: RuleSet;
}

/** For each policy, the last rows of each principal or group. */
const lastRows = new WeakMap<LoadedPolicy, LRUCache<string, Compiled>>();

function findCache(loaded: LoadedPolicy): LRUCache<string, Compiled> | undefined {
  const max = loaded.settings.cacheSize;
  if (max > 0 && !lastRows.has(loaded)) {
    const sizeCalculation = ({ content, rules }: Compiled, name: string): number =>
      weighContent(content) + weighRules(rules) + name.length;
    lastRows.set(loaded, new LRUCache({ max, maxSize: MOST_BYTES, sizeCalculation }));
  }
  return lastRows.get(loaded);
}

/**
 * The rules that the rows of one principal or group come to. The operator hears of what is dropped.
 * Rules depend on nothing but the policy and the rows as they were read, so rows of the same content give the same set.
 */
export function compileRows(
  loaded: LoadedPolicy,
  holder: string,
  assignments: readonly unknown[],
  grants: readonly unknown[],
): RuleSet {
  const count = assignments.length;
  const rows = [...assignments, ...grants].map((raw) => (holdsFields(raw) ? readRow(raw) : undefined));
  const cache = findCache(loaded);
  const content = cache && listContent([{ count }, ...rows]);
  const last = cache?.get(holder);
  if (last && isSameContent(last.content, content)) return last.rules;

  const compiled: Rule[] = [];
  let isSound = true;
  for (const [at, read] of rows.entries()) {
    const [kind, index] = at < count ? (["assignment", at] as const) : (["grant", at - count] as const);
    const { row, fault } = usablePart(loaded, kind, read);
    if (row) compiled.push(loaded.compile(kind, row as RuleText, "directory"));
    if (fault === undefined) continue;
    isSound = false;
    if (!isNews(loaded, `${kind} ${fault}`)) continue;
    const outcome = row ? "gives only some of its permissions" : "gives nothing";
    const message = `In the directory's answer for ${JSON.stringify(holder)}, ${kind}s[${index}] ${outcome}: ${fault}`;
    loaded.settings.emit({ type: "directory_failed", message });
  }
  const rules = new IndexedRuleSet(holder, compiled);
  // Rows in doubt are not kept, so that the operator goes on hearing of them.
  if (content && isSound) cache.set(holder, { content, rules });
  return rules;
}
