// Looks for requests that one policy allows and the other does not, or for a proof that there are none.
import { type Explanation, type Policy, upsert } from "@speaksfor/core";
import type { Decisions } from "./encode/decisions.ts";
import { opposite, type Side } from "./encode/pair.ts";
import { CallerWriter } from "./example/credentials.ts";
import { replay } from "./example/replay.ts";
import type { Example } from "./example/types.ts";
import { nameQuestion, writeExample } from "./example/write.ts";
import { proveLemmas } from "./induction.ts";
import { type Difference, encodeDifference, listQuestions, type Question } from "./questions.ts";
import { hideShared, keepUsual, type Rewrite } from "./smt/rewrite.ts";
import { type Model, writeScript } from "./smt/script.ts";
import type { Solution, Solver } from "./smt/solver.ts";
import { and, any, FALSE, not, or, type Term, type Terms, TRUE } from "./smt/terms.ts";

export interface Finding {
  question: Question;
  example: Example;
  /** Why the policy that allows the example does. */
  explanation: Explanation | undefined;
  /** 1 if it takes a rule from outside the policy, or a restriction. 2 if that rule tests what has changed. */
  remoteness: number;
}

/** With neither, it is proved that the policy allows nothing that the other does not. */
export interface Findings {
  found: Finding[];
  /** The questions with no example and no proof. */
  open: Question[];
}

const MOST_DEPTH = 3;
const MOST_OPEN = 3;
const IMPOSSIBLE: Solution = { status: "unsat" };

/** It rules nothing out. An example of an operation says more than one of a role's guard, and can be a policy test. */
function preferOperations(terms: Terms, differences: readonly Difference[]): Term {
  const goals = differences.flatMap(({ question, goal }) => (question.kind === "role" ? [] : goal));
  return goals.length === 0 || goals.length === differences.length
    ? TRUE
    : or(terms.flag("only a role", 41), any(goals));
}

export class Search {
  readonly #decisions: Decisions;
  readonly #solver: Pick<Solver, "solve">;
  readonly #deadline: number;
  /** Those that an example is put to, where the two that are compared differ by just one of their edits. */
  readonly #policies: Record<Side, Policy>;
  readonly #usual = keepUsual();
  #hasLemmas = false;
  /** How many examples the monitor did not bear out. */
  #failures = 0;

  constructor(
    decisions: Decisions,
    solver: Pick<Solver, "solve">,
    deadline: number,
    policies = decisions.pair.policies,
  ) {
    this.#policies = policies;
    this.#decisions = decisions;
    this.#solver = solver;
    this.#deadline = deadline;
  }

