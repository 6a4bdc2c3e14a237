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

/** Z3 reads one assertion with a `let` for each term several times as quickly as a `define-fun` for each. */
class Writer {
  readonly #functions = new Map<string, string>();
  readonly #declared = new Set<Term>();

  #apply(term: Term, commands: string[]): string {
    const { op, sort, args } = term;
    const isReal = op === "apply" || sort === "Real" || args.some((arg) => arg.sort === "Real");
    const sorts = args.map((arg) => (isReal && arg.sort === "Int" ? "Real" : arg.sort));
    const head =
      op !== "apply"
        ? op
        : upsert(this.#functions, `${sorts} ${sort} ${term.name}`, () => {
            commands.push(`(declare-fun f${this.#functions.size} (${sorts.join(" ")}) ${sort})`);
            return `f${this.#functions.size}`;
          });
    return `(${head} ${args.map((arg, at) => referAs(sorts[at] as string, arg)).join(" ")})`;
  }

  /** The commands that assert the `claims`, which refer to no terms but `roots`. */
  assert(roots: readonly Term[], claims: readonly string[]): string[] {
    const found = new Set(roots);
    for (const term of found) for (const arg of term.args) found.add(arg);
    const commands: string[] = [];
    const bindings: string[] = [];
    // A term is made after its arguments.
    for (const term of [...found].sort((a, b) => a.id - b.id)) {
      if (term.args.length > 0) bindings.push(`(let ((${refer(term)} ${this.#apply(term, commands)}))`);
      else if ((term.op !== "literal" || term.sort === "Text") && !this.#declared.has(term)) {
        this.#declared.add(term);
        commands.push(`(declare-const ${refer(term)} ${term.sort})`);
      }
    }
    return [...commands, `(assert ${bindings.join("")}(and true ${claims.join(" ")})${")".repeat(bindings.length)})`];
  }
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
  const terms = [...closure.terms].sort((a, b) => a.id - b.id);
  const writer = new Writer();
  const facts = [...closure.facts.map(({ term }) => term), goal];
  const texts = terms.filter(({ op, sort }) => op === "literal" && sort === "Text");
  const distinct = texts.length > 1 ? [`(distinct ${texts.map(refer).join(" ")})`] : [];
  const commands = writer.assert([...facts, ...texts], [...distinct, ...facts.map(refer)]);
  const isRead = ({ op, sort }: Term): boolean => op === "variable" || op === "apply" || sort === "Text";
  const read = [...new Set([...terms.filter(isRead), ...(watched ?? [])])];
  const readModel = (values: string): Model => new Model(read, values, rewrite);
  if (!watched) return { problem: { commands }, readModel };

  const needs = closure.listNotes((weight) => weight >= NEEDED && weight !== FACT).map(({ term }) => term);
  const wishes = closure
    .listNotes((weight) => weight >= table.leastWish && weight < NEEDED)
    .sort((a, b) => b.weight - a.weight)
    .map(({ term }) => term);
  // A name of a `let` ends with its assertion, so a constant keeps the value.
  const copied = read.filter(({ args }) => args.length > 0);
  const claims = [
    ...needs.map(refer),
    ...wishes.map((term, at) => `(= w${at} ${refer(term)})`),
    ...copied.map((term) => `(= r${term.id} ${refer(term)})`),
  ];
  const example = {
    commands: [
      ...wishes.map((_, at) => `(declare-const w${at} Bool)`),
      ...copied.map(({ id, sort }) => `(declare-const r${id} ${sort})`),
      ...writer.assert([...needs, ...wishes, ...read], claims),
    ],
    wishes: wishes.map((_, at) => `w${at}`),
    read: read.map((term) => (term.args.length > 0 ? `r${term.id}` : refer(term))),
  };
  return { problem: { commands, example }, readModel };
}
