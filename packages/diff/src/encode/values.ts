// Values in three states (A2), and lists that may be unsettled (A5).
import { EARLIEST_TIME, LATEST_TIME } from "@speaksfor/core";
import { SIZE, TEXTS } from "../smt/closure.ts";
import {
  and,
  atMost,
  type Element,
  FALSE,
  fact,
  implies,
  nameOf,
  not,
  operate,
  or,
  type Scalar,
  type Sort,
  type Term,
  type Terms,
  within,
} from "../smt/terms.ts";

/** Unknown where neither holds. */
export interface Truth {
  yes: Term;
  no: Term;
}

export interface Value {
  known: Term;
  value: Term;
}

export interface List {
  /** Whether there is a list at all, and whether it has no more elements than `has` admits. */
  known: Term;
  settled: Term;
  has(element: Term): Term;
  elements?: readonly Scalar[];
}

export const toTruth = ({ known, value }: Value): Truth => ({ yes: and(known, value), no: and(known, not(value)) });
export const toValue = ({ yes, no }: Truth): Value => ({ known: or(yes, no), value: yes });
export const negate = ({ yes, no }: Truth): Truth => ({ yes: no, no: yes });

const SORTS: Record<string, Sort> = { number: "Real", boolean: "Bool", timestamp: "Int", duration: "Int" };

const RECENT = [Date.UTC(2030, 0), Date.UTC(2031, 0)] as const;

/** A single value of a declared type, or an element of a list. */
export function createValue(terms: Terms, name: string, type: string): Term {
  return terms.variable(name, SORTS[type] ?? "Text", (self) => {
    if (type === "timestamp") {
      const isRound = operate("=", "Bool", operate("mod", "Int", self, terms.literal(1000)), terms.literal(0));
      return [
        fact(within(self, EARLIEST_TIME, LATEST_TIME)),
        { term: within(self, ...RECENT), weight: 0.3 },
        { term: isRound, weight: 0.1 },
      ];
    }
    if (type !== "number") return [];
    return [
      { term: within(self, -1e12, 1e12), weight: 300 },
      { term: operate("is_int", "Bool", self), weight: 0.3 },
      { term: atMost(terms.literal(1), self), weight: 0.1 },
    ];
  });
}

/** How many tests are being built around the one at hand, each with its own stand-in for an element. */
let depth = 0;

/**
 * Whether some element of the domain passes. The test of a stand-in names the variable, so that two policies share it
 * where they ask the same.
 */
function quantify<Each extends Element>(
  terms: Terms,
  domain: string,
  create: (name: string) => Each,
  test: (element: Each) => Term,
): Term {
  const level = depth++;
  let general: Term;
  try {
    general = test(create(`any ${level}`));
  } finally {
    depth--;
  }
  if (general === FALSE) return FALSE;
  const name = `some ${level} ${general.id}`;
  const witness = create(name);
  const some = { domain, test: test as (element: Element) => Term, witness };
  return terms.variable(nameOf(name, domain), "Bool", (self) => [fact(implies(self, test(witness)))], { some });
}

export const someText = (terms: Terms, test: (text: Term) => Term): Term =>
  quantify(terms, TEXTS, (name) => terms.variable(name, "Text"), test);

/** `rows` names the rows of one `many` relation of one row. */
export const someRow = (terms: Terms, rows: string, test: (row: string) => Term): Term =>
  quantify(terms, rows, (name) => `${rows}[${name}]`, test);

/** Lists with the same elements can differ in length, so `name` tells them apart. */
export function sizeOf(terms: Terms, name: string, has: (text: Term) => Term): Term {
  const isFilled = someText(terms, has);
  const label = `${SIZE}${isFilled.id} ${name}`;
  const spares = [1, 2, 3].map((at) => terms.variable(`spare ${at} for the ${label}`, "Text"));
  const notes = (self: Term) => [
    fact(implies(atMost(terms.literal(1), self), isFilled)),
    // They give an example elements to count.
    ...spares.map((spare) => ({ term: not(has(spare)), weight: 0.5 })),
  ];
  const some = { domain: TEXTS, test: has as (element: Element) => Term, witness: spares[0] as Term, list: name };
  return terms.variable(label, "Int", notes, { some });
}

/** Whether a text is in the list with this name. */
export const createMembership = (terms: Terms, name: string, element: Term, weight: number): Term =>
  terms.apply(name, "Bool", [element], (self) => [{ term: not(self), weight }], {
    weight,
    isMembership: element.sort === "Text",
  });
