// What is known of each attribute, and whether what is absent proves anything (A3, A4).
import { attributeType, type CompiledClaim } from "../compile/trust-claim.ts";
import type { Known, Value } from "../condition/types.ts";
import { readAppValue } from "../input/values.ts";
import { own } from "../maps.ts";
import { listIssValues } from "../policy/issuers/presets.ts";
import type { IssuerPolicy } from "../policy/issuers/types.ts";
import type { AttributeType } from "../policy/types.ts";
import { type Statement, UNREADABLE } from "../statements.ts";
import type { Edge } from "./graph.ts";
import type { Claimed, TrustedClaims } from "./trusted-claims.ts";

export interface MissingClaim {
  issuer: string;
  attribute: string;
}

/** For a principal that somebody else has named: which of its own tokens are out of sight, and so could say anything. */
export interface UnseenTokens {
  /** Its identity token. Where that is false, an issuer that signs in has asserted what the token would say. */
  identity: boolean;
  /** Those of `optional` issuers too. One that signs in always counts, since nobody can leave out their identity token. */
  optional: boolean;
}

export interface Attributes {
  known: Record<string, Known>;
  awaited: MissingClaim[];
}

export const listElements = (value: Value): readonly Value[] => (Array.isArray(value) ? value : [value]);

export function toKnown(type: AttributeType, values: readonly Value[], settled: boolean): Known {
  if (type === "string[]") return { value: values as string[], settled };
  const sure = settled && values.length <= 1;
  return { value: sure ? values[0] : undefined, settled: sure };
}

/** The trusted values, and whether a speaker who is trusted for the attribute said something that is not among them. */
function gather(
  trustedClaims: TrustedClaims,
  attribute: string,
  single: boolean,
): { values: Value[]; doubted: boolean } {
  const isClaimed = trustedClaims.graph.statements.some(({ claims }) => claims.has(attribute));
  if (!isClaimed && !trustedClaims.principal) return { values: [], doubted: false };
  const values = new Set<Value>();
  const keptOut: Value[] = [];
  let unreadable = false;
  const take = (claimed: Claimed, covered: (value: Value) => boolean): void => {
    if (claimed === UNREADABLE) unreadable = true;
    // Which groups are trusted was settled by the fixed point.
    else if (claimed !== undefined && attribute !== "groups") {
      for (const value of listElements(claimed)) {
        if (values.has(value) || covered(value)) values.add(value);
        else if (single) keptOut.push(value);
      }
    }
  };
  if (trustedClaims.principal && attribute !== "groups") take(trustedClaims.givenByApp(attribute), () => true);
  for (const statement of trustedClaims.statements()) {
    if (!statement.claims.has(attribute) || !trustedClaims.covers(statement, attribute)) continue;
    take(trustedClaims.findClaim(statement, attribute), (value) => trustedClaims.covers(statement, attribute, value));
  }
  return { values: [...values], doubted: unreadable || keptOut.some((value) => !values.has(value)) };
}

/** `optional` lets an issuer be silent. A claim source that failed is not silent, and an error must lift no forbid. */
const sourceFailed = ({ graph }: TrustedClaims, { issuer }: CompiledClaim): boolean =>
  graph.context.tokens.some((each) => each.kind === "fetched" && each.status !== "valid" && each.issuer === issuer);

/** Whether an issuer that is not awaited might have spoken of the attribute, in a token that is out of sight. */
function mayHaveSpoken(
  trustedClaims: TrustedClaims,
  attribute: string,
  groupsSettled: boolean,
  unseen: UnseenTokens,
): boolean {
  const { graph, namespace } = trustedClaims;
  const { namespaces, outline } = graph.policy;
  // A tenant's issuer has no trust claim in the policy, and may be trusted for anything.
  if (!namespaces.has(namespace)) return true;
  const claims = graph.policy.trust.get(namespace) ?? [];
  const mayPass = (claim: CompiledClaim): boolean =>
    claim.attributes.has(attribute) && (trustedClaims.matches(claim) || (!groupsSettled && claim.groups.length > 0));
  const links = [...graph.search(namespace, mayPass).keys()].flatMap((statement) => graph.links(statement));
  const isDelegate = (issuer: string): boolean => {
    const issValues = listIssValues(outline.issuers?.[issuer] as IssuerPolicy);
    return links.some(({ claim }) => issValues.includes(claim.issuer) && mayPass(claim));
  };
  const hasSpoken = (issuer: string): boolean =>
    trustedClaims.statements().some((each) => each.issuer?.name === issuer && each.claims.has(attribute));
  const isUnseen = (claim: CompiledClaim): boolean =>
    claim.attributes.has("identity") || (unseen.optional && claim.optional);
  return claims
    .filter(isUnseen)
    .some(
      ({ issuer }) =>
        !hasSpoken(issuer) &&
        (isDelegate(issuer) || claims.some((claim) => claim.issuer === issuer && claim.optional && mayPass(claim))),
    );
}

