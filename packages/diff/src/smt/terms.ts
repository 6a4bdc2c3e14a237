// Terms for the solver. Equal terms are one object, so what two policies have in common is seen without asking it.

/** To the solver, texts are only equal or different. No text of a user's is ever written into SMT-LIB. */
export type Sort = "Bool" | "Int" | "Real" | "Text";
export type Scalar = string | number | boolean;

/** A note that is true of every request. Only these take part in a proof. */
export const FACT = Number.POSITIVE_INFINITY;
/** A note without which no example can be written. One of a lower weight only makes an example simpler. */
export const NEEDED = 1000;

export interface Note {
  term: Term;
  weight: number;
}

/** A function that the solver knows only by its results for some arguments. */
export interface Computed {
  run(args: readonly Scalar[]): Scalar | undefined;
  /** Arguments worth trying in an example, given the texts that the question mentions. */
  suggest?(texts: readonly string[]): readonly Scalar[];
  /** More that is true of those texts. */
  listFacts?(texts: readonly string[]): Term[];
  /** For a test against a literal: which test, and what its being true says of another of that kind. */
  test?: { kind: string; literal: string; entails(literal: string): boolean | undefined };
}

export interface Term {
  readonly id: number;
  /** `literal`, `variable`, `apply`, or an operator of SMT-LIB. */
  readonly op: string;
  readonly sort: Sort;
  readonly args: readonly Term[];
  readonly table: Terms | undefined;
  readonly value?: Scalar;
  /** Of a variable, or of the function that is applied. */
  readonly name?: string;
  /** What comes with the term into each question that holds it. */
  notes?(): Note[];
  computed?: Computed;
  /** The term stands for "some element passes". It is false only if each element of the domain fails. A length names its `list`. */
  some?: { domain: string; test(element: Element): Term; witness: Element; list?: string };
  /** How much an example should do without its being true. */
  weight?: number;
  /** It asks whether its argument is in a list. */
  isMembership?: boolean;
}

/** A text, or the name of a row. */
export type Element = Term | string;

const createBoolean = (value: boolean): Term => ({
  id: Number(value),
  op: "literal",
  sort: "Bool",
  args: [],
  table: undefined,
  value,
});
export const FALSE: Term = createBoolean(false);
export const TRUE: Term = createBoolean(true);
export const truth = (value: boolean): Term => (value ? TRUE : FALSE);

/** The comparison ran out of time, or would run out of memory. */
export class OutOfBounds extends Error {}

const MOST_TERMS = 1_000_000;

export class Terms {
  /** Notes of a lower weight are ignored, which gives clumsier examples sooner. */
  leastWish = 0;
  readonly #byKey = new Map<string, Term>();
  readonly #deadline: number;
  #steps = 0;

  constructor(deadline: number) {
    this.#deadline = deadline;
  }

  checkBounds(): void {
    if (Date.now() > this.#deadline) throw new OutOfBounds("the time limit was reached");
    if (this.#byKey.size > MOST_TERMS) throw new OutOfBounds("the policies are too large to compare");
  }

  intern(op: string, sort: Sort, args: readonly Term[], label = "", more?: Partial<Term>): Term {
    if (++this.#steps % 1024 === 0) this.checkBounds();
    let key = op + sort;
    for (const { id } of args) key += ` ${id}`;
    key += `:${label}`;
    let term = this.#byKey.get(key);
    if (!term) {
      term = { id: this.#byKey.size + 2, op, sort, args, table: this, ...more };
      this.#byKey.set(key, term);
    }
    return term;
  }

  literal(value: Scalar): Term {
    if (typeof value === "boolean") return truth(value);
    const sort = typeof value === "string" ? "Text" : Number.isInteger(value) ? "Int" : "Real";
    return this.intern("literal", sort, [], String(value), { value });
  }

  variable(name: string, sort: Sort, notes?: (self: Term) => Note[], more?: Partial<Term>): Term {
    return this.apply(name, sort, [], notes, more);
  }

  apply(name: string, sort: Sort, args: readonly Term[], notes?: (self: Term) => Note[], more?: Partial<Term>): Term {
    const op = args.length > 0 ? "apply" : "variable";
    const term: Term = this.intern(op, sort, args, name, { name, notes: notes && (() => notes(term)), ...more });
    return term;
  }

  /** A truth that an example should do without, the more so the higher the weight. It can hold only with `requires`. */
  flag(name: string, weight: number, requires?: () => Term): Term {
    return this.variable(
      name,
      "Bool",
      (self) => [{ term: not(self), weight }, ...(requires ? [fact(implies(self, requires()))] : [])],
      { weight },
    );
  }
}

export const fact = (term: Term): Note => ({ term, weight: FACT });
export const needed = (term: Term): Note => ({ term, weight: NEEDED });

/** A name for a variable or a function, of which no part can run into the next. */
export const nameOf = (...parts: unknown[]): string => JSON.stringify(parts);

/** Only `TRUE` and `FALSE` have none. */
const findTable = (args: readonly Term[]): Terms => args.find(({ table }) => table)?.table as Terms;

export function operate(op: string, sort: Sort, ...args: Term[]): Term {
  return findTable(args).intern(op, sort, args);
}

export function not(term: Term): Term {
  if (term.op === "literal") return truth(term === FALSE);
  return term.op === "not" ? (term.args[0] as Term) : operate("not", "Bool", term);
}

function join(op: "and" | "or", terms: readonly Term[], neutral: Term): Term {
  const decisive = not(neutral);
  if (terms.includes(decisive)) return decisive;
  const rest = terms.filter((term) => term !== neutral);
  if (rest.length < 2) return rest[0] ?? neutral;
  const parts = new Set(rest);
  for (const part of parts) if (part.op === "not" && parts.has(part.args[0] as Term)) return decisive;
  const args = [...parts].sort((a, b) => a.id - b.id);
  return args.length > 1 ? findTable(args).intern(op, "Bool", args) : (args[0] ?? neutral);
}

export const all = (terms: readonly Term[]): Term => join("and", terms, TRUE);
export const any = (terms: readonly Term[]): Term => join("or", terms, FALSE);
export const and = (...terms: Term[]): Term => all(terms);
export const or = (...terms: Term[]): Term => any(terms);
export const implies = (a: Term, b: Term): Term => or(not(a), b);

export function choose(test: Term, yes: Term, no: Term): Term {
  if (test === TRUE || yes === no) return yes;
  if (test === FALSE) return no;
  if (yes.sort === "Bool") return or(and(test, yes), and(not(test), no));
  return operate("ite", yes.sort === no.sort ? yes.sort : "Real", test, yes, no);
}

export function equal(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.op === "literal" && b.op === "literal") return truth(a.value === b.value);
  if (a.sort === "Bool") return choose(a, b, not(b));
  return a.id < b.id ? operate("=", "Bool", a, b) : operate("=", "Bool", b, a);
}

export function atMost(a: Term, b: Term): Term {
  if (a.op === "literal" && b.op === "literal") return truth((a.value as number) <= (b.value as number));
  return a === b ? TRUE : operate("<=", "Bool", a, b);
}

export function within(term: Term, least: number, most: number): Term {
  const table = term.table as Terms;
  return and(atMost(table.literal(least), term), atMost(term, table.literal(most)));
}
