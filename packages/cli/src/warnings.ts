// What is legal in a policy, and seldom meant.
import {
  compileCondition,
  conditionEnvironment,
  type Forbid,
  isGroup,
  issuerNamespace,
  listNamespaces,
  listRuleTypes,
  namespacePart,
  type Policy,
  type PolicyProblem,
  type TypePolicy,
} from "@speaksfor/core";
import { agentWarnings } from "./agent-warnings.ts";
import { listPolarities } from "./polarity.ts";

/** The names that a rule's condition reads of `principal`. */
type Reads = (rule: Forbid & { role?: string }) => readonly string[];

function readsIn(policy: Policy): Reads {
  const known = new Map<string, string[]>();
  return (rule) => {
    const { when } = rule;
    const [type] = when === undefined ? [] : listRuleTypes(policy, rule);
    if (when === undefined || type === undefined) return [];
    if (!known.has(when)) {
      const compiled = compileCondition(when, conditionEnvironment(policy, type));
      const references = Array.isArray(compiled) ? [] : compiled.references;
      known.set(
        when,
        references.flatMap(({ root, name }) => (root === "principal" ? name : [])),
      );
    }
    return known.get(when) as string[];
  };
}

const isListed = (policy: Policy, group: string): boolean => policy.groups?.[group] !== undefined;

function* forbidWarnings(policy: Policy, reads: Reads): Iterable<PolicyProblem> {
  const withIssuers = new Set(Object.keys(policy.issuers ?? {}).map((name) => issuerNamespace(policy, name)));
  // With no issuers, all that is known of callers comes from the app.
  if (withIssuers.size === 0) return;

  /** `listed`: the policy's own groups can supply it. */
  function* about(path: PolicyProblem["path"], attribute: string, listed: boolean, namespace?: string) {
    const claims = (policy.trust ?? []).filter(
      ({ issuer, attributes }) =>
        attributes?.includes(attribute) && (!namespace || issuerNamespace(policy, issuer) === namespace),
    );
    const what = namespace ? `groups in ${namespace}` : attribute;
    if (claims.length === 0 && !listed) {
      yield { path, message: `no issuer is trusted for ${what}, so this forbid depends on identify or the directory` };
    }
    for (const issuer of new Set(claims.filter(({ optional }) => optional).map((claim) => claim.issuer))) {
      yield {
        path,
        message: `${issuer} is optional for ${what}, so a caller may lift this forbid by leaving out its token`,
      };
    }
  }

  for (const [index, forbid] of (policy.forbids ?? []).entries()) {
    for (const [place, selector] of (forbid.to ?? []).entries()) {
      if (!isGroup(selector)) continue;
      const path = ["forbids", index, "to", place];
      const namespace = namespacePart(selector);
      if (isListed(policy, selector)) yield* about(path, "groups", true);
      else if (withIssuers.has(namespace)) yield* about(path, "groups", false, namespace);
    }
    for (const name of reads(forbid)) {
      const path = ["forbids", index, "when"];
      if (name === "groups") yield* about(path, name, Object.keys(policy.groups ?? {}).length > 0);
      else if (Object.hasOwn(policy.attributes ?? {}, name)) yield* about(path, name, false);
    }
  }
}

/** Each entry of each `inherit`: `right` of `type` is given by `from` of `target`. */
const listInherits = ({ types }: Policy) =>
  Object.entries(types).flatMap(([type, { relations = {} }]) =>
    Object.entries(relations).flatMap(([name, { one, many, inherit = [] }]) => {
      const pairs: [string, string][] = Array.isArray(inherit)
        ? inherit.map((right) => [right, right])
        : Object.entries(inherit);
      const path = ["types", type, "relations", name, "inherit"];
      return pairs.map(([right, from]) => ({ path, type, right, from, target: (one ?? many) as string }));
    }),
  );

