// Who signs the caller in, and whether a trust claim is about them (T1, T2, T5, N4).
import { isGroup, subjectPart, upsert } from "@speaksfor/core";
import {
  all,
  and,
  any,
  atMost,
  equal,
  FALSE,
  fact,
  implies,
  NEEDED,
  nameOf,
  needed,
  not,
  or,
  type Term,
  TRUE,
} from "../smt/terms.ts";
import { type Channel, type Channels, type Divergence, describePrincipals, type Root } from "./channels.ts";
import { encodeTruth } from "./conditions.ts";
import { applyStrict } from "./functions.ts";
import type { Pair, Side } from "./pair.ts";
import { type Has, Principal } from "./principal.ts";

export interface Cause extends Divergence {
  term: Term;
  /** A group that the links of the chain name. */
  group?: Term;
}

const ANONYMOUS = 0;
const APP = 1;
/** An issuer that only links name. */
const DELEGATE = 2;
/** An issuer that is registered in the directory, with a namespace of its own. */
const TENANT = 3;
const FIRST_CHANNEL = 4;

const TEXT = { op: "literal", type: "string", value: "" } as const;
const STARTS_WITH = { op: "startsWith", type: "boolean", args: [TEXT, TEXT] } as const;

export abstract class SignedIn extends Principal {
  readonly isNamed: Term;
  readonly isAuthenticated: Term;
  readonly isByApp: Term;
  readonly isByDelegate: Term;
  readonly isTenant: Term;
  readonly hasToken: Term;
  readonly #signer: Term;
  readonly #gates = new Map<Channel, Term>();

