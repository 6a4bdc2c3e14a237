// Assignments and grants that are not in the policy: the directory's, and those that tokens carry (N5, T6). They can be
// any rules at all. All that a decision asks of them is whether one gives a right on a row, and that is the same under
// both policies unless one of them lets a rule's `to`, place or `when` find something true that the other does not.
import { type Right, upsert } from "@speaksfor/core";
import { isSame } from "../same.ts";
import type { Model } from "../smt/script.ts";
import { and, any, equal, FALSE, nameOf, not, or, type Scalar, type Term, TRUE } from "../smt/terms.ts";
import { Caller } from "./caller.ts";
import type { Channel, Channels, Root } from "./channels.ts";
import { opposite, type Pair, type Side } from "./pair.ts";
import type { Principal } from "./principal.ts";
import type { Row, Rows } from "./rows.ts";

/** A way in which a rule can hold under one policy alone. */
export interface Distinction {
  term: Term;
  /** What such a rule says, where that can be written down. */
  write?(model: Model): { when?: string; scope?: string[] };
}

export interface Gift {
  /** Whether there is such a rule. */
  term: Term;
  source: Channel | "directory";
  right: Right;
  role: Right | undefined;
  row: Row;
  /** One of these holds, for a rule that gives the right under one policy alone. */
  distinctions: Distinction[];
}

const select = (root: string, name: string): string => (/^\w+$/.test(name) ? `${root}.${name}` : `${root}["${name}"]`);
const lacks = (root: string, name: string): string =>
  /^\w+$/.test(name) ? `!has(${root}.${name})` : `!("${name}" in ${root})`;
const quote = (value: Scalar | undefined, type?: string): string =>
  type === "timestamp" ? `timestamp("${new Date(value as number).toISOString()}")` : JSON.stringify(value);

export class OutsideRules {
  readonly gifts = new Map<Term, Gift>();
  /** A request has such rules, or a restriction, only where the first holds, and one with a distinction where both do. */
  readonly isUsed: Term;
  readonly isDistinctUsed: Term;
  readonly #pair: Pair;
  readonly #channels: Channels;
  readonly #rows: Rows;
  readonly #distinctions = new Map<string, Distinction[]>();

  constructor(pair: Pair, channels: Channels, rows: Rows) {
    this.isUsed = pair.terms.flag("outside rules", 42);
    this.isDistinctUsed = pair.terms.flag("outside rules that tell the policies apart", 50);
    this.#pair = pair;
    this.#channels = channels;
    this.#rows = rows;
  }