  readonly isImpossible = async (goal: Term): Promise<boolean> => {
    if (goal === FALSE) return true;
    const { problem } = writeScript(this.#decisions.pair.terms, goal);
    return (await this.#solver.solve(problem, this.#deadline)).status === "unsat";
  };

  /** The differences that the model's request turns out to show. */
  async #confirm(model: Model, differences: readonly Difference[], side: Side, rewrite: Rewrite) {
    const policies = this.#policies;
    const { question, restrictions } = differences.find(({ goal }) => model.holds(rewrite(goal))) as Difference;
    const restriction = restrictions.find(({ term }) => model.holds(rewrite(term)));
    const example = await writeExample(this.#decisions, model, question, restriction, side);
    const [own, other] = [await replay(policies[side], example), await replay(policies[opposite(side)], example)];
    const { isUsed, isDistinctUsed } = this.#decisions.outside;
    const remoteness = !model.holds(isUsed) ? 0 : model.holds(isDistinctUsed) ? 2 : 1;
    const { operation: _operation, role: _role, field: _field, caller, ...rest } = example;
    return differences
      .map((each) => each.question)
      .filter((each) => each.type === question.type)
      .filter((each) => own.judge(each, side) === "allow" && other.judge(each, opposite(side)) === "deny")
      .map(
        (each): Finding => ({
          question: each,
          example: { caller, ...nameQuestion(each), ...rest },
          explanation: own.explain(each),
          remoteness,
        }),
      );
  }

  /** `none`: there is no such request. An empty list: there may be. */
  async #try(differences: readonly Difference[], side: Side, wish: Term = TRUE): Promise<Finding[] | "none"> {
    const { terms } = this.#decisions.pair;
    const whole = and(wish, any(differences.map(({ goal }) => goal)), preferOperations(terms, differences));
    const sides = [0, 1].map((at) => differences.flatMap((each) => each.sides[at] as Term[]));
    const hide = hideShared(terms, sides);
    const parts = differences.flatMap(({ goal, restrictions }) => [goal, ...restrictions.map(({ term }) => term)]);
    const watched = [...parts, ...CallerWriter.listWatched(this.#decisions)];
    const attempts: [Rewrite, Rewrite | undefined][] = [
      [hide, this.#usual],
      [hide, undefined],
    ];
    if (hide(whole) !== whole) attempts.push([(term) => term, this.#usual], [(term) => term, undefined]);
    for (const [reduce, narrow] of attempts) {
      const goal = reduce(whole);
      const script =
        (narrow?.(goal) ?? goal) === FALSE ? undefined : writeScript(terms, goal, watched.map(reduce), narrow);
      const { status, values } = script ? await this.#solver.solve(script.problem, this.#deadline) : IMPOSSIBLE;
      if (status === "unsat" && !narrow) return "none";
      const found =
        script && values !== undefined ? await this.#confirm(script.readModel(values), differences, side, reduce) : [];
      if (found.length > 0) return found;
      if (values !== undefined) this.#failures++;
    }
    return [];
  }

  /** Tries harder: with what induction proves, with more related rows, and with callers that are simpler to write. */
  async #insist(difference: Difference, side: Side, bound: Term): Promise<Finding[] | "none"> {
    const { rows, changed, caller } = this.#decisions;
    if (changed.size > 0 && !this.#hasLemmas) await proveLemmas(this.#decisions, this.isImpossible);
    this.#hasLemmas = true;
    const failures = this.#failures;
    try {
      for (; rows.mostDepth <= (rows.children.size > 0 ? MOST_DEPTH : 1); rows.mostDepth++) {
        const result = await this.#try([difference], side, bound);
        if (result === "none" || result.length > 0) return result;
      }
    } finally {
      rows.mostDepth = 1;
    }
    for (const wish of this.#failures > failures ? [caller.isByApp, not(caller.isByApp)] : []) {
      const result = await this.#try([difference], side, and(bound, wish));
      if (result !== "none" && result.length > 0) return result;
    }
    return [];
  }

  /**
   * Fills in `findings` as it goes, so that they outlast the time limit. `isEnough` ends it early. A rule from outside
   * the policy can turn most changes into a change of any operation, so only the least remote findings are kept.
   */
  async run(side: Side, findings: Findings, isEnough: () => boolean): Promise<void> {
    const { outside, pair } = this.#decisions;
    const pending = new Set<Difference>();
    let bound = TRUE;
    const keep = (found: readonly Finding[]): void => {
      const all = [...findings.found, ...found];
      const least = Math.min(...all.map(({ remoteness }) => remoteness));
      findings.found = all.filter(({ remoteness }) => remoteness === least);
      bound = not(least === 0 ? outside.isUsed : outside.isDistinctUsed);
      for (const each of pending) if (found.some(({ question }) => question === each.question)) pending.delete(each);
    };
    const batches = new Map<string, Question[]>();
    for (const question of listQuestions(pair)) upsert(batches, question.type, () => []).push(question);
    // Most changes take one question to the solver, about a whole type at once.
    for (const questions of batches.values()) {
      if (isEnough()) return;
      let some = questions
        .map((each) => encodeDifference(this.#decisions, each, side))
        .filter(({ goal }) => goal !== FALSE);
      for (const each of some) pending.add(each);
      while (some.length > 0 && !isEnough()) {
        const result = await this.#try(some, side, bound);
        if (result === "none") for (const each of some) pending.delete(each);
        else if (result.length > 0) keep(result);
        else break;
        some = some.filter((each) => pending.has(each));
      }
    }
    for (const difference of pending) {
      if (isEnough()) return;
      // What stands in the way of a few questions usually stands in the way of the rest.
      const result = findings.open.length < MOST_OPEN ? await this.#insist(difference, side, bound) : [];
      if (result === "none") continue;
      if (result.length > 0) keep(result);
      else findings.open.push(difference.question);
    }
  }
}
