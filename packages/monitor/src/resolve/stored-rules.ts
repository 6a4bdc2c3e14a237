// Compiles what a store holds, each piece once for each policy.
import { IndexedRuleSet, type Right, type Rule, type RuleSet, type RuleText } from "@speaksfor/core";
import type { LoadedPolicy } from "../loaded-policy.ts";
import type { StoredHoldings, StoredParts, StoredRules } from "../runtime/directory.ts";

/** By policy first, so that no entry of the store's cache keeps an old policy alive. */
const compiled = new WeakMap<LoadedPolicy, WeakMap<StoredRules, RuleSet>>();

function compileOnce(loaded: LoadedPolicy, stored: StoredRules, build: () => RuleSet): RuleSet {
  const known = compiled.get(loaded) ?? new WeakMap<StoredRules, RuleSet>();
  let rules = known.get(stored);
  if (rules === undefined) {
    rules = build();
    compiled.set(loaded, known.set(stored, rules));
  }
  return rules;
}

/** A rule that has been checked and compiled. Others that differ only in place and expiry share its effect. */
interface Pattern {
  text: RuleText;
  effect: Rule["effect"];
  fits(scope: readonly string[]): boolean;
}

const MOST_PATTERNS = 16;
const NO_SCOPE: readonly string[] = [];

const areAlike = (a: RuleText, b: RuleText): boolean =>
  a.type === b.type &&
  a.role === b.role &&
  a.when === b.when &&
  a.permissions?.length === b.permissions?.length &&
  (a.permissions?.every((each, index) => each === b.permissions?.[index]) ?? true);

/** Stored rules were checked when written. One that a later policy has no names or no scope for gives nothing. */
function compileRules(
  { checker, compile }: LoadedPolicy,
  selector: string,
  stored: StoredRules,
  patterns: Pattern[] = [],
): RuleSet {
  const rules: Rule[] = [];
  function add(kind: "assignment" | "grant", text: RuleText): void {
    const { scope = NO_SCOPE, object, expiresAt } = text;
    const pattern = patterns.find((each) => areAlike(each.text, text));
    if (pattern?.fits(scope)) {
      rules.push({ effect: pattern.effect, scope, object, source: "directory", expiresAt: expiresAt?.getTime() });
    } else if (!(kind === "assignment" ? checker.heldAssignment(text) : checker.heldGrant(text))) {
      const rule = compile(kind, text, "directory");
      rules.push(rule);
      if (patterns.length === MOST_PATTERNS) patterns.pop();
      patterns.push({ text, effect: rule.effect, fits: checker.scopeTest(text) });
    }
  }
  for (const text of stored.assignments) add("assignment", text);
  for (const text of stored.grants) add("grant", text);
  return new IndexedRuleSet(selector, rules);
}

const NO_RULES = new IndexedRuleSet("", []);

/** The rules of a selector that has many. A part is compiled when a decision first needs it. */
class DividedRuleSet implements RuleSet {
  readonly selector: string;
  readonly #loaded: LoadedPolicy;
  readonly #stored: StoredParts;
  readonly #parts = new Map<number, RuleSet>();
  readonly #patterns: Pattern[] = [];
  #rules: Rule[] | undefined;

  constructor(loaded: LoadedPolicy, selector: string, stored: StoredParts) {
    this.selector = selector;
    this.#loaded = loaded;
    this.#stored = stored;
  }

  #compilePart(index: number): RuleSet {
    const stored = this.#stored.find(index);
    const part = stored
      ? compileOnce(this.#loaded, stored, () => compileRules(this.#loaded, this.selector, stored, this.#patterns))
      : NO_RULES;
    this.#parts.set(index, part);
    return part;
  }

  #part(index: number): RuleSet {
    return this.#parts.get(index) ?? this.#compilePart(index);
  }

  get rules(): readonly Rule[] {
    this.#rules ??= ([] as Rule[]).concat(
      ...Array.from({ length: this.#stored.count }, (_, index) => this.#part(index).rules),
    );
    return this.#rules;
  }

  readonly some: RuleSet["some"] = (right, at, test) => {
    for (const index of this.#stored.listAround(right.type.name, at)) {
      if (this.#part(index).some(right, at, test)) return true;
    }
    return false;
  };

  matching(right: Right, at: Parameters<RuleSet["matching"]>[1]): Rule[] {
    return this.#stored.listAround(right.type.name, at).flatMap((index) => this.#part(index).matching(right, at));
  }
}

export const compileHoldings = (loaded: LoadedPolicy, holdings: StoredHoldings): RuleSet =>
  compileOnce(loaded, holdings, () => {
    const { selector, parts } = holdings;
    return parts ? new DividedRuleSet(loaded, selector, parts) : compileRules(loaded, selector, holdings);
  });

export const isCompiled = (loaded: LoadedPolicy, holdings: StoredHoldings): boolean =>
  compiled.get(loaded)?.has(holdings) === true;
