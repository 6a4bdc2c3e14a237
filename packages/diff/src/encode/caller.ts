// The caller's groups and attributes, from what came through each channel (T1 to T4, A3 to A5, N4, N5). It mirrors
// core's trust/attributes.ts.
import { isGroup, upsert } from "@speaksfor/core";
import { all, and, any, choose, equal, FALSE, nameOf, not, or, type Term, TRUE } from "../smt/terms.ts";
import type { Channel, Root } from "./channels.ts";
import type { Single } from "./conditions.ts";
import { SignedIn } from "./credentials.ts";
import { SIDES, type Side } from "./pair.ts";
import { groupsFrom, type Has } from "./principal.ts";
import { createMembership, createValue, type List } from "./values.ts";

export type Source = Channel | "app" | "directory";

/** What one source says of one attribute. */
export interface Claims {
  /** The name of the test whether it says a value. */
  name: string;
  says(value: Term): Term;
  /** Whether it has the claim at all. */
  speaks: Term;
  isUnreadable: Term;
}

const SOURCE_WEIGHTS = { app: 1, directory: 45 };

export class Caller extends SignedIn {
  readonly #groups = new Map<string, Has>();
  readonly #claims = new Map<Source, Map<string, Claims>>();
  readonly #accepted = new Map<Side, Term>();
  readonly #lists = new Map<string, List>();
  readonly #singles = new Map<string, Single>();

  override isAccepted(side: Side): Term {
    return upsert(this.#accepted, side, () => super.isAccepted(side));
  }

  typeOf(attribute: string, side: Side): string {
    return attribute === "groups" ? "string[]" : (this.pair.policies[side].attributes?.[attribute] as string);
  }

  /**
   * The single values that are claimed. Three are enough for any outcome under two policies: the value that one
   * settles on, and two that unsettle the other. Where both trust alike, an unreadable claim does that.
   */
  listValues(attribute: string, type: string): Term[] {
    const { channels } = this;
    const isAlike =
      channels.isCoveredAlike(attribute) && !channels.mayRegroup && channels.all.every(({ only }) => !only);
    return (isAlike ? [1] : [1, 2, 3]).map((at) =>
      createValue(this.pair.terms, nameOf("claimed", attribute, type, at), type),
    );
  }

  claims(source: Source, attribute: string, type: string): Claims {
    const known = upsert(this.#claims, source, () => new Map<string, Claims>());
    return upsert(known, `${type} ${attribute}`, () => this.#createClaims(source, attribute, type));
  }

  #createClaims(source: Source, attribute: string, type: string): Claims {
    const { terms, withDirectory } = this.pair;
    const isChannel = typeof source !== "string";
    const label = isChannel ? source.name : source;
    const name = attribute === "groups" ? groupsFrom(this.name, label) : nameOf(attribute, type, label);
    const weight = isChannel ? this.weigh(source) : SOURCE_WEIGHTS[source];
    const isThere = isChannel
      ? this.isOpen(source)
      : source === "app"
        ? or(this.isByApp, this.isTenant)
        : withDirectory
          ? this.isNamed
          : FALSE;
    const isUnreadable = and(isThere, terms.flag(nameOf(name, "unreadable"), isChannel ? weight + 30 : 200));
    if (type === "string[]") {
      const isListed = and(isThere, terms.flag(nameOf(name, "listed"), weight));
      const says = (value: Term): Term => and(isListed, createMembership(terms, name, value, 1));
      return { name, says, speaks: or(isListed, isUnreadable), isUnreadable };
    }
    const values = this.listValues(attribute, type);
    // `identify` and the directory give one value each, which is taken to be the first.
    const says = (value: Term): Term =>
      isChannel
        ? and(isThere, createMembership(terms, name, value, weight))
        : and(isThere, equal(value, values[0] as Term), createMembership(terms, name, values[0] as Term, weight));
    return { name, says, speaks: or(isUnreadable, any(values.map(says))), isUnreadable };
  }

  /** Whether a trust claim, whose `principals` match, covers a claim of this value. */
  #hears(root: Root, attribute: string, value: Term, side: Side, inputs: Side = side): Term {
    const type = this.typeOf(attribute, side);
    const said = this.channels.of(root, inputs).map((channel) => this.claims(channel, attribute, type).says(value));
    return and(this.admits(root, attribute, value, side), any(said));
  }

  #isAbout(root: Root, side: Side): Term {
    return and(this.isOf(root), this.matches(root, this.groupsBy(side, side)));
  }

