// How the issuers' settings differ: which tokens each policy accepts, and how it reads them.
import {
  ASYMMETRIC_ALGORITHMS,
  clockTolerance,
  type IssuerPolicy,
  issuerNamespace,
  listIssValues,
  listRequirements,
  type Policy,
  withPreset,
} from "@speaksfor/core";
import { canonical, isSame } from "./same.ts";

export interface IssuerChange {
  /** What `identifyIssuer` gives. */
  id: string;
  namespace: string;
  /** In the new policy, unless it was removed. */
  name: string;
  /** The setting, or none where the whole issuer came or went. */
  setting?: string;
  /** Whether there are tokens that count only under the new policy, and only under the old. */
  accepts: { new: boolean; old: boolean };
  /** Claims that make a token such a one. */
  claims?: { new?: Record<string, unknown>; old?: Record<string, unknown> };
}

type Comparison = Pick<IssuerChange, "accepts" | "claims">;
type Compare = (old: IssuerPolicy, next: IssuerPolicy) => Comparison;

/** An issuer is the same one under another name, but not with another `iss` or namespace. */
export const identifyIssuer = (policy: Policy, name: string): string =>
  JSON.stringify([issuerNamespace(policy, name), policy.issuers?.[name]?.issuer]);

const BOTH: Comparison = { accepts: { new: true, old: true } };
const differently: Compare = () => BOTH;

const lacking = <Each>(some: readonly Each[], others: readonly Each[]): Each[] => {
  const known = new Set(others.map(canonical));
  return some.filter((each) => !known.has(canonical(each)));
};

/** For a setting that lists what is accepted. Undefined stands for all. */
const bySet =
  (list: (issuer: IssuerPolicy) => readonly unknown[] | undefined): Compare =>
  (old, next) => {
    const exceeds = (a?: readonly unknown[], b?: readonly unknown[]) =>
      b !== undefined && (!a || lacking(a, b).length > 0);
    return { accepts: { new: exceeds(list(next), list(old)), old: exceeds(list(old), list(next)) } };
  };

const listAudiences = ({ audience = [] }: IssuerPolicy): string[] => [audience].flat();

const compareAudiences: Compare = (old, next) => {
  const toClaims = (a: IssuerPolicy, b: IssuerPolicy) => {
    const [audience] = lacking(listAudiences(a), listAudiences(b));
    return audience === undefined ? undefined : { [a.audienceClaim ?? "aud"]: audience };
  };
  // Some mappings of claims ask whether the audience is our own.
  if (canonical(next.claims).includes("ownClientOnly")) return BOTH;
  return { ...bySet(listAudiences)(old, next), claims: { new: toClaims(next, old), old: toClaims(old, next) } };
};

/** Claims that meet the first issuer's `require` and fail the second's, if there are any. */
function findOnlyAccepted(a: IssuerPolicy, b: IssuerPolicy): Record<string, unknown> | undefined {
  for (const { path, values } of listRequirements(b)) {
    const own = listRequirements(a).find((each) => isSame(each.path, path))?.values;
    const [value] = lacking(own ?? [`not ${values.join(" ")}`], values);
    if (value !== undefined) return path.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value) as never;
  }
  return undefined;
}

const compareRequirements: Compare = (old, next) => {
  const claims = { new: findOnlyAccepted(next, old), old: findOnlyAccepted(old, next) };
  return { accepts: { new: claims.new !== undefined, old: claims.old !== undefined }, claims };
};

const compareKeys: Compare = (old, next) =>
  typeof old.keys === "object" && typeof next.keys === "object"
    ? bySet(({ keys }) => (keys as { keys: object[] }).keys)(old, next)
    : BOTH;

/** Every setting of an issuer. One that is missing here makes a difference `undecided`. */
export const ISSUER_SETTINGS: Readonly<Record<keyof IssuerPolicy, Compare | undefined>> = {
  // These two say which issuer it is, and a preset is spelled out before the comparison.
  issuer: undefined,
  namespace: undefined,
  preset: (old, next) => (old.preset === "aws-alb" || next.preset === "aws-alb" ? BOTH : bySet(() => [])(old, next)),
  aliases: bySet(listIssValues),
  tenantClaim: differently,
  keys: compareKeys,
  jwksUri: differently,
  allowHttp: bySet(({ allowHttp }) => (allowHttp ? undefined : [])),
  signer: bySet(({ signer }) => (signer === undefined ? undefined : [signer].flat())),
  secretEnv: differently,
  secretEncoding: (old, next) =>
    (old.secretEncoding ?? "utf8") === (next.secretEncoding ?? "utf8") ? bySet(() => [])(old, next) : BOTH,
  introspection: differently,
  algorithms: bySet(({ algorithms, secretEnv }) => algorithms ?? (secretEnv ? ["HS256"] : ASYMMETRIC_ALGORITHMS)),
  audience: compareAudiences,
  audienceClaim: differently,
  typ: bySet(({ typ }) => typ ?? ["JWT", "at+jwt", null]),
  subject: differently,
  tokenIdClaim: differently,
  claims: differently,
  require: compareRequirements,
  requireAny: bySet(({ requireAny }) => requireAny?.map((claims) => claims.toSorted())),
  actor: bySet(({ actor }) => (actor ? undefined : [])),
  about: differently,
  header: bySet(({ header }) => (header ? [header.toLowerCase()] : [])),
  cookie: bySet(({ cookie }) => (cookie ? [cookie] : [])),
};

function listIssuers(policy: Policy): Map<string, { name: string; namespace: string; settings: IssuerPolicy }> {
  return new Map(
    Object.entries(policy.issuers ?? {}).map(([name, written]) => {
      const spelled = withPreset(written, policy.audience);
      const settings = { claims: {}, ...spelled, audience: spelled.audience ?? policy.audience };
      return [identifyIssuer(policy, name), { name, namespace: issuerNamespace(policy, name), settings }];
    }),
  );
}

export function compareIssuers(oldPolicy: Policy, newPolicy: Policy): IssuerChange[] {
  const [before, after] = [listIssuers(oldPolicy), listIssuers(newPolicy)];
  const slack = clockTolerance(newPolicy) - clockTolerance(oldPolicy);
  return [...new Map([...before, ...after])].flatMap(([id, { name, namespace }]): IssuerChange[] => {
    const [old, next] = [before.get(id)?.settings, after.get(id)?.settings];
    if (!old || !next) return [{ id, name, namespace, accepts: { new: !old, old: !next } }];
    const changes = Object.entries(ISSUER_SETTINGS).flatMap(([setting, compare]) => {
      const key = setting as keyof IssuerPolicy;
      return compare && !isSame(old[key], next[key]) ? [{ setting, ...compare(old, next) }] : [];
    });
    return [...changes, { setting: "clockTolerance", accepts: { new: slack > 0, old: slack < 0 } }]
      .filter(({ accepts }) => accepts.new || accepts.old)
      .map((change) => ({ id, name, namespace, ...change }));
  });
}
