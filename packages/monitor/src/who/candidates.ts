// Whom the rules at one place could concern, and where that list has to stop. Nothing is decided here.
import {
  type Assignment,
  type CompiledPolicy,
  type Condition,
  holdsForAnyPrincipal,
  IndexedRuleSet,
  isGroup,
  isPrefix,
  isPrincipal,
  namespacePart,
  type Right,
  type Rule,
  type RuleSet,
  roleNamed,
  ruleName,
  upsert,
  type Visit,
} from "@speaksfor/core";
import { askStore } from "../directory-calls.ts";
import { DirectoryLookup } from "../resolve/directory-lookup.ts";
import type { Resolver } from "../resolve/resolver.ts";
import type { Candidates } from "../runtime/types.ts";
import type { WhoGap } from "../types.ts";
import { listAppHolders, listAppMembers } from "./listable-directory.ts";
import { listNamedPrincipals, WhoQuery } from "./query.ts";

/** A decision goes from a principal to its rules. These go the other way. */
interface Reversed {
  holdings: RuleSet;
  forbids: RuleSet;
  selectors: Map<Rule, string[]>;
  members: Map<string, string[]>;
}

const SITES_AT_ONCE = 16;

const isEveryone = (selector: string): boolean => selector === "authenticated" || selector === "anyone";

const reversedPolicies = new WeakMap<CompiledPolicy, Reversed>();

function reverse(policy: CompiledPolicy): Reversed {
  const selectors: Reversed["selectors"] = new Map();
  const together = (bySelector: CompiledPolicy["holdings"]): RuleSet => {
    const sets = [...bySelector.values()];
    for (const { selector, rules } of sets) for (const rule of rules) upsert(selectors, rule, () => []).push(selector);
    return new IndexedRuleSet("", [...new Set(sets.flatMap(({ rules }) => rules))]);
  };
  const members: Reversed["members"] = new Map();
  for (const [member, groups] of policy.memberships) {
    for (const group of groups) upsert(members, group, () => []).push(member);
  }
  return { holdings: together(policy.holdings), forbids: together(policy.forbids), selectors, members };
}

/** The directory's rules here: the principals that may have one, and the rules of every other selector. */
async function stored(query: WhoQuery): Promise<{ principals: string[]; held: readonly RuleSet[] }> {
  const { settings } = query.loaded;
  const { store } = settings;
  if (store === undefined) return { principals: [], held: [] };
  const place = { type: query.operation.type.name, id: query.id(), scope: query.scope };
  const holders = await askStore(settings, () => store.holders(place));
  // A group's rules are read first, so that a large group of readers is not opened to learn who may delete.
  const lookup = new DirectoryLookup(query.loaded, undefined);
  await lookup.ask(holders.filter((each) => !isPrincipal(each)));
  return { principals: holders.filter(isPrincipal), held: lookup.facts.held };
}

async function adoptedRules({ adoptedPolicy, loaded: { checker, compile } }: Resolver): Promise<RuleSet[]> {
  return (await adoptedPolicy.current()).statements.flatMap((statement) =>
    (["assignment", "grant"] as const).flatMap((kind) =>
      statement[`${kind}s`].flatMap((raw) => {
        if (checker[kind](raw) !== undefined) return [];
        const rule = compile(kind, raw as Assignment, `token ${statement.report.id}`);
        return (raw as Assignment).to.map((selector) => new IndexedRuleSet(selector, [rule]));
      }),
    ),
  );
}

/** Adds the members of the groups among the names, to any depth. */
async function addMembers(query: WhoQuery, { members }: Reversed, names: Set<string>): Promise<void> {
  const { settings } = query.loaded;
  for (let groups = [...names].filter(isGroup); groups.length > 0; ) {
    const inStore = await askStore(settings, () => settings.store?.members(groups) ?? []);
    const inApp = await listAppMembers(query, groups);
    const found = [...new Set([...groups.flatMap((group) => members.get(group) ?? []), ...inStore, ...inApp])];
    groups = found.filter((name) => isGroup(name) && !names.has(name));
    for (const name of found) names.add(name);
  }
}

function groupGap({ loaded: { policy } }: WhoQuery, group: string): WhoGap[] {
  const claims = policy.trust.get(namespacePart(group));
  const asserting = claims?.filter(
    ({ attributes, values }) => attributes.has("groups") && (values.get("groups")?.(group) ?? !values.has("groups")),
  );
  // Where the policy trusts no issuer, people come by `identify` or by a tenant's issuer, with any groups.
  if (asserting?.length === 0) return [];
  return [{ kind: "group", group, issuers: [...new Set(asserting?.map(({ issuer }) => issuer))] }];
}

/** The issuers whose tokens could carry a rule that gives one of the rights here. */
function listCarryingIssuers(query: WhoQuery, rights: ReadonlySet<Right>): string[] {
  const { type } = query.operation;
  const claims = (query.loaded.policy.outline.trust ?? []).filter(({ policy }) => {
    if (!policy || policy.types?.includes(type.name) === false || !isPrefix(policy.scope ?? [], query.scope))
      return false;
    const covered = [
      ...(policy.permissions ?? []).map((name) => type.permissions.get(name)),
      ...(policy.roles ?? []).flatMap((name) => [...(type.roles.get(name)?.brings ?? [])]),
    ];
    return covered.some((right) => right && rights.has(right));
  });
  return claims.map(({ issuer }) => issuer);
}

/** One object whose rules count: the one that is asked about, or a related one. */
interface Site {
  query: WhoQuery;
  /** Those of its rights that count, and the rules that could give them. */
  rights: Set<Right>;
  holdings?: readonly RuleSet[];
}

