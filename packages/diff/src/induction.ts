// Rights that lead back to themselves are compared by induction. The least answer of a set of definitions lies within
// any answer that those definitions cannot enlarge, and the other policy's answer is tried for that.
import { listComponents } from "@speaksfor/core";
import type { Asking, Decisions } from "./encode/decisions.ts";
import { opposite, SIDES, type Side } from "./encode/pair.ts";
import { rootRow } from "./encode/rows.ts";
import { and, not, type Term } from "./smt/terms.ts";

type IsImpossible = (goal: Term) => Promise<boolean>;

/** Drops candidates until each of the rest follows from them all. No cycle has a negation in it (R6). */
async function proveTogether(decisions: Decisions, candidates: Set<Asking>, side: Side, isImpossible: IsImpossible) {
  const other = opposite(side);
  for (let size = -1; size !== candidates.size; ) {
    size = candidates.size;
    for (const asking of candidates) {
      const row = rootRow(asking.type);
      const step = decisions.define(asking, row, side, (inner, at) =>
        decisions.answer(inner, at, candidates.has(inner) ? other : side),
      );
      if (!(await isImpossible(and(step, not(decisions.define(asking, row, other)))))) candidates.delete(asking);
    }
  }
  for (const asking of candidates) decisions.lemmas[side].add(asking);
}

/** Adds to `decisions.lemmas`. One for either policy can help with one for the other, through a negation. */
export async function proveLemmas(decisions: Decisions, isImpossible: IsImpossible): Promise<void> {
  const { lemmas, edges, changed } = decisions;
  for (let known = -1; known < lemmas.old.size + lemmas.new.size; ) {
    known = lemmas.old.size + lemmas.new.size;
    for (const side of SIDES) {
      const listEdges = (asking: Asking) => [...(edges[side].get(asking) ?? [])].map((on) => ({ on }));
      for (const component of listComponents([...changed], listEdges)) {
        const candidates = component.filter((asking) => changed.has(asking) && !lemmas[side].has(asking));
        await proveTogether(decisions, new Set(candidates), side, isImpossible);
      }
    }
  }
}
