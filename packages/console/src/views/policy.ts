// The policy at a glance: who is trusted for what, roles against permissions, and each route's guard.
import {
  type CompiledPolicy,
  issuerNamespace,
  type ObjectType,
  type Right,
  type Rule,
  ruleName,
  type TrustClaim,
  upsert,
} from "@speaksfor/core";
import { type RouteReport, UNKNOWN } from "@speaksfor/http";
import { type Child, element, h, type Tree } from "../tree.ts";
import { badge, capped, code, codes, note, panel, placeText } from "./parts.ts";
import { conditionText, type Found, gatherRules, ruleLines } from "./rule-line.ts";

const MOST_RULES = 200;

function table(name: string, heads: readonly string[], rows: readonly Tree[]): Tree {
  const head = h(
    "tr",
    heads.map((each) => element("th", { scope: "col" }, each)),
  );
  // It may scroll sideways, which takes a focus to do by keyboard.
  return element("div.scroll", { tabindex: 0 }, h(`table.${name}`, h("thead", head), h("tbody", rows)));
}

const rowHead = (...children: Child[]): Tree => element("th", { scope: "row" }, children);

function trustRow({ outline }: CompiledPolicy, claim: TrustClaim, index: number): Tree {
  const { issuer, principals, attributes = [], values = {}, policy, delegate, optional } = claim;
  const limitOn = (name: string): Child => Object.hasOwn(values, name) && [" where ", code(values[name] as string)];
  return h(
    "tr",
    rowHead(issuer, optional && [" ", badge("plain", "optional")], h("p.source", `trust[${index}]`)),
    h("td", codes(principals ?? [`${issuerNamespace(outline, issuer)}/*`])),
    h(
      "td",
      attributes.map((name) => h("p", code(name), limitOn(name))),
      policy?.roles && h("p", "assign ", codes(policy.roles)),
      policy?.permissions && h("p", "grant ", codes(policy.permissions)),
      policy && note("on ", policy.types?.join(", ") ?? "any type", " ", placeText(policy)),
    ),
    h("td", delegate ? `${delegate} deep` : "no"),
  );
}

function trustPanel(policy: CompiledPolicy): Tree {
  const { trust = [], issuers = {} } = policy.outline;
  const idle = Object.keys(issuers).filter((name) => !trust.some(({ issuer }) => issuer === name));
  const rows = trust.map((claim, index) => trustRow(policy, claim, index));
  return panel(
    "Trust",
    "who may say what, about whom",
    rows.length > 0 ? table("trust", ["Issuer", "About", "May say", "Delegates"], rows) : note("No issuer is trusted."),
    idle.length > 0 && note("Trusted only where a token vouches for them: ", codes(idle), "."),
  );
}

const isUnlimited = (rule: Rule): boolean => placeText(rule) === "" && conditionText(rule) === undefined;

const grantsTo = (role: Right, permission: Right): Rule[] =>
  permission.roleGrants.flatMap(({ role: holder, rules }) => (role.brings.has(holder) ? rules.rules : []));

function cell(role: Right, permission: Right): Tree {
  const grants = grantsTo(role, permission);
  const always = role.brings.has(permission) || grants.some(isUnlimited);
  if (always) return h("td", badge("good", "yes"));
  return h("td", grants.length > 0 ? badge("doubt", "if") : h("span.source", "no"));
}

/** What a type demands beside its rules. */
function demandsView({ policy, relations }: ObjectType): Child {
  const demand = (...text: Child[]): Tree => h("p.note.demand", text);
  return [
    Object.entries(policy.operations ?? {}).map(([name, requires]) =>
      demand("The operation ", code(name), " takes ", codes([requires].flat())),
    ),
    Object.entries(policy.fields ?? {}).map(([name, field]) =>
      Object.entries(field).map(([access, takes]) =>
        demand(`To ${access} the field `, code(name), " takes ", code(takes)),
      ),
    ),
    [...relations.values()].map(
      ({ attach, isMany, from, to, key }) =>
        attach &&
        demand(
          ["To attach by ", code(`${(isMany ? to : from).name}.${key}`)],
          [" takes ", code(attach.name), ` on that ${attach.type.name}`],
        ),
    ),
  ];
}

