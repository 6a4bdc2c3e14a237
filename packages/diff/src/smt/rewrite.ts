// Smaller questions than the whole, which are worth asking first.
import { all, any, choose, equal, FALSE, nameOf, not, type Term, type Terms } from "./terms.ts";

export type Rewrite = (term: Term) => Term;

/** `replace` gives a term's stand-in, or nothing to have it rebuilt from its parts. */
function createRewrite(replace: (term: Term, rewrite: Rewrite) => Term | undefined): Rewrite {
  const done = new Map<Term, Term>();
  const rebuild = (term: Term): Term => {
    const { op, args } = term;
    if (op === "and" || op === "or") return (op === "and" ? all : any)(args.map(rewrite));
    if (op !== "not" && op !== "=" && op !== "ite") return term;
    const [a, b, c] = args.map(rewrite) as [Term, Term, Term];
    return op === "not" ? not(a) : op === "=" ? equal(a, b) : choose(a, b, c);
  };
  const rewrite: Rewrite = (term) => {
    const result = done.get(term) ?? replace(term, rewrite) ?? rebuild(term);
    done.set(term, result);
    return result;
  };
  return rewrite;
}

/** From this weight on, a truth makes a request unusual: a delegate, an unreadable value, a rule from outside the policy. */
const UNUSUAL = 10;

/** Only usual requests. Most examples are among them, but that there is none proves nothing. */
export const keepUsual = (): Rewrite => createRewrite(({ weight = 0 }) => (weight >= UNUSUAL ? FALSE : undefined));

/** Up to this many, it is quicker to ask once with all the rules than to risk asking twice. */
const FEW = 12;

/** The parts of each long "and" and "or". */
function listParts(roots: readonly Term[]): Set<Term> {
  const found = new Set(roots);
  for (const term of found) for (const arg of term.args) found.add(arg);
  return new Set([...found].flatMap(({ args }) => (args.length > FEW ? args : [])));
}

/**
 * One variable stands for the parts of a long "and" or "or" that both sides have: the rules that did not change. That
 * can only make more things possible, so a proof of the result is a proof of the whole. An example of it may be none.
 */
export function hideShared(table: Terms, sides: readonly (readonly Term[])[]): Rewrite {
  const [first, second] = sides.map(listParts) as [Set<Term>, Set<Term>];
  return createRewrite((term, rewrite) => {
    const { op, args } = term;
    if (op !== "and" && op !== "or") return op === "not" ? undefined : term;
    const shared = new Set(args.filter((arg) => first.has(arg) && second.has(arg)));
    if (shared.size <= FEW) return undefined;
    const decides = table.flag(
      nameOf(
        "shared",
        op,
        [...shared].map(({ id }) => id),
      ),
      500,
    );
    const rest = args.filter((arg) => !shared.has(arg)).map(rewrite);
    return op === "and" ? all([not(decides), ...rest]) : any([decides, ...rest]);
  });
}