  /** Each round lets one more trust claim match through a group (T3). */
  protected groupsBy(side: Side, inputs: Side): Has {
    return upsert(this.#groups, `${side} ${inputs}`, () => {
      const { terms, names } = this.pair;
      const roots = this.channels.naming("groups", side);
      const given = (group: Term): Term => {
        const byApp = this.claims("app", "groups", "string[]").says(group);
        return or(byApp, and(this.isNamed, this.isPutInByDirectory(group, inputs, SOURCE_WEIGHTS.directory)));
      };
      const grow = (earlier: Has): Has =>
        this.nest(side, (group) => {
          const isTrusted = (root: Root): Term => {
            const isOwn = equal(names.groupNamespace(group), terms.literal(root.namespace));
            if (isOwn === FALSE) return FALSE;
            return and(
              isOwn,
              this.isOf(root),
              this.matches(root, earlier),
              this.#hears(root, "groups", group, side, inputs),
            );
          };
          return or(given(group), any(roots.map(isTrusted)));
        });
      const first = grow(this.nest(side, given));
      return roots.filter(({ principals }) => principals.some(isGroup)).reduce(grow, first);
    });
  }

  /** Whether a speaker who is trusted for the attribute passes the test. */
  #someTrusted(attribute: string, side: Side, test: (claims: Claims, channel: Channel) => Term): Term {
    const type = this.typeOf(attribute, side);
    const passes = (root: Root): Term =>
      any(this.channels.of(root, side).map((channel) => test(this.claims(channel, attribute, type), channel)));
    return any(this.channels.naming(attribute, side).map((root) => and(this.#isAbout(root, side), passes(root))));
  }

  #isTrusted(attribute: string, value: Term, side: Side): Term {
    const heard = this.channels
      .naming(attribute, side)
      .map((root) => and(this.#isAbout(root, side), this.#hears(root, attribute, value, side)));
    return or(this.claims("app", attribute, this.typeOf(attribute, side)).says(value), any(heard));
  }

  /**
   * Where a trust claim does not match, its issuer's answer counts only if other trust claims cover all of it. Beyond
   * the plain cases that is left open.
   */
  #isHeeded(root: Root, attribute: string, side: Side, own: readonly Claims[]): Term {
    const { channels } = this;
    const others = channels.naming(attribute, side).filter((each) => each.issuer === root.issuer || each.delegate > 0);
    const flag = (only?: Side): Term =>
      this.pair.terms.flag(nameOf("heeded", root.issuer, attribute, channels.coverage(attribute, side), only), 900);
    const isDivergent = any([
      ...SIDES.map((each) => this.gains(each)),
      ...channels.all.map((each) => (each.only ? this.isOpen(each) : FALSE)),
    ]);
    const mayBeCovered = or(
      this.typeOf(attribute, side) === "string[]" ? TRUE : FALSE,
      any(others.map((each) => this.#isAbout(each, side))),
    );
    const isPlainlyCovered = others
      .filter(({ issuer, claim }) => issuer === root.issuer && claim.values?.[attribute] === undefined)
      .map((each) => this.#isAbout(each, side));
    const isCovered = or(any(isPlainlyCovered), and(mayBeCovered, choose(isDivergent, flag(side), flag())));
    const isReadable = not(any(own.map(({ isUnreadable }) => isUnreadable)));
    return or(not(any(own.map(({ speaks }) => speaks))), and(isReadable, isCovered));
  }

  /** Whether a trust claim is awaited and not answered (A4). */
  #isMissing(root: Root, attribute: string, side: Side, values: readonly Term[]): Term {
    const { channels } = this;
    const { claim, principals } = root;
    const matches = this.matches(root, this.groupsBy(side, side));
    const mayMatch =
      attribute !== "groups" && principals.some(isGroup) ? not(this.list("groups", side).settled) : FALSE;
    const isExpected = claim.optional ? this.pair.terms.flag(nameOf("source failed", root.issuer), 1000) : TRUE;
    const isExcused = claim.attributes?.includes("identity")
      ? or(this.isByApp, this.isSignerTrusted(attribute, side))
      : FALSE;
    const direct = channels.of({ ...root, delegate: 0 }, side);
    const own = direct.map((channel) => this.claims(channel, attribute, this.typeOf(attribute, side)));
    const hasAnswer = any([...direct.map((channel) => this.signsIn(channel)), ...own.map(({ speaks }) => speaks)]);
    const isAnswered = choose(
      hasAnswer,
      mayMatch === FALSE ? TRUE : or(matches, this.#isHeeded(root, attribute, side, own)),
      and(matches, any(values.map((value) => this.#hears(root, attribute, value, side)))),
    );
    return and(this.isOf(root), isExpected, or(matches, mayMatch), not(isExcused), not(isAnswered));
  }

  /** Whether nothing unreadable was said, and nobody is awaited. */
  #isComplete(attribute: string, side: Side, values: readonly Term[]): Term {
    const byApp = this.claims("app", attribute, this.typeOf(attribute, side)).isUnreadable;
    return all([
      not(attribute === "groups" ? and(this.isTenant, byApp) : byApp),
      not(this.#someTrusted(attribute, side, ({ isUnreadable }) => isUnreadable)),
      ...this.channels.naming(attribute, side).map((root) => not(this.#isMissing(root, attribute, side, values))),
    ]);
  }

  list(name: string, side: Side): List {
    return upsert(this.#lists, `${side} ${name}`, (): List => {
      if (name === "oauthScopes") {
        const has: Has = (scope) => and(this.hasToken, createMembership(this.pair.terms, name, scope, 1));
        return { known: TRUE, settled: TRUE, has };
      }
      const settled = this.#isComplete(name, side, []);
      if (name === "groups") return { known: TRUE, settled, has: this.groupsBy(side, side) };
      const stored = this.claims("directory", name, "string[]");
      return {
        known: TRUE,
        settled: choose(stored.speaks, not(stored.isUnreadable), settled),
        has: (text) =>
          choose(stored.speaks, and(not(stored.isUnreadable), stored.says(text)), this.#isTrusted(name, text, side)),
      };
    });
  }

  protected attribute(name: string, side: Side): Single {
    return upsert(this.#singles, `${side} ${name}`, (): Single => {
      const { terms } = this.pair;
      const type = this.typeOf(name, side);
      const values = this.listValues(name, type);
      const trusted = values.map((value) => this.#isTrusted(name, value, side));
      const value = values.reduceRight((rest, each, at) => choose(trusted[at] as Term, each, rest));
      const isClaimed = (each: Term): Term =>
        this.#someTrusted(name, side, (claims, channel) => {
          const isKeptOut = channel.links > 0 ? createMembership(terms, `${claims.name} kept out`, each, 1000) : FALSE;
          return or(claims.says(each), and(this.isOpen(channel), isKeptOut));
        });
      const agree = values.map((each, at) => choose(trusted[at] as Term, equal(each, value), not(isClaimed(each))));
      const isSettled = and(this.#isComplete(name, side, values), all(agree));
      const stored = this.claims("directory", name, type);
      const [first] = values as [Term];
      const isStored = stored.says(first);
      const settled = choose(stored.speaks, not(stored.isUnreadable), isSettled);
      return { settled, known: and(settled, or(isStored, any(trusted))), value: choose(isStored, first, value) };
    });
  }
}
