// Rules C1 to C6: which tokens are valid, but for their signatures, which chains.ts looks at.
import type { Issuer, Link, Member, Policy, Request, Rule, Token } from "../world.ts";
import { readAs } from "./conditions.ts";
import { namespaceOf } from "./names.ts";

const CLOCK_TOLERANCE = 5;
const PLACE = ["type", "object", "scope"];

const onlyKeys = (object: object, keys: string[]): boolean => Object.keys(object).every((key) => keys.includes(key));
const within = (names: string[] = [], known: string[]): boolean => names.every((name) => known.includes(name));

export const configured = (policy: Policy, iss: string): Issuer | undefined =>
  Object.values(policy.issuers).find(({ issuer }) => issuer === iss);

/** C1: a nested token stands on its own, whatever becomes of the token around it. */
export function supportingTokens({ identity, tokens }: Request): Token[] {
  const nested = (token?: Token): Token[] => (token?.speaksfor?.tokens ?? []).flatMap((one) => [one, ...nested(one)]);
  return [...nested(identity), ...tokens.flatMap((token) => [token, ...nested(token)])];
}

const carriesPolicy = ({ speaksfor }: Token): boolean =>
  Boolean(speaksfor?.trust || speaksfor?.assignments || speaksfor?.grants);

const isMember = (member: Member): boolean =>
  typeof member === "string" ||
  (onlyKeys(member, ["permissions", "role", ...PLACE]) && "role" in member !== "permissions" in member);

/** C2 and C3. */
function isSound(policy: Policy, { claims, speaksfor = {} }: Token, now: number): boolean {
  const required = Object.entries(configured(policy, claims.iss)?.require ?? {});
  const { restrict } = speaksfor;
  return (
    claims.exp !== undefined &&
    now < claims.exp + CLOCK_TOLERANCE &&
    now >= (claims.nbf ?? 0) - CLOCK_TOLERANCE &&
    required.every(([claim, values]) => values.includes(claims[claim] as string)) &&
    (claims.aud === undefined || [claims.aud].flat().includes(policy.audience)) &&
    onlyKeys(speaksfor, ["trust", "assignments", "grants", "restrict", "tokens"]) &&
    (restrict === undefined || (restrict.length > 0 && restrict.flat().every(isMember)))
  );
}

export const isIdentityToken = (policy: Policy, token: Token, now: number): boolean =>
  isSound(policy, token, now) &&
  token.claims.aud !== undefined &&
  Boolean(token.claims.sub) &&
  !carriesPolicy(token) &&
  [undefined, "JWT", "at+jwt"].includes(token.typ) &&
  token.claims.cnf === undefined;

export const isSupportingToken = (policy: Policy, token: Token, now: number): boolean =>
  isSound(policy, token, now) &&
  (token.claims.aud !== undefined || !carriesPolicy(token)) &&
  token.speaksfor?.restrict === undefined &&
  token.claims.act === undefined &&
  token.claims.cnf === undefined;

/** A claim that is present. It has one value, or a list's elements; or no `values` at all when it is unreadable. */
export interface Claim {
  values?: unknown[];
}

export const typeOf = (policy: Policy, attribute: string): string =>
  attribute === "groups" ? "string[]" : policy.attributes[attribute];

function asClaim(type: string, raw: unknown): Claim | undefined {
  if (raw === undefined || raw === null) return undefined;
  const value = readAs(type, raw);
  return value === undefined ? {} : { values: [value].flat() };
}

/** C4: where the app gives it, an integer is also text, in a list too. */
export function asAppValue(type: string, raw: unknown): Claim | undefined {
  const toText = (value: unknown): unknown => (Number.isSafeInteger(value) ? `${value}` : value);
  if (type === "string[]" && Array.isArray(raw)) return asClaim(type, raw.map(toText));
  return asClaim(type, type === "string" ? toText(raw) : raw);
}

/** C4, with groups named as N1 says. */
export function claimOf(policy: Policy, { claims }: Token, attribute: string, namespace: string): Claim | undefined {
  if (attribute === "groups" && claims._claim_names?.[attribute]) return {};
  const path = configured(policy, claims.iss)?.claims?.[attribute] ?? [attribute];
  const raw = path.reduce<unknown>((inside, key) => inside?.[key], claims);
  const claim = asClaim(typeOf(policy, attribute), raw);
  if (attribute !== "groups" || !claim?.values) return claim;
  return { values: claim.values.map((value) => `group:${namespace}/${value}`) };
}

// P1, as far as the generator breaks it: a carried link or rule with an unknown key, name or namespace is dropped.
// So is a link that lets an issuer with `about` give an identity.

function knowsNamespaces(policy: Policy, selectors: string[] = []): boolean {
  const namespaces = [...policy.namespaces, ...Object.values(policy.issuers).map(({ namespace }) => namespace)];
  return within(selectors.filter((selector) => selector.includes("/")).map(namespaceOf), namespaces);
}

function knowsNames(policy: Policy, types = Object.keys(policy.types), permissions?: string[], roles?: string[]) {
  if (!within(types, Object.keys(policy.types))) return false;
  const declared = types.map((name) => policy.types[name]);
  const allPermissions = declared.flatMap((type) => type.permissions);
  const allRoles = declared.flatMap((type) => Object.keys(type.roles));
  return within(permissions, allPermissions) && within(roles, allRoles);
}

export const isWellFormedLink = (policy: Policy, link: Link): boolean =>
  onlyKeys(link, ["issuer", "keys", "principals", "attributes", "values", "policy", "delegate"]) &&
  onlyKeys(link.policy ?? {}, ["types", "scope", "permissions", "roles"]) &&
  knowsNamespaces(policy, link.principals) &&
  !(configured(policy, link.issuer)?.about && link.attributes?.includes("identity")) &&
  within(link.attributes, ["identity", "groups", ...Object.keys(policy.attributes)]) &&
  knowsNames(policy, link.policy?.types, link.policy?.permissions, link.policy?.roles);

export const isWellFormedRule = (policy: Policy, rule: Rule): boolean =>
  onlyKeys(rule, ["to", rule.role ? "role" : "permissions", "when", ...PLACE]) &&
  knowsNamespaces(policy, rule.to) &&
  !rule.to.some((selector) => selector.endsWith("*")) &&
  (rule.object === undefined || rule.type !== undefined) &&
  knowsNames(policy, rule.type ? [rule.type] : undefined, rule.permissions, rule.role ? [rule.role] : []);
