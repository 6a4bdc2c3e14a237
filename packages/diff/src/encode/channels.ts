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
import { type IssuerChange, identifyIssuer } from "../issuers.ts";
import { nameOf } from "../smt/terms.ts";
import { opposite, type Pair, SIDES, type Side } from "./pair.ts";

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

/** Why a token or a link can count under one policy alone, other than by the groups in a link's `principals`. */
export interface Divergence {
  /** It can happen only to someone who has a group under that policy alone. */
  followsGroups?: true;
  /** Where that can be written down: claims for the issuer's own token, or a part of a link. */
  claims?: Record<string, unknown>;
  /** The name of another issuer that the chain passes through, whose token has those claims instead. */
  through?: string;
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

/** True where it is about its whole namespace, outside which an issuer gives no attributes. */
export const describePrincipals = ({ namespace, principals }: Root): true | string =>
  ["anyone", "authenticated", `${namespace}/*`].some((each) => principals.includes(each)) ||
  nameOf(principals.toSorted());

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

/** What one policy has in a group, and the other does not. A group that holds itself is the same without. */
function listOwnMembers({ policies }: Pair, side: Side): { group: string; member: string }[] {
  const other = policies[opposite(side)].groups ?? {};
  return Object.entries(policies[side].groups ?? {}).flatMap(([group, members]) => {
    const shared = new Set([group, ...(other[group] ?? [])]);
    return members.filter((member) => !shared.has(member)).map((member) => ({ group, member }));
  });
}

export class Channels {
  readonly roots: Record<Side, Root[]>;
  readonly all: Channel[] = [];
  /** Whether the same credentials can give a caller other groups. */
  readonly mayRegroup: boolean;
  readonly lostName: Divergence | undefined;
  readonly ownMembers: Record<Side, ReturnType<typeof listOwnMembers>>;
  readonly #pair: Pair;
  readonly #trees = new Map<string, Expression>();
  readonly #divergences = new Map<Channel, Divergence[]>();

  constructor(pair: Pair) {
    const { policies } = pair;
    this.#pair = pair;
    this.roots = { old: listRoots(policies.old), new: listRoots(policies.new) };
    this.lostName = findLostName(pair);
    this.ownMembers = { old: listOwnMembers(pair, "old"), new: listOwnMembers(pair, "new") };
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
    this.mayRegroup =
      SIDES.some((side) => this.ownMembers[side].length > 0) ||
      !this.isCoveredAlike("groups") ||
      sided.some((channel) => this.mayBringGroups(channel));
    this.all.push(...bare.map((channel) => create(channel)));
    const mayOpen = (channel: Channel): boolean =>
      this.#hasOwnCause(channel) || (this.mayRegroup && (channel.links > 0 || this.divergences(channel).length > 0));
    this.all.push(...sided.filter(mayOpen));
  }

  #hasOwnCause(channel: Channel): boolean {
    return this.divergences(channel).some(({ followsGroups }) => !followsGroups);
  }

  /** Whether it can give a group under one policy alone to someone who so far has the same groups under both. */
  mayBringGroups(channel: Channel): boolean {
    const reaches = ({ issuer, delegate }: Root): boolean => issuer === channel.issuer && delegate >= channel.links;
    return this.#hasOwnCause(channel) && SIDES.some((side) => this.naming("groups", side).some(reaches));
  }

  /** The changes of settings by which a supporting token can count under this policy alone. */
  #listAccepting(side: Side): IssuerChange[] {
    return this.#pair.issuers.filter(({ accepts, setting = "" }) => accepts[side] && !OF_IDENTITY_TOKENS.has(setting));
  }

  /** How the attribute by which an issuer knows the caller could be trusted under this policy alone. */
  #listMistakes({ about }: IssuerPolicy, side: Side): Divergence[] {
    if (about === undefined) return [];
    if (!this.isCoveredAlike(about)) return [{}];
    if (this.naming(about, side).every(({ delegate, principals }) => delegate === 0 && !principals.some(isGroup)))
      return [];
    const hasOtherChains = this.#listAccepting(side).length > 0 || this.lostName !== undefined;
    return [hasOtherChains ? {} : { followsGroups: true }];
  }

  #listDivergences({ issuer, namespace, links, only }: Channel): Divergence[] {
    const side = only as Side;
    const policy = this.#pair.policies[side];
    // A chain may pass through any issuer of its namespace.
    const isOnTheWay = (id: string, within: string): boolean => (links > 0 ? within === namespace : id === issuer);
    const settings = this.#listAccepting(side)
      .filter((change) => isOnTheWay(change.id, change.namespace))
      .map(
        (change): Divergence => ({
          claims: change.claims?.[side],
          through: change.id === issuer ? undefined : change.name,
        }),
      );
    const mistakes = Object.entries(policy.issuers ?? {})
      .filter(([name]) => isOnTheWay(identifyIssuer(policy, name), issuerNamespace(policy, name)))
      .flatMap(([, each]) => this.#listMistakes(each, side));
    const lost = links > 0 && side === "old" && this.lostName;
    return [...settings, ...mistakes, ...(lost ? [lost] : [])];
  }

  divergences(channel: Channel): Divergence[] {
    return this.#divergences.get(channel) ?? [];
  }

  naming(attribute: string, side: Side): Root[] {
    return this.roots[side].filter(({ claim }) => claim.attributes?.includes(attribute));
  }

  /** What the trust claims cover of one attribute. */
  coverage(attribute: string, side: Side): string {
    const claims = this.naming(attribute, side).map((root) =>
      nameOf(root.issuer, describePrincipals(root), root.delegate, root.claim.values?.[attribute]),
    );
    return nameOf(this.#pair.policies[side].attributes?.[attribute], [...new Set(claims)].sort());
  }

  isCoveredAlike(attribute: string): boolean {
    return this.coverage(attribute, "old") === this.coverage(attribute, "new");
  }

  /** False where each of its trust claims for groups in the namespace is plainly within one of the other policy's. */
  mayTrustMoreGroups(namespace: string, side: Side): boolean {
    const isWithin = (root: Root, other: Root): boolean =>
      root.issuer === other.issuer &&
      root.delegate <= other.delegate &&
      [true, describePrincipals(root)].includes(describePrincipals(other)) &&
      [undefined, root.claim.values?.groups].includes(other.claim.values?.groups);
    const others = this.naming("groups", opposite(side));
    return this.naming("groups", side).some(
      (root) => root.namespace === namespace && !others.some((other) => isWithin(root, other)),
    );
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
