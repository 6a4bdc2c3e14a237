// The ways by which a claim or a rule can reach the service (T4). All that trust asks of a statement is which issuer's
// chain it ends, and how long that chain is, so any set of tokens is summed up by what came through each channel.
import {
  type Expression,
  type IssuerPolicy,
  isGroup,
  issuerNamespace,
  type Policy,
  parseValueCondition,
  type TrustClaim,
  upsert,
} from "@speaksfor/core";
import { identifyIssuer } from "../issuers.ts";
import { canonical } from "../same.ts";
import { nameOf } from "../smt/terms.ts";
import { type Pair, SIDES, type Side } from "./pair.ts";

/** One of the service's trust claims. */
export interface Root {
  claim: TrustClaim;
  issuer: string;
  namespace: string;
  principals: readonly string[];
  delegate: number;
}

export interface Channel {
  name: string;
  issuer: string;
  issuerName: string;
  namespace: string;
  /** The fewest links that set it apart from the issuer's shorter channels. */
  links: number;
  /** What comes through it counts under one policy alone: a token is invalid under the other, or a link fails. */
  only?: Side;
}

/** Why a token or a link can count under one policy alone, whatever the caller's groups. */
export interface Divergence {
  /** Where that can be written down: claims for the issuer's own token, or a part of a link. */
  claims?: Record<string, unknown>;
  link?: { attributes?: string[]; policy?: Record<string, string[]> };
}

/** By these an identity token is accepted or the whole request rejected, and that is reported with the setting. */
const OF_IDENTITY_TOKENS = new Set(["typ", "requireAny", "actor", "header", "cookie"]);

function listRoots(policy: Policy): Root[] {
  return (policy.trust ?? []).map((claim) => {
    const namespace = issuerNamespace(policy, claim.issuer);
    const issuer = identifyIssuer(policy, claim.issuer);
    return {
      claim,
      issuer,
      namespace,
      principals: claim.principals ?? [`${namespace}/*`],
      delegate: claim.delegate ?? 0,
    };
  });
}

/** A part of a link that names what the old policy declares and the new one does not. Such a link is now dropped. */
function findLostName({ policies, compiled }: Pair): Divergence | undefined {
  const { old, new: next } = policies;
  const attribute = Object.keys(old.attributes ?? {}).find(
    (name) => old.attributes?.[name] !== next.attributes?.[name],
  );
  if (attribute) return Object.hasOwn(next.attributes ?? {}, attribute) ? {} : { link: { attributes: [attribute] } };
  for (const [name, type] of compiled.old.types) {
    const kept = compiled.new.types.get(name);
    if (!kept) return { link: { policy: { types: [name] } } };
    for (const kind of ["permissions", "roles"] as const) {
      const lost = [...type[kind].keys()].find((each) => !kept[kind].has(each));
      if (lost) return { link: { policy: { types: [name], [kind]: [lost] } } };
    }
  }
  return [...compiled.old.namespaces].some((each) => !compiled.new.namespaces.has(each)) ? {} : undefined;
}

const listMembers = ({ groups = {} }: Policy): string =>
  canonical(
    Object.entries(groups)
      .flatMap(([group, members]) => members.map((each) => nameOf(group, each)))
      .sort(),
  );

export class Channels {
  readonly roots: Record<Side, Root[]>;
  readonly all: Channel[] = [];
  /** Whether the same credentials can give a caller other groups. */
  readonly mayRegroup: boolean;
  readonly lostName: Divergence | undefined;
  readonly #pair: Pair;
  readonly #trees = new Map<string, Expression>();
  readonly #divergences = new Map<Channel, Divergence[]>();

