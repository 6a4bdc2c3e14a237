// All that a question brings with it: the notes of its terms, the elements that its lists range over, and what is
// known of its functions. Each fact is true of every request, so a proof from some of them is still a proof.
import { upsert } from "@speaksfor/core";
import type { Rewrite } from "./rewrite.ts";
import {
  all,
  and,
  any,
  atMost,
  choose,
  type Element,
  equal,
  FACT,
  FALSE,
  fact,
  implies,
  NEEDED,
  type Note,
  needed,
  not,
  operate,
  or,
  type Scalar,
  type Term,
  type Terms,
  TRUE,
} from "./terms.ts";

type Some = NonNullable<Term["some"]>;

export const TEXTS = "texts";
/** The function that rounds an exact result to a double. */
export const ROUNDED = "rounded";
/** The start of the name of a list's length. Its `some` has the test of membership. */
export const SIZE = "size ";

/** Lists within lists bring new elements without end. */
const TEXT_ROUNDS = 3;
const MOST_TRIED = 200;
const MOST_TABULATED = 2000;
const MOST_PAIRED = 14;

export class Closure {
  readonly terms = new Set<Term>();
  readonly notes = new Map<Term, number>();
  readonly #table: Terms;
  readonly #quantifiers: { term: Term; done: number }[] = [];
  readonly #domains = new Map<string, Set<Element>>();
  readonly #rewrite: Rewrite;
  #round = 0;

  /** `rewrite` has been applied to the roots, and is applied to all that they bring. */
  constructor(table: Terms, roots: readonly Term[], rewrite: Rewrite) {
    this.#rewrite = rewrite;
    this.#table = table;
    this.#visit(roots);
    while (this.#instantiate());
    this.#relateSizes();
    this.#count();
    this.#relateTests();
    this.#boundRounding();
    this.#tabulate();
  }

  #visit(roots: readonly Term[]): void {
    const pending = [...roots];
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (this.terms.has(term)) continue;
      this.terms.add(term);
      for (const arg of term.args) pending.push(arg);
      for (const note of term.notes?.() ?? []) pending.push(this.#keep(note));
      // What was ruled out can still be within a function's argument.
      if (term.weight !== undefined && this.#rewrite(term) === FALSE) pending.push(this.#keepAsItIs(not(term)));
      if (term.isMembership) this.#addElement(TEXTS, term.args[0] as Term);
      if (!term.some) continue;
      this.#addElement(term.some.domain, term.some.witness);
      if (term.sort === "Bool") this.#quantifiers.push({ term, done: 0 });
    }
  }

  #addElement(domain: string, element: Element): void {
    if (domain !== TEXTS || this.#round < TEXT_ROUNDS) upsert(this.#domains, domain, () => new Set()).add(element);
  }

  #keep({ term: given, weight }: Note): Term {
    const term = this.#rewrite(given);
    if (term !== TRUE) this.notes.set(term, Math.max(weight, this.notes.get(term) ?? 0));
    return term;
  }

