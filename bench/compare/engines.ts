// Each engine, set up as its own documentation advises. All but one start a decision from the user's id.
import { createRequire } from "node:module";
import { createMongoAbility, type MongoAbility } from "@casl/ability";
import { createMonitor } from "../../dist/index.mjs";
import { PERMISSIONS, policyOf, type Query, ROLES, type User } from "./workload.ts";

const require = createRequire(import.meta.url);

export type Decide = (query: Query) => boolean;

export interface Engine {
  name: string;
  /** How many of the queries it runs in a round, since the slow ones would take minutes over all. */
  queries: number;
  load(users: User[]): Promise<Decide>;
}

const bareMap: Engine = {
  name: "bare Map",
  queries: 400_000,
  async load(users) {
    const bits = new Map(PERMISSIONS.map((permission, index) => [permission, 1 << index]));
    const maskOf = (role: string): number => ROLES[role].reduce((mask, each) => mask | (bits.get(each) as number), 0);
    const masks = new Map(
      users.map(({ id, holds }) => [id, new Map(holds.map(({ role, org }) => [org, maskOf(role)]))]),
    );
    return ({ user, permission, row }) =>
      ((masks.get(user.id)?.get(row.org) ?? 0) & (bits.get(permission) as number)) !== 0;
  },
};

const speaksfor: Engine = {
  name: "speaksfor",
  queries: 400_000,
  async load(users) {
    const monitor = createMonitor({ policy: policyOf(users) });
    const callers = new Map();
    for (const { id } of users) callers.set(id, await monitor.caller({ principal: { id } }));
    return ({ user, operation, row }) => callers.get(user.id).can(operation, row);
  },
};

/** As in a handler, where the middleware has already found the caller. */
const speaksforAtHand: Engine = {
  name: "speaksfor, caller at hand",
  queries: 400_000,
  async load(users) {
    const monitor = createMonitor({ policy: policyOf(users) });
    for (const user of users) user.caller = await monitor.caller({ principal: { id: user.id } });
    return ({ user, operation, row }) => user.caller?.can(operation, row) === true;
  },
};

/** One ability a user, built once, with no per-call `subject()` wrapper. */
export function abilitiesOf(users: User[]): Map<string, MongoAbility> {
  const options = { detectSubjectType: () => "doc" };
  const rulesOf = ({ holds }: User) =>
    holds.map(({ role, org }) => ({ action: ROLES[role], subject: "doc", conditions: { org } }));
  return new Map(users.map((user) => [user.id, createMongoAbility(rulesOf(user), options)]));
}

const casl: Engine = {
  name: "CASL",
  queries: 100_000,
  async load(users) {
    const abilities = abilitiesOf(users);
    return ({ user, permission, row }) => (abilities.get(user.id) as MongoAbility).can(permission, row);
  },
};

/** RBAC with domains: roles' permissions are listed once, not for each tenant. CommonJS is its faster build. */
export async function enforcerOf(users: User[]): Promise<{ enforceSync(...request: string[]): boolean }> {
  const { newEnforcer, newModelFromString } = require("casbin");
  const model = newModelFromString(`
[request_definition]
r = sub, dom, act
[policy_definition]
p = sub, act
[role_definition]
g = _, _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.act == p.act && g(r.sub, p.sub, r.dom)`);
  const loadPolicy = async (into: { model: Map<string, Map<string, { policy: string[][] }>> }): Promise<void> => {
    const rows = (section: string): string[][] => into.model.get(section)?.get(section)?.policy as string[][];
    for (const [role, permissions] of Object.entries(ROLES))
      for (const each of permissions) rows("p").push([role, each]);
    for (const { id, holds } of users) for (const { role, org } of holds) rows("g").push([id, role, org]);
  };
  return newEnforcer(model, { loadPolicy });
}

const casbin: Engine = {
  name: "Casbin",
  queries: 20_000,
  async load(users) {
    const enforcer = await enforcerOf(users);
    return ({ user, permission, row }) => enforcer.enforceSync(user.id, row.org, permission);
  },
};

/** One preparsed policy a role. A call carries only the user and the document, whose attributes name its role groups. */
const cedar: Engine = {
  name: "Cedar (wasm)",
  queries: 2_000,
  async load(users) {
    const { preparsePolicySet, statefulIsAuthorized } = require("@cedar-policy/cedar-wasm/nodejs");
    const permit = ([role, permissions]: [string, string[]]): string =>
      `permit(principal, action in [${permissions.map((each) => `Action::"${each}"`)}], resource) when { principal in resource.${role} };`;
    preparsePolicySet("docs", { staticPolicies: Object.entries(ROLES).map(permit).join("\n") });
    const group = (org: string, role: string): object => ({ type: "Role", id: `${org}/${role}` });
    const entities = new Map(
      users.map(({ id, holds }) => [
        id,
        { uid: { type: "User", id }, attrs: {}, parents: holds.map(({ org, role }) => group(org, role)) },
      ]),
    );
    return ({ user, permission, row }) => {
      const principal = entities.get(user.id);
      const attrs = Object.fromEntries(Object.keys(ROLES).map((role) => [role, { __entity: group(row.org, role) }]));
      const resource = { uid: { type: "Doc", id: row.id }, attrs, parents: [] };
      const answer = statefulIsAuthorized({
        principal: principal?.uid,
        action: { type: "Action", id: permission },
        resource: resource.uid,
        context: {},
        preparsedPolicySetId: "docs",
        entities: [principal, resource],
      });
      return answer.response.decision === "allow";
    };
  },
};

export const ENGINES: Engine[] = [bareMap, speaksfor, speaksforAtHand, casl, casbin, cedar];