  #distinguish(name: string, holds: Term, write?: Distinction["write"]): Distinction[] {
    if (holds === FALSE) return [];
    return [{ term: this.#pair.terms.flag(name, write ? 50 : 1000, () => holds), write }];
  }

  /** More is known of the attribute, or something else. With less, no condition turns true (A2). */
  #byAttribute(principal: Principal, name: string, side: Side): Distinction[] {
    const { terms, policies, names } = this.#pair;
    const label = (what: string): string => nameOf("knows", principal.name, name, side, what);
    const [type, otherType] = [side, opposite(side)].map((each) =>
      name === "groups" ? "string[]" : policies[each].attributes?.[name],
    );
    if (type !== otherType)
      return otherType === undefined && side === "new" ? [] : this.#distinguish(label("type"), TRUE);
    const subject = select("principal", name);
    if (type !== "string[]") {
      const [own, other] = [principal.single(name, side), principal.single(name, opposite(side))];
      const isOther = not(and(other.known, equal(own.value, other.value)));
      const isAbsent = ({ settled, known }: typeof own): Term => and(settled, not(known));
      const value = terms.variable(label("which"), own.value.sort);
      if (own.known === other.known && own.value === other.value && own.settled === other.settled) return [];
      return [
        ...this.#distinguish(label("value"), and(own.known, isOther, equal(value, own.value)), (model) => ({
          when: `${subject} == ${quote(model.get(value), type)}`,
        })),
        ...this.#distinguish(label("absence"), and(isAbsent(own), not(isAbsent(other))), () => ({
          when: lacks("principal", name),
        })),
      ];
    }
    const [own, other] = [principal.list(name, side), principal.list(name, opposite(side))];
    const [found, missed] = ["found", "missed"].map((what) => terms.variable(label(`${what} text`), "Text")) as [
      Term,
      Term,
    ];
    if (own.settled === other.settled && own.has(found) === other.has(found)) return [];
    const isName = name === "groups" ? names.isFilled(names.groupNamespace(missed)) : TRUE;
    const isMissed = and(isName, own.settled, not(own.has(missed)), or(not(other.settled), other.has(missed)));
    return [
      ...this.#distinguish(label("element"), and(own.has(found), not(other.has(found))), (model) => ({
        when: `${quote(model.get(found))} in ${subject}`,
      })),
      ...this.#distinguish(label("no element"), isMissed, (model) => ({
        when: `!(${quote(model.get(missed))} in ${subject})`,
      })),
    ];
  }

  /** The row is in a scope, or has an id, under this policy alone. */
  byPlace(row: Row, side: Side): Distinction[] {
    const [own, other] = [side, opposite(side)].map((each) => this.#pair.compiled[each].types.get(row.type));
    if (!own || !other) return [];
    const label = (what: string): string => nameOf("is placed", row.path, side, what);
    const length = Math.max(own.policy.scope?.length ?? 0, other.policy.scope?.length ?? 0) + 1;
    const [scope, otherScope] = [this.#rows.scope(row, side, length), this.#rows.scope(row, opposite(side), length)];
    const differs = scope.map(({ known, value }, at) =>
      and(known, not(and(otherScope[at]?.known ?? FALSE, equal(value, otherScope[at]?.value ?? value)))),
    );
    const copies = scope.map((_, at) => this.#pair.terms.variable(label(`segment ${at}`), "Text"));
    const depths = differs.flatMap((holds, depth) => {
      const isCopied = scope.slice(0, depth + 1).map(({ value }, at) => equal(value, copies[at] as Term));
      const isSameCell =
        scope[depth]?.known === otherScope[depth]?.known && scope[depth]?.value === otherScope[depth]?.value;
      return this.#distinguish(label(`${depth}`), isSameCell ? FALSE : and(holds, ...isCopied), (model) => ({
        scope: copies.slice(0, depth + 1).map((copy) => model.get(copy) as string),
      }));
    });
    // Past the entries, two lists can differ at any depth.
    const [last, otherLast] = [scope[length - 1], otherScope[length - 1]];
    const goesOn = last && last.value !== otherLast?.value ? last.known : FALSE;
    const hasOtherId = own.idProperty !== other.idProperty;
    return [...depths, ...this.#distinguish(label("more"), hasOtherId ? TRUE : goesOn)];
  }

  /** A condition reads the row or the request otherwise, or the rule has become a mistake. */
  #byDeclarations(row: Row, side: Side): Distinction[] {
    const [own, other] = [this.#pair.policies[side], this.#pair.policies[opposite(side)]];
    const label = (what: string): string => nameOf("reads", row.path, side, what);
    const [attributes = {}, otherAttributes = {}] = [own, other].map(({ types }) => types[row.type]?.attributes);
    const isRedeclared = (some: object, others: object): boolean =>
      Object.entries(some).some(([name, type]) =>
        Object.hasOwn(others, name) ? !isSame(type, others[name as never]) : side === "old",
      );
    const isLost = side === "old" && this.#channels.lostName !== undefined;
    const differs =
      isLost || isRedeclared(attributes, otherAttributes) || isRedeclared(own.request ?? {}, other.request ?? {});
    const lenient = other.strict && !own.strict ? Object.entries(attributes) : [];
    return [
      ...this.#distinguish(label("declared"), differs ? TRUE : FALSE),
      ...lenient.flatMap(([name, type]) => {
        const { isUndefined, isNull } = this.#rows.cell(row, name, type);
        return this.#distinguish(label(`no ${name}`), and(isUndefined, not(isNull)), () => ({
          when: lacks("object", name),
        }));
      }),
    ];
  }

  #listDistinctions(principal: Principal, row: Row, side: Side): Distinction[] {
    const ofPrincipal = upsert(this.#distinctions, nameOf(principal.name, side), () =>
      ["groups", ...Object.keys(this.#pair.policies[side].attributes ?? {})].flatMap((name) =>
        this.#byAttribute(principal, name, side),
      ),
    );
    const ofRow = upsert(this.#distinctions, nameOf(row.path, side, "row"), () => [
      ...this.byPlace(row, side),
      ...this.#byDeclarations(row, side),
    ]);
    return [...ofPrincipal, ...ofRow];
  }

  #give(principal: Principal, gift: Omit<Gift, "term" | "distinctions">, side: Side, weight: number): Term {
    const { source, right, role, row } = gift;
    const create = (distinctions: Distinction[], only?: Side): Term => {
      const name = nameOf(
        principal.name,
        source === "directory" || source.name,
        right.kind,
        right.name,
        role?.name,
        row.path,
        only,
      );
      const term = this.#pair.terms.flag(name, principal instanceof Caller ? weight + (role ? 5 : 0) : 1000);
      this.gifts.set(term, { ...gift, term, distinctions });
      return term;
    };
    const distinctions = this.#listDistinctions(principal, row, side);
    const isDistinct = any(distinctions.map(({ term }) => term));
    const onlyHere = isDistinct === FALSE ? FALSE : and(this.isDistinctUsed, isDistinct, create(distinctions, side));
    return and(this.isUsed, or(create([]), onlyHere));
  }

  isStored(principal: Principal, right: Right, row: Row, side: Side): Term {
    if (!this.#pair.withDirectory) return FALSE;
    // The directory is not asked about an anonymous caller.
    const gift = this.#give(principal, { source: "directory", right, role: undefined, row }, side, 48);
    return and(principal.isAuthenticated, gift);
  }

  isCarried(caller: Caller, right: Right, role: Right | undefined, row: Row, side: Side): Term {
    const has = caller.list("groups", side).has;
    const gives = (root: Root): Term => {
      const { types, scope, ...names } = root.claim.policy ?? {};
      const isNamed = names[right.kind === "role" ? "roles" : "permissions"]?.includes(right.name);
      if (!isNamed || (types && !types.includes(row.type))) return FALSE;
      const carried = this.#channels
        .of(root, side)
        .map((source) =>
          and(caller.isOpen(source), this.#give(caller, { source, right, role, row }, side, 42 + caller.weigh(source))),
        );
      return and(caller.matches(root, has), this.#rows.isIn(row, side, { scope }), any(carried));
    };
    return any(this.#channels.roots[side].map(gives));
  }
}