function isAwaited(
  trustedClaims: TrustedClaims,
  claim: CompiledClaim,
  attribute: string,
  groupsSettled: boolean,
  unseen: UnseenTokens | undefined,
): boolean {
  if (!claim.attributes.has(attribute) || (claim.optional && !sourceFailed(trustedClaims, claim))) return false;
  if (!trustedClaims.matches(claim) && (groupsSettled || claim.groups.length === 0)) return false;
  if (unseen?.identity) return true;
  // Of several ways to sign in, the caller takes one: the others are excused when that one knows the attribute.
  const { identity } = trustedClaims.graph.context;
  return !(claim.attributes.has("identity") && (identity === undefined || trustedClaims.covers(identity, attribute)));
}

function isAnswered(trustedClaims: TrustedClaims, root: Edge, attribute: string, single: boolean): boolean {
  const statements = trustedClaims.statements();
  const { identity } = trustedClaims.graph.context;
  const answers = root.to.filter(
    (each) => each === identity || (statements.includes(each) && each.claims.has(attribute)),
  );
  if (answers.length > 0) {
    // While the caller is not known to be in the claim's group, its issuer's claim is pruned. It must not
    // count as an answer, or leaving out the token with the groups would turn "suspended" into "settled and absent".
    return trustedClaims.matches(root.claim) || answers.every((each) => isHeeded(trustedClaims, each, attribute));
  }
  // A delegate may know only part of a list, so it answers for a single value alone.
  return (
    single &&
    statements.some((statement) => {
      const value = trustedClaims.findClaim(statement, attribute);
      return (
        value !== undefined && value !== UNREADABLE && trustedClaims.reach(attribute, value, [root]).has(statement)
      );
    })
  );
}

/** Whether all that the statement says of the attribute is covered. */
function isHeeded(trustedClaims: TrustedClaims, statement: Statement, attribute: string): boolean {
  const claimed = trustedClaims.findClaim(statement, attribute);
  if (claimed === undefined || claimed === UNREADABLE) return claimed === undefined;
  return listElements(claimed).every((value) => trustedClaims.covers(statement, attribute, value));
}

/** `directory` holds the service's own values of attributes, which replace those of tokens (N5). */
export function resolveAttributes(
  trustedClaims: TrustedClaims,
  directory: Readonly<Record<string, unknown>> | undefined,
  unseen?: UnseenTokens,
): Attributes {
  const { outline } = trustedClaims.graph.policy;
  const known: Attributes["known"] = Object.create(null);
  const awaited: MissingClaim[] = [];
  const missing = (attribute: string, single: boolean, groupsSettled: boolean): string[] => {
    const roots = trustedClaims.graph
      .roots(trustedClaims.namespace)
      .filter(
        (root) =>
          isAwaited(trustedClaims, root.claim, attribute, groupsSettled, unseen) &&
          !isAnswered(trustedClaims, root, attribute, single),
      );
    return roots.length === 0 ? [] : [...new Set(roots.map((root) => root.claim.issuer))];
  };

  // Groups go first, and are presumed settled while that is being decided: doubt about them cannot cause itself.
  for (const attribute of ["groups", ...Object.keys(outline.attributes ?? {})]) {
    const type = attributeType(outline, attribute);
    const given = attribute === "groups" ? undefined : own(directory, attribute);
    if (given !== undefined) {
      const value = readAppValue(given, type);
      known[attribute] = toKnown(
        type,
        value === undefined || value === UNREADABLE ? [] : listElements(value),
        value !== UNREADABLE,
      );
      continue;
    }
    const single = type !== "string[]";
    const { values, doubted } = gather(trustedClaims, attribute, single);
    const groupsSettled = known.groups?.settled ?? true;
    const issuers = missing(attribute, single, groupsSettled);
    for (const issuer of issuers) awaited.push({ issuer, attribute });
    const all = attribute === "groups" ? [...trustedClaims.groups.through.keys()] : values;
    const isOutOfSight = unseen?.identity === true && mayHaveSpoken(trustedClaims, attribute, groupsSettled, unseen);
    known[attribute] = toKnown(type, all, !doubted && !isOutOfSight && issuers.length === 0);
  }
  return { known, awaited };
}