  #keepAsItIs(term: Term): Term {
    this.notes.set(term, NEEDED);
    return term;
  }

  #add(notes: readonly Note[]): void {
    this.#visit(notes.map((note) => this.#keep(note)));
  }

  #instantiate(): boolean {
    const notes = this.#quantifiers.flatMap((quantifier) => {
      const { term, done } = quantifier;
      const { domain, test } = term.some as Some;
      const elements = [...(this.#domains.get(domain) ?? [])];
      quantifier.done = elements.length;
      return elements.slice(done).map((element) => fact(implies(test(element), term)));
    });
    this.#round++;
    this.#add(notes);
    return notes.length > 0;
  }

  /** A list that is longer under one policy has an element there that it lacks under the other. */
  #relateSizes(): void {
    const byList = new Map<string, Term[]>();
    for (const term of this.terms) if (term.some?.list) upsert(byList, term.some.list, () => []).push(term);
    const relate = (own: Term, other: Term): Note => {
      const { test, witness } = own.some as Some;
      return fact(or(atMost(own, other), and(test(witness), not((other.some as Some).test(witness)))));
    };
    // A size has one witness, so it can be related to only one other.
    for (const [a, b, third] of byList.values()) if (a && b && !third) this.#add([relate(a, b), relate(b, a)]);
  }

  /** A list is at least as long as the number of different texts that are known to be in it. */
  #count(): void {
    const [zero, one] = [this.#table.literal(0), this.#table.literal(1)];
    const texts = [...(this.#domains.get(TEXTS) ?? [])] as Term[];
    for (const size of [...this.terms].filter(({ name }) => name?.startsWith(SIZE))) {
      const has = size.some?.test as (element: Element) => Term;
      const counted = texts.map((text, at) =>
        choose(and(has(text), all(texts.slice(0, at).map((other) => not(equal(text, other))))), one, zero),
      );
      const count = operate("+", "Int", zero, zero, ...counted);
      this.#add([fact(atMost(count, size)), needed(atMost(size, count))]);
    }
    while (this.#instantiate());
  }

  /** What starts with `abc` starts with `ab`, and does not start with `b`. */
  #relateTests(): void {
    const alike = new Map<string, Term[]>();
    for (const term of this.terms) {
      if (term.computed?.test) upsert(alike, `${term.computed.test.kind} ${term.args[0]?.id}`, () => []).push(term);
    }
    for (const tests of alike.values()) {
      for (const a of tests.slice(0, MOST_TRIED)) {
        for (const b of tests.slice(0, MOST_TRIED)) {
          const outcome = a.computed?.test?.entails(b.computed?.test?.literal as string);
          if (outcome !== undefined) this.#add([fact(implies(a, outcome ? b : not(b)))]);
        }
      }
    }
  }

  /** Rounding keeps the order, and leaves a double as it is. */
  #boundRounding(): void {
    const rounded = [...this.terms].filter(({ name }) => name === ROUNDED);
    if (rounded.length === 0) return;
    const isDouble = ({ op, sort }: Term): boolean =>
      (op === "variable" && sort === "Real") || (op === "literal" && (sort === "Real" || sort === "Int"));
    const doubles = [...this.terms].filter(isDouble).slice(0, MOST_TRIED);
    const pairs = [...rounded.map((each) => [each.args[0], each]), ...doubles.map((each) => [each, each])];
    for (const result of rounded) {
      const exact = result.args[0] as Term;
      for (const [from, to] of pairs as [Term, Term][]) {
        const [up, down] = [
          implies(atMost(exact, from), atMost(result, to)),
          implies(atMost(from, exact), atMost(to, result)),
        ];
        this.#add([fact(up), fact(down)]);
      }
    }
  }

  /** Gives each function's real results for some arguments. An example keeps to those. */
  #tabulate(): void {
    const applied = [...this.terms].filter(({ computed }) => computed).sort((a, b) => a.id - b.id);
    if (applied.length === 0) return;
    const literals = [...this.terms].filter(({ op }) => op === "literal").map(({ value }) => value);
    const mentioned = literals.filter((value) => typeof value === "string");
    const suggested = applied.flatMap(({ computed }) => computed?.suggest?.(mentioned) ?? []);
    const texts = new Set([...suggested.filter((value) => typeof value === "string"), ...mentioned]);
    this.#add(applied.flatMap(({ computed }) => computed?.listFacts?.(mentioned).map(fact) ?? []));
    const results = new Map<Term, Scalar[]>();
    const listTried = (arg: Term, { computed }: Term): Scalar[] => {
      if (arg.sort === "Text") return results.get(arg) ?? [...texts];
      const own = (computed?.suggest?.([]) ?? []).filter((value) => typeof value === "number");
      const numbers = [...own, ...literals.filter((value) => typeof value === "number"), 0, 1, 2, 3, 10];
      return [...new Set(numbers)].filter((value) => arg.sort === "Real" || Number.isInteger(value));
    };
    for (const term of applied) {
      const most = term.args.length > 1 ? MOST_PAIRED : MOST_TABULATED;
      const rows = term.args.reduce<Scalar[][]>(
        (earlier, arg) =>
          listTried(arg, term)
            .slice(0, most)
            .flatMap((value) => earlier.map((row) => [...row, value])),
        [[]],
      );
      const byResult = new Map<Scalar | undefined, Term[]>();
      for (const row of rows) {
        const isRow = all(row.map((value, at) => equal(term.args[at] as Term, this.#table.literal(value))));
        upsert(byResult, term.computed?.run(row), () => []).push(isRow);
      }
      const cases = [...byResult].map(([result, each]) => ({ result, isCase: any(each) }));
      const known = cases.flatMap(({ result, isCase }) =>
        result === undefined ? [] : [fact(implies(isCase, equal(term, this.#table.literal(result))))],
      );
      this.#add([...known, needed(any(cases.map(({ isCase }) => isCase)))]);
      results.set(
        term,
        cases.flatMap(({ result }) => result ?? []),
      );
    }
  }

  listNotes(isWanted: (weight: number) => boolean): Note[] {
    return [...this.notes].flatMap(([term, weight]) => (isWanted(weight) ? [{ term, weight }] : []));
  }

  get facts(): Note[] {
    return this.listNotes((weight) => weight === FACT);
  }
}
