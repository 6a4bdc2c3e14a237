// Compares two policies. The verdict comes from the two as wholes. Then each edit is tried alone, to say what it does.
import { type Policy, policyProblems } from "@speaksfor/core";
import { cite, describeEdit, describeFindings } from "./describe.ts";
import { crossOver, type Edit, listEdits } from "./edits.ts";
import { Decisions } from "./encode/decisions.ts";
import { createPair, type Side } from "./encode/pair.ts";
import type { Question } from "./questions.ts";
import { isSame } from "./same.ts";
import { type Finding, type Findings, Search } from "./search.ts";
import { compareSettings } from "./settings.ts";
import type { Solver } from "./smt/solver.ts";
import { OutOfBounds } from "./smt/terms.ts";
import type { Change, Comparison } from "./types.ts";
import { describeDeeds } from "./words.ts";

export interface CompareOptions {
  solver: Pick<Solver, "solve">;
  /** Whether a directory may give anyone any group, attribute, role or grant. */
  withDirectory: boolean;
  timeoutMs: number;
  /** Stops at the first example that settles the verdict, and takes less care to keep it simple. */
  isBrief?: boolean;
}

type Policies = Record<Side, Policy>;

/** `stopped` says why the search did not end. */
type Result = Findings & { stopped?: string };

const EFFECTS = { new: "wider", old: "narrower" } as const;
/** Past this many, edits are not tried one by one. */
const MOST_EDITS = 50;

const isEmpty = ({ found, open, stopped }: Result): boolean => found.length + open.length === 0 && !stopped;
const identify = ({ type, kind, name }: Question): string => `${type} ${kind} ${name}`;

class Comparer {
  readonly #policies: Policies;
  readonly #options: CompareOptions;
  readonly #deadline: number;
  readonly #edits: Edit[];
  readonly #searches = new Map<Policies, Search>();
  readonly #isolated = new Map<Edit, Policies[]>();

  constructor(policies: Policies, options: CompareOptions) {
    this.#policies = policies;
    this.#options = options;
    this.#deadline = Date.now() + options.timeoutMs;
    this.#edits = listEdits(policies.old, policies.new);
  }

  #createSearch(policies: Policies): Search {
    const { solver, withDirectory, isBrief } = this.#options;
    const pair = createPair(policies, withDirectory, this.#deadline);
    if (isBrief) pair.terms.leastWish = 3;
    return new Search(new Decisions(pair), solver, this.#deadline, this.#policies);
  }

  async search(side: Side, policies: Policies = this.#policies): Promise<Result> {
    const { isBrief } = this.#options;
    const findings: Findings = { found: [], open: [] };
    try {
      const search = this.#searches.get(policies) ?? this.#createSearch(policies);
      if (policies === this.#policies) this.#searches.set(policies, search);
      await search.run(side, findings, () => isBrief === true && findings.found.length > 0);
      return findings;
    } catch (error) {
      if (!(error instanceof OutOfBounds)) throw error;
      return { ...findings, stopped: error.message };
    }
  }

  /** The pairs of policies that differ by just this edit: the old one with it, and the new one without. */
  #isolate(edit: Edit): Policies[] {
    const { old, new: next } = this.#policies;
    const pairs = this.#isolated.get(edit) ?? [
      ...[crossOver(old, "old", edit)].filter(isSound).map((policy) => ({ old, new: policy })),
      ...[crossOver(next, "new", edit)].filter(isSound).map((policy) => ({ old: policy, new: next })),
    ];
    this.#isolated.set(edit, pairs);
    return pairs;
  }

  async #searchEach(side: Side, whole: Result): Promise<Map<Edit, Result>> {
    const [first, second] = this.#edits;
    if (first && !second) return new Map([[first, whole]]);
    const results = new Map<Edit, Result>();
    if (this.#options.isBrief || this.#edits.length > MOST_EDITS) return results;
    for (const edit of this.#edits) {
      // The second pair shows what an edit does only with others, which is worth the time for a widening.
      const pairs = Date.now() < this.#deadline ? this.#isolate(edit) : [];
      for (const policies of side === "new" ? pairs : pairs.slice(0, 1)) {
        const result = await this.search(side, policies);
        if (!isEmpty(result)) results.set(edit, result);
        if (result.found.length > 0) break;
      }
    }
    return results;
  }

  #describeOpen(side: Side, { open, stopped }: Result, suspects: readonly Edit[]): Change {
    const rules = suspects.slice(0, 5).map(cite);
    const [only, second] = suspects;
    const cause = only && !second ? `${describeEdit(only, this.#policies)}. ` : "";
    const more = side === "new" ? "more" : "fewer";
    const question =
      open.length > 0 && !stopped ? `${more} callers may ${describeDeeds(open)}` : `${more} requests are allowed`;
    const message = `${cause}There is neither an example nor a disproof that ${question}${stopped ? `: ${stopped}` : ""}`;
    return { effect: side === "new" ? "undecided" : "narrower", message, rules };
  }

  /** The changes by which the policy `side` allows more. */
  async listChanges(side: Side): Promise<Change[]> {
    const whole = await this.search(side);
    if (isEmpty(whole)) return [];
    const results = await this.#searchEach(side, whole);
    const toChange = (edit: Edit | undefined, found: Finding[]): Change[] => {
      const shown = found.find(({ question }) => question.kind === "operation") ?? found[0];
      if (!shown) return [];
      const rules = (edit ? [edit] : this.#edits.slice(0, 5)).map(cite);
      return [
        {
          effect: EFFECTS[side],
          message: describeFindings(edit, side, found, this.#policies),
          rules,
          example: shown.example,
        },
      ];
    };
    const explained = new Set(
      [...results.values()].flatMap(({ found }) => found.map(({ question }) => identify(question))),
    );
    const isLeft = (question: Question): boolean => !explained.has(identify(question));
    const changes = [
      ...[...results].flatMap(([edit, { found }]) => toChange(edit, found)),
      ...toChange(
        undefined,
        whole.found.filter(({ question }) => isLeft(question)),
      ),
    ];
    const open = whole.open.filter(isLeft);
    if ((open.length === 0 && !whole.stopped) || (side === "old" && changes.length > 0)) return changes;
    const suspects = [...results].flatMap(([edit, result]) => (result.open.length > 0 ? edit : []));
    return [...changes, this.#describeOpen(side, { ...whole, open }, suspects.length > 0 ? suspects : this.#edits)];
  }
}

const isSound = (policy: Policy): boolean => policyProblems(policy).length === 0;

const ORDER = ["wider", "undecided", "narrower"] as const;

/** Both policies must have passed `checkPolicy`. */
export async function comparePolicies(old: Policy, next: Policy, options: CompareOptions): Promise<Comparison> {
  if (isSame(old, next)) return { verdict: "same", changes: [] };
  const policies = { old, new: next };
  const comparer = new Comparer(policies, options);
  const settings = compareSettings(createPair(policies, options.withDirectory, Number.POSITIVE_INFINITY));
  const found = [...(await comparer.listChanges("new")), ...settings];
  if (!options.isBrief || found.length === 0) found.push(...(await comparer.listChanges("old")));
  const changes = ORDER.flatMap((effect) => found.filter((change) => change.effect === effect));
  return { verdict: changes[0]?.effect ?? "same", changes };
}
