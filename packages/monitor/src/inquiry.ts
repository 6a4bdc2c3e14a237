// Rule N5: asks the directory about one principal, until it has heard of all that principal's groups.
import { type DirectoryWord, type Rule, RuleSet, SILENCE, selectorsOf } from "@speaksfor/core";
import { checkKeys, invalidArgument } from "./arguments.ts";
import type { DirectoryAnswer, DirectoryFunction, DirectoryStore, StoredHoldings } from "./directory.ts";
import type { Edition } from "./edition.ts";
import { factsOf } from "./facts.ts";
import { askStore } from "./store.ts";

function compileHeld(edition: Edition, held: DirectoryAnswer, onFault: (fault: string) => void): Rule[] {
  const { checker, compile } = edition;
  const rules: Rule[] = [];
  for (const kind of ["assignment", "grant"] as const) {
    const list = held[`${kind}s`] ?? [];
    if (!Array.isArray(list)) onFault(`${kind}s must be a list`);
    for (const rule of list) {
      const fault = kind === "assignment" ? checker.heldAssignment(rule) : checker.heldGrant(rule);
      if (fault === undefined) rules.push(compile(kind, rule, "directory"));
      else onFault(`one of its ${kind}s: ${fault}`);
    }
  }
  return rules;
}

const compiledHoldings = new WeakMap<StoredHoldings, { edition: Edition; rules: RuleSet }>();

function rulesOf(edition: Edition, holdings: StoredHoldings): RuleSet {
  const known = compiledHoldings.get(holdings);
  if (known?.edition === edition) return known.rules;
  // Stored rules were checked when written. One that a later policy has no names for gives nothing.
  const rules = new RuleSet(
    holdings.selector,
    compileHeld(edition, holdings, () => {}),
  );
  compiledHoldings.set(holdings, { edition, rules });
  return rules;
}

export class Inquiry {
  word: DirectoryWord = SILENCE;
  readonly #edition: Edition;
  /** A principal or a group. Undefined for the anonymous caller. */
  readonly #name: string | undefined;
  /** The groups that the last answer accounts for. */
  #heard: Set<string> | undefined;

  constructor(edition: Edition, name: string | undefined) {
    this.#edition = edition;
    this.#name = name;
  }

  /** Whether the directory has yet to be asked, given the groups known so far. */
  isOpen(groups: Iterable<string>): boolean {
    const { store, directory } = this.#edition.settings;
    if (store === undefined && (directory === undefined || this.#name === undefined)) return false;
    return this.#heard === undefined || [...groups].some((group) => !this.#heard?.has(group));
  }

  async ask(known: Iterable<string>): Promise<void> {
    const { store, directory } = this.#edition.settings;
    const groups = [...known];
    this.word = await (store
      ? this.#askStore(store, groups)
      : this.#askFunction(directory as DirectoryFunction, groups));
    this.#heard = new Set([...groups, ...[...this.word.memberships.values()].flat()]);
  }

  async #askStore(store: DirectoryStore, groups: string[]): Promise<DirectoryWord> {
    const selectors = [...new Set(selectorsOf(this.#name, groups, this.#name !== undefined))];
    const entries = await askStore(this.#edition.settings, () => store.holdings(selectors));
    return {
      memberships: new Map(entries.map(({ selector, groups }) => [selector, groups])),
      attributes: undefined,
      held: entries.map((entry) => rulesOf(this.#edition, entry)).filter(({ rules }) => rules.length > 0),
    };
  }

  async #askFunction(directory: DirectoryFunction, groups: string[]): Promise<DirectoryWord> {
    const id = this.#name as string;
    const answer = (await askStore(this.#edition.settings, () => directory({ id, groups: [...groups] }))) ?? {};
    const what = "The directory's answer";
    checkKeys(what, answer, ["groups", "attributes", "assignments", "grants"]);
    const facts = factsOf(this.#edition, what, answer);
    const rules = compileHeld(this.#edition, answer, (fault) => {
      throw invalidArgument(`${what}: ${fault}`);
    });
    // Groups of an earlier answer stay: the question that followed already listed them.
    const added = new Set([...(this.word.memberships.get(id) ?? []), ...(facts.groups ?? [])]);
    return { memberships: new Map([[id, [...added]]]), attributes: facts.attributes, held: [new RuleSet(id, rules)] };
  }
}
