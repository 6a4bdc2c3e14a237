// What the caller and a restriction's member have in common: a name, and groups that the policy nests (N2, N3).
import { isGroup, upsert } from "@speaksfor/core";
import { and, any, equal, FALSE, nameOf, needed, not, or, type Term, TRUE } from "../smt/terms.ts";
import type { Channels } from "./channels.ts";
import type { PrincipalTerms, Single } from "./conditions.ts";
import { opposite, type Pair, type Side } from "./pair.ts";
import { createMembership, type List } from "./values.ts";

export type Has = (group: Term) => Term;

/** The name of the test whether a source, such as the directory, puts a principal in a group. */
export const groupsFrom = (principal: string, source: string): string => nameOf(principal, "groups", source);

export abstract class Principal implements PrincipalTerms {
  readonly name: string;
  readonly id: Term;
  protected readonly pair: Pair;
  protected readonly channels: Channels;
  readonly #inside = new Map<string, string[]>();

  /** Whether it has an id, and whether it is `authenticated`. */
  abstract readonly isNamed: Term;
  abstract readonly isAuthenticated: Term;
  abstract list(name: string, side: Side): List;
  protected abstract attribute(name: string, side: Side): Single;
  /** Its groups by the policy `side`, from the tokens, links and directory rows that count under the policy `inputs`. */
  protected abstract groupsBy(side: Side, inputs: Side): Has;

  constructor(name: string, pair: Pair, channels: Channels) {
    this.name = name;
    this.pair = pair;
    this.channels = channels;
    const { names } = pair;
    this.id = pair.terms.variable(nameOf(name, "id"), "Text", (self) => [
      needed(names.isAmong(names.namespace(self), names.namespaces)),
      { term: names.isSomeone(self), weight: 0.05 },
    ]);
  }

  get namespace(): Term {
    return this.pair.names.namespace(this.id);
  }

  single(name: string, side: Side): Single {
    if (name === "id") return { known: this.isNamed, settled: TRUE, value: this.id };
    if (name === "subject") return { known: this.isNamed, settled: TRUE, value: this.pair.names.subject(this.id) };
    if (name === "namespace") return { known: this.isAuthenticated, settled: TRUE, value: this.namespace };
    return this.attribute(name, side);
  }

  is(principal: string): Term {
    return and(this.isNamed, equal(this.id, this.pair.terms.literal(principal)));
  }

  isSelected(selector: string, side: Side): Term {
    if (selector === "anyone") return TRUE;
    if (selector === "authenticated") return this.isAuthenticated;
    return isGroup(selector) ? this.groupsBy(side, side)(this.pair.terms.literal(selector)) : this.is(selector);
  }

  /** The group itself, and every principal and group that the policy has within it. */
  #listInside(group: string, side: Side): string[] {
    return upsert(this.#inside, `${side} ${group}`, () => {
      const { groups = {} } = this.pair.policies[side];
      const found = new Set([group]);
      for (const each of found) for (const member of groups[each] ?? []) found.add(member);
      return [...found];
    });
  }

  /** From the groups that it is put in directly to all its groups. */
  protected nest(side: Side, isPutIn: Has): Has {
    const { terms, policies, names } = this.pair;
    const known = new Map<Term, Term>();
    const isIn = (group: string): Term =>
      any(this.#listInside(group, side).map((each) => (isGroup(each) ? isPutIn(terms.literal(each)) : this.is(each))));
    const has: Has = (group) =>
      upsert(known, group, () => {
        if (group.op === "literal") return isGroup(group.value) ? isIn(group.value as string) : FALSE;
        const listed = Object.keys(policies[side].groups ?? {}).map((each) => terms.literal(each));
        const direct = and(names.isFilled(names.groupNamespace(group)), isPutIn(group));
        return or(direct, any(listed.map((each) => and(equal(group, each), has(each)))));
      });
    return has;
  }

  /** Through other groups, the directory can have it in a group under one policy alone. */
  protected isPutInByDirectory(group: Term, inputs: Side, weight: number): Term {
    const { terms, withDirectory } = this.pair;
    if (!withDirectory) return FALSE;
    const further = createMembership(terms, groupsFrom(this.name, `directory ${inputs}`), group, 1000);
    return or(
      createMembership(terms, groupsFrom(this.name, "directory"), group, weight),
      and(this.gains(inputs), further),
    );
  }

  /** A group that it has under this policy alone, where `gains` holds. */
  gainedGroup(side: Side): Term {
    return this.pair.terms.variable(nameOf(this.name, "gained group", side), "Text");
  }

  /**
   * It has a group under this policy that it lacks under the other. A difference cannot be its own cause, so where
   * links and rows differ only through groups, there is one even with those of the other policy.
   */
  gains(side: Side): Term {
    const { terms } = this.pair;
    if (!this.channels.mayRegroup) return FALSE;
    return terms.flag(nameOf(this.name, "gains", side), 0.5, () => {
      const other = opposite(side);
      const isGained = (group: Term, inputs: Side): Term =>
        and(this.groupsBy(side, inputs)(group), not(this.groupsBy(other, other)(group)));
      const first = terms.variable(nameOf(this.name, "first gained group", side), "Text");
      const hasOtherCause = this.channels.all.some((each) => each.only === side && this.channels.mayBringGroups(each));
      const gained = this.gainedGroup(side);
      const isFirst = and(
        isGained(first, other),
        or(equal(first, gained), terms.flag("a gain that follows another", 800)),
      );
      return and(
        isGained(gained, side),
        or(isFirst, hasOtherCause ? terms.flag("a gain by another cause", 850) : FALSE),
      );
    });
  }
}

/** A principal or a group in a restriction: it has the service's groups, and its attributes are never known (D6). */
export class Member extends Principal {
  readonly isNamed: Term;
  readonly isAuthenticated: Term = TRUE;
  /** What it is, where it is not named. */
  readonly group: Term;
  readonly #groups = new Map<string, Has>();

  constructor(pair: Pair, channels: Channels) {
    super("member", pair, channels);
    const { terms, names } = pair;
    this.group = terms.variable("the member's group", "Text");
    const isGroupMember = terms.flag("the member is a group", 1, () =>
      and(names.isFilled(names.groupNamespace(this.group)), equal(names.groupNamespace(this.group), this.namespace)),
    );
    this.isNamed = not(isGroupMember);
  }

  protected groupsBy(side: Side, inputs: Side): Has {
    return upsert(this.#groups, `${side} ${inputs}`, () =>
      this.nest(side, (group) =>
        or(and(not(this.isNamed), equal(group, this.group)), this.isPutInByDirectory(group, inputs, 1000)),
      ),
    );
  }

  list(name: string, side: Side): List {
    if (name === "groups") return { known: TRUE, settled: TRUE, has: this.groupsBy(side, side) };
    return { known: TRUE, settled: FALSE, has: () => FALSE };
  }

  protected attribute(name: string, side: Side): Single {
    const type = this.pair.policies[side].attributes?.[name];
    const value = this.pair.terms.literal(type === "string" ? "" : type === "boolean" ? false : 0);
    return { known: FALSE, settled: FALSE, value };
  }
}
