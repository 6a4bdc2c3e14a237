// From terms to SMT-LIB, and from Z3's values back to a model.
import { upsert } from "@speaksfor/core";
import { Closure } from "./closure.ts";
import type { Rewrite } from "./rewrite.ts";
import type { Problem } from "./solver.ts";
import { FACT, NEEDED, type Scalar, type Term, type Terms } from "./terms.ts";

/** The exact value of a double, which is a fraction. */
function formatNumber(value: number): string {
  if (value < 0) return `(- ${formatNumber(-value)})`;
  let [top, bottom] = [value, 1n];
  while (!Number.isInteger(top)) [top, bottom] = [top * 2, bottom * 2n];
  return bottom === 1n ? `${BigInt(top)}` : `(/ ${BigInt(top)}.0 ${bottom}.0)`;
}

const refer = ({ id, op, sort, value }: Term): string =>
  op !== "literal" || sort === "Text" ? `t${id}` : sort === "Bool" ? `${value}` : formatNumber(value as number);

const referAs = (sort: string, term: Term): string =>
  sort === "Real" && term.sort === "Int" ? `(to_real ${refer(term)})` : refer(term);

function declare(terms: readonly Term[]): string[] {
  const functions = new Map<string, string>();
  const commands: string[] = [];
  for (const term of terms) {
    const { op, sort, args } = term;
    if (op === "literal" && sort !== "Text") continue;
    if (args.length === 0) {
      commands.push(`(declare-const ${refer(term)} ${sort})`);
      continue;
    }
    const isReal = op === "apply" || sort === "Real" || args.some((arg) => arg.sort === "Real");
    const sorts = args.map((arg) => (isReal && arg.sort === "Int" ? "Real" : arg.sort));
    const head =
      op !== "apply"
        ? op
        : upsert(functions, `${sorts} ${sort} ${term.name}`, () => {
            commands.push(`(declare-fun f${functions.size} (${sorts.join(" ")}) ${sort})`);
            return `f${functions.size}`;
          });
    const list = args.map((arg, at) => referAs(sorts[at] as string, arg)).join(" ");
    commands.push(`(define-fun ${refer(term)} () ${sort} (${head} ${list}))`);
  }
  const texts = terms.filter(({ op, sort }) => op === "literal" && sort === "Text");
  return texts.length > 1 ? [...commands, `(assert (distinct ${texts.map(refer).join(" ")}))`] : commands;
}

type Expression = string | Expression[];

function parse(text: string): Expression[] {
  const open: Expression[][] = [[]];
  for (const token of text.match(/[()]|[^\s()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else {
      const done = token === ")" ? (open.pop() as Expression[]) : token;
      open.at(-1)?.push(done);
    }
  }
  return open[0]?.[0] as Expression[];
}

function readNumber(value: Expression): number {
  if (typeof value === "string") return Number(value);
  const [first, second] = value.slice(1).map(readNumber) as [number, number];
  return value[0] === "-" ? -first : first / second;
}

/** The values of one example. A term that the question does not hold has none. */
export class Model {
  readonly #values = new Map<Term, Scalar>();
  readonly #byName = new Map<string, Term[]>();

  readonly #rewrite: Rewrite;

  constructor(terms: readonly Term[], answer: string, rewrite: Rewrite) {
    this.#rewrite = rewrite;
    const raw = parse(answer).map((pair) => pair[1] as Expression);
    const texts = new Map<Expression, string>();
    for (const [at, { op, sort, value }] of terms.entries()) {
      if (op === "literal" && sort === "Text") texts.set(raw[at] as string, value as string);
    }
    const taken = new Set(texts.values());
    let count = 0;
    const invent = (): string => {
      const text = count++ === 0 ? "other" : `other${count}`;
      return taken.has(text) ? invent() : text;
    };
    for (const [at, term] of terms.entries()) {
      const value = raw[at] as Expression;
      const { sort, name } = term;
      this.#values.set(
        term,
        sort === "Text" ? upsert(texts, value, invent) : sort === "Bool" ? value === "true" : readNumber(value),
      );
      if (name !== undefined) upsert(this.#byName, name, () => []).push(term);
    }
  }

  get(given: Term): Scalar | undefined {
    const term = this.#values.has(given) ? given : this.#rewrite(given);
    return term.op === "literal" ? term.value : this.#values.get(term);
  }

  holds(term: Term): boolean {
    return this.get(term) === true;
  }

  /** Whether the variable with this name is true. */
  isSet(name: string): boolean {
    return this.#byName.get(name)?.some((term) => this.holds(term)) ?? false;
  }

  /** The arguments of which the function with this name is true. */
  listTrue(name: string): Scalar[] {
    const found = (this.#byName.get(name) ?? []).filter((term) => this.holds(term));
    return [...new Set(found.flatMap(({ args }) => this.get(args[0] as Term) ?? []))];
  }
}

export interface Script {
  problem: Problem;
  readModel(values: string): Model;
}

/** With `watched`, it asks for an example too, in which those terms can be read beside the variables. */
export function writeScript(
  table: Terms,
  whole: Term,
  wanted?: readonly Term[],
  rewrite: Rewrite = (term) => term,
): Script {
  const [goal, watched] = [rewrite(whole), wanted?.map(rewrite)];
  const closure = new Closure(table, [goal, ...(watched ?? [])], rewrite);
  // A term is made after its arguments.
  const terms = [...closure.terms].sort((a, b) => a.id - b.id);
  const assert = ({ term }: { term: Term }): string => `(assert ${refer(term)})`;
  const commands = [...declare(terms), ...closure.facts.map(assert), assert({ term: goal })];
  const wishes = closure
    .listNotes((weight) => weight >= table.leastWish && weight < NEEDED)
    .sort((a, b) => b.weight - a.weight);
  const isRead = ({ op, sort }: Term): boolean => op === "variable" || op === "apply" || sort === "Text";
  const read = [...new Set([...terms.filter(isRead), ...(watched ?? [])])];
  const example = watched && {
    commands: [
      ...closure.listNotes((weight) => weight >= NEEDED && weight !== FACT).map(assert),
      ...wishes.map(({ term }, at) => `(declare-const w${at} Bool)(assert (=> w${at} ${refer(term)}))`),
    ],
    wishes: wishes.map((_, at) => `w${at}`),
    read: read.map(refer),
  };
  return { problem: { commands, example }, readModel: (values) => new Model(read, values, rewrite) };
}
