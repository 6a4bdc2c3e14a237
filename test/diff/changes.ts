// One random change to a policy of the model's generators.
import { apply, bound, condition, has, literal, read } from "../model/generate/conditions.ts";
import type { Random } from "../model/generate/random.ts";
import { assignment, CLAIMED, grant, plain, policyAuthority, principals } from "../model/generate/service.ts";
import { FOLDER_SCOPES, GROUPS, NAMESPACE_OF, PRINCIPALS, SCOPES } from "../model/generate/vocabulary.ts";
import type { Expr, Policy, Rule } from "../model/world.ts";

/** It changes the policy in place. `donor` is another random policy of the same kind. */
type Change = (random: Random, policy: Policy, donor: Policy) => unknown;

const KINDS = ["assignments", "grants", "grants", "forbids"] as const;

const remove = (random: Random, list: unknown[] = []) => list.splice(random.between(0, list.length - 1), 1);
const toggle = <T>(list: T[] = [], item: T): T[] =>
  list.includes(item) ? list.filter((each) => each !== item) : [...list, item];
const orNone = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
const listNodes = (node: Expr): Expr[] => [node, ...(node.args ?? []).flatMap(listNodes)];

const onRule =
  (change: (random: Random, rule: Rule, other: Rule) => unknown): Change =>
  (random, policy, donor) => {
    const kind = random.pick(KINDS);
    change(random, random.pick(policy[kind]) ?? {}, random.pick(donor[kind]) ?? {});
  };

const SWAPS = {
  "<": "<=",
  "<=": "<",
  ">": ">=",
  ">=": ">",
  "==": "!=",
  "!=": "==",
  "&&": "||",
  "||": "&&",
  exists: "all",
  all: "exists",
};

/** These look as if they changed nothing, which in three values is true only of some. */
const rephrase = (random: Random, when: Expr, other: Expr): Expr =>
  random.oneOf(
    () => apply("!", apply("!", when)),
    () => apply("==", when, literal(true)),
    () => apply("?:", when, literal(true), literal(false)),
    () => apply("&&", when, apply("||", other, apply("!", other))),
    () => apply("||", when, apply("&&", other, apply("!", other))),
    () => apply("||", when, apply("&&", when, other)),
    () => (when.op === "read" ? apply("&&", has(when.path), when) : apply("&&", when, when)),
  );

const OF_RULES: Record<string, Change> = {
  "add a rule": (random, policy, donor) => {
    const kind = random.pick(KINDS);
    if (donor[kind].length > 0) policy[kind].push(random.pick(donor[kind]));
  },
  "remove a rule": (random, policy) => remove(random, policy[random.pick(KINDS)]),
  "repeat a rule in one scope": (random, policy) => {
    const rules = policy[random.pick(KINDS)];
    if (rules.length > 0) rules.push({ ...random.pick(rules), scope: random.pick(SCOPES) });
  },
  "change whom a rule is for": onRule((random, rule) => {
    rule.to = orNone(
      toggle(rule.to, random.pick([...(rule.to ?? []), ...PRINCIPALS, ...GROUPS, "authenticated", "anyone"])),
    );
  }),
  "take a part from another rule": onRule((random, rule, other) => {
    const key = random.pick(["when", "scope", "object", "type", "permissions", "role", "except"]);
    rule[key] = other[key];
  }),
  "join two conditions": onRule((random, rule, { when }) => {
    if (when) rule.when = rule.when ? apply(random.pick(["&&", "||"]), rule.when, when) : when;
  }),
  "change an operator or a number": onRule((random, { when }) => {
    const node = when && random.pick(listNodes(when));
    if (typeof node?.value === "number") node.value += random.pick([-400, -0.5, 400]);
    else if (node) node.op = SWAPS[node.op] ?? node.op;
  }),
  "rephrase a condition": onRule((random, rule, other) => {
    if (rule.when) rule.when = rephrase(random, rule.when, other.when ?? read("object.locked"));
  }),
  "change a role": (random, { types }) => {
    const { roles, permissions } = types[random.pick(["doc", "folder"])];
    const role = random.pick(Object.values(roles));
    if (random.chance(0.7)) role.permissions = toggle(role.permissions, random.pick(permissions));
    else role.includes = toggle(role.includes, "viewer");
  },
  "change a group": (random, policy) => {
    policy.groups ??= {};
    const group = random.pick([...Object.keys(policy.groups), random.pick(GROUPS)]);
    const members = policy.groups[group] ?? [];
    policy.groups[group] = toggle(members, random.pick([...members, random.pick([...PRINCIPALS, ...GROUPS])]));
  },
};

const onClaim =
  (change: (random: Random, claim: Policy["trust"][0]) => unknown): Change =>
  (random, { trust }) =>
    change(random, random.pick(trust));

export const FLAT_CHANGES: Record<string, Change> = {
  ...OF_RULES,
  "add a new rule": (random, policy) =>
    random.oneOf(
      () => policy.grants.push(grant(random)),
      () => policy.assignments.push(assignment(random)),
      () => policy.forbids.push({ when: condition(random) }),
    ),
  "add or remove a trust claim": (random, { trust }, donor) =>
    random.chance(0.5) ? trust.push(random.pick(donor.trust)) : remove(random, trust),
  "change what is trusted": onClaim((random, claim) => {
    claim.attributes = toggle(claim.attributes, random.pick([...(claim.attributes ?? []), ...CLAIMED, "identity"]));
  }),
  "change the values trusted": onClaim((random, claim) => {
    const attribute = random.pick(claim.attributes ?? ["limit"]);
    claim.values = { ...claim.values, [attribute]: random.maybe(0.7, () => bound(random, attribute)) };
  }),
  "change another part of a trust claim": onClaim((random, claim) =>
    Object.assign(
      claim,
      random.oneOf<object>(
        () => ({ delegate: random.between(0, 3) }),
        () => ({ optional: !claim.optional }),
        () => ({ principals: random.maybe(0.7, () => principals(random, NAMESPACE_OF[claim.issuer])) }),
        () => ({ policy: random.maybe(0.7, () => policyAuthority(random)) }),
      ),
    ),
  ),
  "change a setting": (random, policy) => {
    const issuer = random.pick(Object.values(policy.issuers));
    const { doc, folder } = policy.types;
    random.oneOf<unknown>(
      () =>
        Object.assign(issuer, {
          require: random.pick([undefined, { tenant: ["t1"] }, { tenant: ["t1", "t2", "t3"] }]),
        }),
      () => Object.assign(issuer, { keys: [...issuer.keys, "spare"] }),
      () => Object.assign(issuer, { actor: issuer.actor ? undefined : "ignore" }),
      () => Object.assign(issuer, { audience: [policy.audience, "other"] }),
      () => Object.assign(policy, { strict: true }),
      () => Object.assign(folder, { scope: random.pick(FOLDER_SCOPES) }),
      () => Object.assign(doc.operations, { [random.pick(["publish", "skim"])]: random.some(doc.permissions, 2) }),
    );
  },
};

export const GRAPH_CHANGES: Record<string, Change> = {
  ...OF_RULES,
  "change what is inherited": (random, { types }, donor) => {
    const type = random.pick(["doc", "folder"]);
    const name = random.pick(Object.keys(types[type].relations));
    types[type].relations[name].inherit = random.maybe(0.6, () => donor.types[type].relations[name].inherit);
  },
};

export function change(random: Random, changes: Record<string, Change>, policy: Policy, donor: Policy) {
  const [name, edit] = random.pick(Object.entries(changes));
  const changed = plain(policy);
  edit(random, changed, plain(donor));
  return { name, changed: plain(changed) };
}
