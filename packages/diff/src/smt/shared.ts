// Keeps the rules that did not change away from the solver.
import { all, any, nameOf, not, type Term, type Terms } from "./terms.ts";

/** Up to this many, it is quicker to ask once with all the rules than to risk asking twice. */
const FEW = 12;

function listWithin(roots: readonly Term[]): Set<Term> {
  const found = new Set(roots);
  for (const term of found) for (const arg of term.args) found.add(arg);
  return found;
}

/**
 * In the goal, one variable stands for the parts of a long "and" or "or" that both sides have. That can only make more
 * things possible, so a proof of the result is a proof of the goal. An example of it may be none.
 */
export function withoutShared(table: Terms, goal: Term, sides: readonly (readonly Term[])[]) {
  const [first, second] = sides.map(listWithin) as [Set<Term>, Set<Term>];
  const done = new Map<Term, Term>();
  const rewrite = (term: Term): Term => {
    const { op, args } = term;
    if (op !== "and" && op !== "or" && op !== "not") return term;
    let result = done.get(term);
    if (result) return result;
    const shared = new Set(args.filter((arg) => first.has(arg) && second.has(arg)));
    if (op === "not") result = not(rewrite(args[0] as Term));
    else if (shared.size <= FEW) result = (op === "and" ? all : any)(args.map(rewrite));
    else {
      const decides = table.flag(nameOf("shared", op, ...[...shared].map(({ id }) => id)), 500);
      const rest = args.filter((arg) => !shared.has(arg)).map(rewrite);
      result = op === "and" ? all([not(decides), ...rest]) : any([decides, ...rest]);
    }
    done.set(term, result);
    return result;
  };
  return { goal: rewrite(goal), rewrite };
}