  constructor(pair: Pair) {
    const { policies } = pair;
    this.#pair = pair;
    this.roots = { old: listRoots(policies.old), new: listRoots(policies.new) };
    this.lostName = findLostName(pair);
    const both = [...this.roots.old, ...this.roots.new];
    const bare = [...new Map(both.map((root) => [root.issuer, root])).values()].flatMap(
      ({ issuer, namespace, claim }) => {
        const depths = [...new Set([0, ...both.flatMap((root) => (root.issuer === issuer ? root.delegate : []))])];
        return depths
          .sort((a, b) => a - b)
          .map((_, at) => ({ issuer, issuerName: claim.issuer, namespace, links: (depths[at - 1] ?? -1) + 1 }));
      },
    );
    const create = (channel: (typeof bare)[0], only?: Side): Channel => ({
      ...channel,
      name: nameOf(channel.issuer, channel.links, only),
      only,
    });
    const sided = bare.flatMap((channel) => SIDES.map((side) => create(channel, side)));
    for (const channel of sided) this.#divergences.set(channel, this.#listDivergences(channel));
    const isDivergent = (channel: Channel): boolean => this.divergences(channel).length > 0;
    this.mayRegroup =
      listMembers(policies.old) !== listMembers(policies.new) ||
      !this.isCoveredAlike("groups") ||
      sided.some((channel) => isDivergent(channel) && this.#reaches(channel, "groups"));
    this.all.push(...bare.map((channel) => create(channel)));
    this.all.push(...sided.filter((channel) => isDivergent(channel) || (channel.links > 0 && this.mayRegroup)));
  }

  #reaches({ issuer, links }: Channel, attribute: string): boolean {
    return SIDES.some((side) =>
      this.naming(attribute, side).some((root) => root.issuer === issuer && root.delegate >= links),
    );
  }

  /** Whether the attribute by which an issuer knows the caller could be trusted under one policy alone. */
  #mayMistake({ about }: IssuerPolicy): boolean {
    if (about === undefined) return false;
    const { policies, issuers } = this.#pair;
    const areChainsAlike =
      this.isCoveredAlike("groups") &&
      listMembers(policies.old) === listMembers(policies.new) &&
      issuers.length === 0 &&
      !this.lostName;
    const isPlain = ({ delegate, principals }: Root): boolean => delegate === 0 && !principals.some(isGroup);
    return !this.isCoveredAlike(about) || !(areChainsAlike || this.naming(about, "new").every(isPlain));
  }

  #listDivergences({ issuer, namespace, links, only }: Channel): Divergence[] {
    const side = only as Side;
    const policy = this.#pair.policies[side];
    // A chain may pass through any issuer of its namespace.
    const isOnTheWay = (id: string, within: string): boolean => (links > 0 ? within === namespace : id === issuer);
    const settings = this.#pair.issuers
      .filter((change) => change.accepts[side] && isOnTheWay(change.id, change.namespace))
      .filter(({ setting = "" }) => !OF_IDENTITY_TOKENS.has(setting))
      .map((change): Divergence => (change.id === issuer ? { claims: change.claims?.[side] } : {}));
    const mistaken = Object.entries(policy.issuers ?? {}).some(
      ([name, each]) =>
        isOnTheWay(identifyIssuer(policy, name), issuerNamespace(policy, name)) && this.#mayMistake(each),
    );
    const lost = links > 0 && side === "old" && this.lostName;
    return [...settings, ...(mistaken ? [{}] : []), ...(lost ? [lost] : [])];
  }

  divergences(channel: Channel): Divergence[] {
    return this.#divergences.get(channel) ?? [];
  }

  naming(attribute: string, side: Side): Root[] {
    return this.roots[side].filter(({ claim }) => claim.attributes?.includes(attribute));
  }

  /** What the trust claims cover of one attribute. */
  coverage(attribute: string, side: Side): string {
    const claims = this.naming(attribute, side).map(({ claim, issuer, namespace, principals, delegate }) => {
      // An issuer gives attributes only within its namespace.
      const isWhole = ["anyone", "authenticated", `${namespace}/*`].some((each) => principals.includes(each));
      return nameOf(issuer, isWhole || principals.toSorted(), delegate, claim.values?.[attribute]);
    });
    return nameOf(this.#pair.policies[side].attributes?.[attribute], [...new Set(claims)].sort());
  }

  isCoveredAlike(attribute: string): boolean {
    return this.coverage(attribute, "old") === this.coverage(attribute, "new");
  }

  /** Those that a trust claim covers, with the tokens and links that count under the policy `side`. */
  of({ issuer, delegate }: Root, side: Side): Channel[] {
    return this.all.filter((each) => each.issuer === issuer && each.links <= delegate && (each.only ?? side) === side);
  }

  /** The tree of a trust claim's `values`. */
  parseValues(text: string, type: Parameters<typeof parseValueCondition>[1]): Expression {
    return upsert(this.#trees, nameOf(text, type), () => parseValueCondition(text, type) as Expression);
  }
}