  constructor(pair: Pair, channels: Channels) {
    super("caller", pair, channels);
    const { terms } = pair;
    this.#signer = terms.variable("signer", "Int", () => [
      fact(implies(this.isNamed, pair.names.isFilled(this.namespace))),
      { term: this.isNamed, weight: 0.2 },
      { term: not(this.isByApp), weight: channels.all.length > 0 ? 40 : 0.1 },
      { term: not(this.isByDelegate), weight: 20 },
      needed(not(this.isTenant)),
    ]);
    this.isNamed = not(this.#isSigner(ANONYMOUS));
    this.isAuthenticated = this.isNamed;
    this.isByApp = this.#isSigner(APP);
    this.isByDelegate = this.#isSigner(DELEGATE);
    this.isTenant = this.#isSigner(TENANT);
    this.hasToken = atMost(terms.literal(DELEGATE), this.#signer);
  }

  #isSigner(signer: number): Term {
    return equal(this.#signer, this.pair.terms.literal(signer));
  }

  #listDivergences(channel: Channel): Cause[] {
    return this.channels.divergences(channel).map((divergence, at) => {
      const weight = divergence.claims || divergence.link ? 25 + (divergence.through ? 20 : 0) : NEEDED;
      const requires = divergence.followsGroups && (() => this.gains(channel.only as Side));
      return { ...divergence, term: this.pair.terms.flag(nameOf("cause", channel.name, at), weight, requires) };
    });
  }

  /** For each way in which a channel's tokens can count under one policy alone: whether it is the one at work. */
  listCauses(channel: Channel): Cause[] {
    const causes = this.#listDivergences(channel);
    const side = channel.only as Side;
    return channel.links > 0 ? [{ term: this.gains(side), group: this.gainedGroup(side) }, ...causes] : causes;
  }

  /** The same for a rival's chain, which turns on the groups of the caller's namesake in the channel's namespace. */
  listRivalCauses(channel: Channel): Cause[] {
    const { channels } = this;
    const { terms, names } = this.pair;
    const { namespace, name } = channel;
    const side = channel.only as Side;
    const members = channels.ownMembers[side];
    const byPolicy = members
      .filter(({ member }) => member.startsWith(`${namespace}/`))
      .map(({ group, member }): Cause => {
        const isNamesake = (): Term => equal(names.subject(this.id), terms.literal(subjectPart(member)));
        return {
          term: terms.flag(nameOf("namesake", name, group, member), 25, isNamesake),
          group: terms.literal(group),
        };
      });
    const mayGainOtherwise =
      channels.mayTrustMoreGroups(namespace, side) ||
      members.some(({ member }) => isGroup(member)) ||
      channels.all.some((each) => each.only === side && each.namespace === namespace && channels.mayBringGroups(each));
    return [
      ...this.#listDivergences(channel).filter(({ followsGroups }) => !followsGroups),
      ...byPolicy,
      ...(mayGainOtherwise ? [{ term: terms.flag(nameOf("a namesake gains", name), NEEDED) }] : []),
    ];
  }

  /** Whether anything can come through the channel. */
  isOpen(channel: Channel): Term {
    return upsert(this.#gates, channel, () =>
      channel.only ? any(this.listCauses(channel).map(({ term }) => term)) : TRUE,
    );
  }

  /** A longer chain makes an example harder to read. */
  weigh({ links, only }: Channel): number {
    return 2 + Math.min(links, 8) * 10 + (only ? 10 : 0);
  }

  /** Whether the identity token is the issuer's own, or ends a chain of the channel that covers the attribute. */
  signsIn(channel: Channel, attribute = "identity"): Term {
    if (channel.links === 0)
      return and(this.#isSigner(FIRST_CHANNEL + this.channels.all.indexOf(channel)), this.isOpen(channel));
    const isChained = this.pair.terms.variable(
      nameOf("signs in", channel.name, attribute),
      "Bool",
      (self) => [
        fact(implies(self, and(this.hasToken, not(this.isTenant)))),
        needed(implies(self, and(this.isByDelegate, this.signsIn(channel)))),
        { term: not(self), weight: this.weigh(channel) },
      ],
      { weight: this.weigh(channel) },
    );
    return and(isChained, this.isOpen(channel));
  }

  /** Whether a chain from another namespace leads to the same identity token. */
  isRival(channel: Channel): Term {
    const isOpen = channel.only ? any(this.listRivalCauses(channel).map(({ term }) => term)) : TRUE;
    return and(this.pair.terms.flag(nameOf("rival", channel.name), 60), isOpen);
  }

  isOf({ namespace }: Pick<Root, "namespace">): Term {
    return and(this.isNamed, not(this.isTenant), equal(this.namespace, this.pair.terms.literal(namespace)));
  }

  /** Whether the trust claim's `principals` match, with these groups. */
  matches({ principals }: Root, has: Has): Term {
    const { terms } = this.pair;
    const match = (selector: string): Term => {
      if (selector === "anyone") return TRUE;
      if (selector === "authenticated") return this.isNamed;
      if (isGroup(selector)) return has(terms.literal(selector));
      if (!selector.endsWith("*")) return this.is(selector);
      const prefix = selector.slice(0, -1);
      const slash = prefix.indexOf("/");
      const isInNamespace = and(this.isNamed, equal(this.namespace, terms.literal(prefix.slice(0, slash))));
      if (slash === prefix.length - 1) return isInNamespace;
      const starts = applyStrict(terms, STARTS_WITH, [this.id, terms.literal(prefix)]).value;
      return and(slash < 0 ? this.isNamed : isInNamespace, starts);
    };
    return any(principals.map(match));
  }

  /** Whether the trust claim's `values` let the value pass. */
  admits({ claim }: Root, attribute: string, value: Term, side: Side): Term {
    const text = claim.values && Object.hasOwn(claim.values, attribute) ? claim.values[attribute] : undefined;
    if (text === undefined) return TRUE;
    const isName = attribute === "identity" || attribute === "groups";
    const tree = this.channels.parseValues(
      text,
      isName ? "string" : (this.pair.policies[side].attributes?.[attribute] ?? "string"),
    );
    return encodeTruth(tree, { terms: this.pair.terms, variables: [value] }).yes;
  }

  /** Whether the identity token's issuer is trusted for the attribute. */
  protected isSignerTrusted(attribute: string, side: Side, passes: (root: Root) => Term = () => TRUE): Term {
    const has = this.groupsBy(side, side);
    const isTrusted = (root: Root): Term => {
      const signs = any(this.channels.of(root, side).map((channel) => this.signsIn(channel, attribute)));
      return and(this.isOf(root), this.matches(root, has), passes(root), signs);
    };
    return any(this.channels.naming(attribute, side).map(isTrusted));
  }

  /** A delegate's identity token that is covered in two namespaces is invalid (T5). */
  #isAmbiguous(side: Side): Term {
    const rivals = this.channels.naming("identity", side).map((root) => {
      const [principals, values] = [describePrincipals(root), root.claim.values?.identity];
      const turnsOnGroups = principals !== true && root.principals.some(isGroup) && this.channels.mayRegroup;
      const name = nameOf("covers a rival", root.namespace, principals, values, turnsOnGroups && side);
      const covers = principals !== true || values ? not(this.pair.terms.flag(name, 0.1)) : TRUE;
      const chains = this.channels.of(root, side).filter(({ links }) => links > 0);
      return and(not(this.isOf(root)), covers, any(chains.map((channel) => this.isRival(channel))));
    });
    return and(this.isByDelegate, any(rivals));
  }

  /** Whether the policy makes a caller of these credentials, and does not reject them. */
  isAccepted(side: Side): Term {
    const { names, compiled, withDirectory } = this.pair;
    const isDeclared = names.isAmong(this.namespace, compiled[side].namespaces);
    const isIdentified = this.isSignerTrusted("identity", side, (root) => this.admits(root, "identity", this.id, side));
    // With a directory, `identify` may name a tenant's user too.
    const isForeign = withDirectory ? not(isDeclared) : FALSE;
    const isNew = and(isForeign, not(names.isAmong(this.namespace, names.namespaces)));
    return or(
      not(this.isNamed),
      and(this.isByApp, or(isDeclared, isNew)),
      and(this.isTenant, isNew),
      all([isIdentified, not(this.#isAmbiguous(side))]),
    );
  }
}