function typePanel(type: ObjectType): Tree {
  const permissions = [...type.permissions.values()];
  const rows = [...type.roles.values()].map((role) =>
    h(
      "tr",
      rowHead(role.name),
      permissions.map((permission) => cell(role, permission)),
    ),
  );
  return panel(
    type.name,
    "roles against permissions",
    rows.length > 0
      ? table("matrix", ["Role", ...type.permissions.keys()], rows)
      : note("It has no roles. Its permissions are ", codes(type.permissions.keys()), "."),
    demandsView(type),
  );
}

function groupsPanel({ memberships }: CompiledPolicy): Child {
  const groups = new Map<string, string[]>();
  for (const [member, names] of memberships) for (const name of names) upsert(groups, name, () => []).push(member);
  const line = ([name, members]: [string, string[]]): Tree => h("li.group", code(name), " has ", codes(members));
  return (
    groups.size > 0 &&
    panel("Groups", "the members that the policy lists", h("ul", capped([...groups], "groups", line, MOST_RULES)))
  );
}

const KINDS = ["assignment", "grant", "forbid"];

/** In the order of the policy, and then those that `inherit` is short for. */
function listRules({ holdings, forbids, types }: CompiledPolicy): Found[] {
  const permissions = [...types.values()].flatMap((type) => [...type.permissions.values()]);
  const toRoles = permissions.flatMap(({ roleGrants }) => roleGrants.map(({ rules }) => rules));
  const rank = ({ source, effect }: Rule): number =>
    typeof source === "number" ? KINDS.indexOf(effect.kind) * 2 ** 32 + source : 2 ** 34;
  return gatherRules([...holdings.values(), ...toRoles, ...forbids.values()]).sort(([a], [b]) => rank(a) - rank(b));
}

function searchText([rule, selectors]: Found): string {
  const { kind, type, role, permissions, except, refusal } = rule.effect;
  const parts = [
    ruleName(rule),
    refusal?.code,
    kind,
    selectors,
    type,
    role,
    permissions,
    placeText(rule),
    conditionText(rule),
  ];
  return [...parts, ...(except?.selectors ?? [])].join(" ").toLowerCase();
}

interface Search {
  find: string;
  found: Found[];
  total: number;
}

export function findRules(policy: CompiledPolicy, find: string): Search {
  const all = listRules(policy);
  const words = find.toLowerCase().split(/\s+/);
  const found = find ? all.filter((each) => words.every((word) => searchText(each).includes(word))) : all;
  return { find, found, total: all.length };
}

function rulesPanel({ find, found, total }: Search): Tree {
  const more = found.length > MOST_RULES ? "; search to see the rest" : "";
  return panel(
    "Rules",
    (find ? `${found.length} of ${total} match` : `${total} in all`) + more,
    ruleLines(found, MOST_RULES),
  );
}

function guardView(guard: RouteReport["guard"]): Tree {
  if (guard === undefined) return badge("bad", "no guard");
  if (guard === UNKNOWN) return badge("doubt", "guard cannot be seen");
  return guard === "public" ? badge("plain", guard) : code(guard);
}

const routeRow = ({ method, path, guard }: RouteReport): Tree =>
  h(
    guard === undefined ? "tr.unguarded" : "tr",
    h("td.source", method),
    rowHead(code(path)),
    h("td", guardView(guard)),
  );

function routesPanel(routes: readonly RouteReport[]): Tree {
  const open = routes.filter(({ guard }) => guard === undefined);
  const unseen = routes.filter(({ guard }) => guard === UNKNOWN);
  const known = routes.filter(({ guard }) => guard !== undefined && guard !== UNKNOWN);
  const rows = [...open, ...unseen, ...known].map(routeRow);
  const warnings = [
    open.length > 0 && "a route with no guard answers 500",
    unseen.length > 0 && "a guard inside another function cannot be seen",
  ].filter(Boolean);
  return panel(
    ["Routes", open.length > 0 && [" ", badge("bad", `${open.length} unguarded`)]],
    warnings.join("; ") || "each has a guard, or is public",
    table("routes", ["Method", "Path", "Guard"], rows),
  );
}

export function policyView(policy: CompiledPolicy, routes: readonly RouteReport[], rules: Search): Tree {
  const footnote = note(`Policy ${policy.version}. What the directory holds, and what tokens carry, is not shown.`);
  return h(
    "div.glance",
    h("div.stack", rulesPanel(rules), groupsPanel(policy), trustPanel(policy), footnote),
    h("div.stack", [...policy.types.values()].map(typePanel), routesPanel(routes)),
  );
}