/** No forbid stops a role (R3), so what comes through one passes the forbids of the related type. */
function* inheritedRoleWarnings(policy: Policy): Iterable<PolicyProblem> {
  const asked = (["assignments", "grants"] as const).flatMap((kind) =>
    (policy[kind] ?? []).flatMap((rule, index) =>
      listPolarities(policy, rule).flatMap(({ node, toward }) =>
        node.op === "holds" && toward && (node.row.relations.length > 0 || node.row.variable !== undefined)
          ? [{ path: [kind, index, "when"], from: node.name, target: node.row.type }]
          : [],
      ),
    ),
  );
  for (const { path, from, target } of [...listInherits(policy), ...asked]) {
    if (!Object.hasOwn(policy.types[target]?.roles ?? {}, from)) continue;
    const index = (policy.forbids ?? []).findIndex((forbid) => listRuleTypes(policy, forbid).includes(target));
    if (index < 0) continue;
    const message = `${policy.forbids?.[index]?.name ?? `forbids[${index}]`} on a ${target} does not stop its role ${from}, nor what comes through it; inherit a permission if it should`;
    yield { path, message };
  }
}

function* roleWarnings(policy: Policy): Iterable<PolicyProblem> {
  const held = new Set<string>();
  const hold = (type: string, name: string): void => {
    const { roles = {} } = policy.types[type] as TypePolicy;
    if (held.has(`${type}.${name}`) || !Object.hasOwn(roles, name)) return;
    held.add(`${type}.${name}`);
    const role = roles[name];
    if (!Array.isArray(role)) for (const inner of (role as { includes?: string[] }).includes ?? []) hold(type, inner);
  };
  for (const assignment of policy.assignments ?? []) {
    for (const type of listRuleTypes(policy, assignment)) hold(type, assignment.role);
  }
  for (const { type, right } of listInherits(policy)) hold(type, right);
  for (const { policy: { types = Object.keys(policy.types), roles = [] } = {} } of policy.trust ?? []) {
    for (const type of types) for (const role of roles) hold(type, role);
  }
  for (const [type, { roles = {} }] of Object.entries(policy.types)) {
    for (const role of Object.keys(roles).filter((name) => !held.has(`${type}.${name}`))) {
      const message =
        "nobody can hold this role: no assignment or trust claim gives it; if a directory does, pass --with-directory";
      yield { path: ["types", type, "roles", role], message };
    }
  }
}

function* subjectWarnings(policy: Policy, reads: Reads): Iterable<PolicyProblem> {
  const [first, second] = listNamespaces(policy);
  if (second === undefined) return;
  const message = `principal.subject is the same for ${first}/ann and ${second}/ann; use principal.id, or check principal.namespace too`;
  // A group of the policy may hold people of any namespace, as may a role or `authenticated`.
  const inOneNamespace = (to: readonly string[]): boolean =>
    to.every((name) => name.includes("/") && !isListed(policy, name)) && new Set(to.map(namespacePart)).size === 1;
  for (const kind of ["assignments", "grants", "forbids"] as const) {
    for (const [index, rule] of (policy[kind] ?? []).entries()) {
      const names = reads(rule);
      if (!names.includes("subject") || names.includes("namespace") || inOneNamespace(rule.to ?? [])) continue;
      yield { path: [kind, index, "when"], message };
    }
  }
}

function* issuerWarnings({ issuers = {}, trust = [] }: Policy): Iterable<PolicyProblem> {
  for (const name of Object.keys(issuers).filter((issuer) => !trust.some((claim) => claim.issuer === issuer))) {
    yield {
      path: ["issuers", name],
      message: "no trust claim names this issuer, so only a delegation can make it count",
    };
  }
}

/** Names compare exactly (N1), and a forbid that misses its name by a space fails open. */
function* spaceWarnings({ forbids = [] }: Policy): Iterable<PolicyProblem> {
  for (const [index, { to = [], object = "", scope = [] }] of forbids.entries()) {
    for (const name of [...to, object, ...scope].filter((text) => text !== text.trim())) {
      yield { path: ["forbids", index], message: `${JSON.stringify(name)} matches only a name with the same spaces` };
    }
  }
}

export function listWarnings(policy: Policy, withDirectory = false): PolicyProblem[] {
  const reads = readsIn(policy);
  return [
    ...issuerWarnings(policy),
    ...(withDirectory ? [] : roleWarnings(policy)),
    ...inheritedRoleWarnings(policy),
    ...subjectWarnings(policy, reads),
    ...forbidWarnings(policy, reads),
    ...agentWarnings(policy, withDirectory),
    ...spaceWarnings(policy),
  ];
}