interface Findings {
  names: Set<string>;
  gaps: WhoGap[];
  open: boolean;
}

/** Notes whom the rules for these rights concern. Gives their conditions that lead on to other rows and rights. */
function readRules(site: Site, asked: Iterable<Right>, reversed: Reversed, { names }: Findings) {
  const { query, holdings = [] } = site;
  const rights = new Set(asked);
  const found: { rule: Rule; when: Condition | true; isForEveryone: boolean }[] = [];
  // A Set's iterator also visits what is added on the way: the roles through which a permission can come.
  for (const right of rights) {
    if (site.rights.has(right)) continue;
    site.rights.add(right);
    const forbids = right.kind === "permission" ? [reversed.forbids] : [];
    const sets = [...holdings, ...right.roleGrants.map(({ rules }) => rules), ...forbids];
    for (const { rule, when, selector } of query.rules(sets, right)) {
      const to = selector === "" ? (reversed.selectors.get(rule) as string[]) : [selector];
      for (const each of [...to, ...(rule.effect.except?.selectors ?? [])]) {
        const name = roleNamed(each);
        const role = name === undefined ? undefined : right.type.roles.get(name);
        if (role) rights.add(role);
        else if (name === undefined) names.add(each);
      }
      found.push({ rule, when, isForEveryone: rule.effect.kind !== "forbid" && to.some(isEveryone) });
    }
  }
  return found.map((each) => ({ ...each, query }));
}

function listVisits({ rows, operation, object }: WhoQuery, when: Condition | true): Visit[] {
  if (when === true || !when.isRelational || !rows) return [];
  return rows.demand(() => rows.listVisits(when.tree, { type: operation.type, row: object }));
}

/** Goes from the object along its relations, a level at a time, so that the loaders are called together. */
async function searchRules(resolver: Resolver, origin: WhoQuery, reversed: Reversed): Promise<Findings> {
  const { loaded, loader, request } = origin;
  const findings: Findings = { names: new Set(), gaps: [], open: false };
  const { names, gaps } = findings;
  const adopted = await adoptedRules(resolver);
  const first: Site = { query: origin, rights: new Set() };
  const sites = new Map([[origin.operation.type, new Map([[origin.object, first]])]]);
  async function findHolders(site: Site): Promise<void> {
    const { principals, held } = await stored(site.query);
    site.holdings = [reversed.holdings, ...held, ...adopted];
    for (const name of [...principals, ...(await listAppHolders(site.query)), ...site.query.namedPrincipals()])
      names.add(name);
  }
  for (let level = new Map([[first, [...origin.operation.requires]]]); level.size > 0; ) {
    const fresh = [...level.keys()].filter(({ holdings }) => holdings === undefined);
    await loader?.load(
      fresh.map(
        ({ query }) =>
          () =>
            query.locate(),
      ),
    );
    for (let at = 0; at < fresh.length; at += SITES_AT_ONCE)
      await Promise.all(fresh.slice(at, at + SITES_AT_ONCE).map(findHolders));
    const rules = [...level].flatMap(([site, rights]) => readRules(site, rights, reversed, findings));
    await loader?.load(
      rules.map(
        ({ query, when }) =>
          () =>
            listVisits(query, when),
      ),
    );
    level = new Map();
    for (const { query, rule, when, isForEveryone } of rules) {
      for (const { type, row, right } of listVisits(query, when)) {
        for (const name of listNamedPrincipals(type, row)) names.add(name);
        if (right === undefined) continue;
        const site = upsert(
          upsert(sites, type, () => new Map<object, Site>()),
          row,
          (): Site => {
            const operation = { name: type.name, type, requires: [] };
            return { query: new WhoQuery(loaded, operation, row, request, origin), rights: new Set() };
          },
        );
        if (!site.rights.has(right)) upsert(level, site, () => []).push(right);
      }
      const truth = when === true || holdsForAnyPrincipal(when, query);
      if (when !== true && typeof truth !== "boolean") {
        gaps.push({ kind: "condition", rule: ruleName(rule), when: when.text, reads: truth });
      }
      findings.open ||= truth === true && isForEveryone;
    }
  }
  const all = [...sites.values()].flatMap((byRow) => [...byRow.values()]);
  const issuers = [...new Set(all.flatMap(({ query, rights }) => listCarryingIssuers(query, rights)))];
  if (issuers.length > 0) gaps.push({ kind: "carried", issuers });
  return findings;
}

export async function findCandidates(resolver: Resolver, query: WhoQuery): Promise<Candidates> {
  const { policy, settings } = query.loaded;
  const reversed = reversedPolicies.get(policy) ?? reverse(policy);
  reversedPolicies.set(policy, reversed);
  const { names, gaps: found, open } = await searchRules(resolver, query, reversed);
  const gaps = found.filter(({ kind }) => kind !== "carried");
  // What anyone may do, the signed-in may too, unless a forbid tells them apart.
  if (names.has("anyone")) names.add("authenticated");
  await addMembers(query, reversed, names);

  const sorted = [...names].sort();
  const all: WhoGap[] = [
    ...new Map(gaps.map((gap) => [JSON.stringify(gap), gap])).values(),
    ...sorted.filter(isGroup).flatMap((group) => groupGap(query, group)),
    ...found.filter(({ kind }) => kind === "carried"),
    ...(settings.directory && !settings.listable ? [{ kind: "directory" } as const] : []),
  ];
  return { names: sorted, gaps: all, open };
}
