// Asks the directory about one principal, until it has heard of all that principal's groups (N5).
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  checkKeys,
  type DirectoryFacts,
  invalidArgument,
  listSelectors,
  type MaybePromise,
  NO_FACTS,
  namespacePart,
  type RuleSet,
} from "@speaksfor/core";
import { whenReady } from "@speaksfor/tokens";
import { askNow, askStore } from "../directory-calls.ts";
import type { LoadedPolicy } from "../loaded-policy.ts";
import type { DirectoryAnswer, DirectoryFunction, DirectoryStore, StoreTrace } from "../runtime/directory.ts";
import { checkFacts } from "./app-facts.ts";
import { compileRows } from "./directory-rows.ts";
import { compileHoldings, isCompiled } from "./stored-rules.ts";

/** About 10 ms of compiling. */
const RULES_PER_TURN = 2000;

export class DirectoryLookup {
  facts: DirectoryFacts = NO_FACTS;
  /** The groups that each question so far has listed. */
  readonly questions: (readonly string[])[] = [];
  readonly #loaded: LoadedPolicy;
  /** A principal or a group. Undefined for the anonymous caller. */
  readonly name: string | undefined;
  readonly #trace: StoreTrace | undefined;

  constructor(loaded: LoadedPolicy, name: string | undefined, trace?: StoreTrace) {
    this.#trace = trace;
    this.#loaded = loaded;
    this.name = name;
  }

  /** Whether the directory has yet to be asked, given the groups known so far. */
  isOpen(groups: Iterable<string>): boolean {
    const { store, directory } = this.#loaded.settings;
    if (store === undefined && (directory === undefined || this.name === undefined)) return false;
    const last = this.questions.at(-1);
    if (last === undefined) return true;
    const heard = new Set(last);
    for (const added of this.facts.memberships.values()) for (const group of added) heard.add(group);
    return [...groups].some((group) => !heard.has(group));
  }

  ask(known: Iterable<string>): MaybePromise<void> {
    const { settings } = this.#loaded;
    const groups = [...known];
    const keep = (facts: DirectoryFacts): void => {
      this.facts = facts;
      this.questions.push(groups);
    };
    if (settings.store) return this.#askStore(settings.store, groups).then(keep);
    const directory = settings.directory as DirectoryFunction;
    const answer = askNow(settings, () => directory({ id: this.name as string, groups: [...groups] }));
    return whenReady(answer, (given) => keep(this.#readAnswer(given ?? {})));
  }

  async #askStore(store: DirectoryStore, groups: string[]): Promise<DirectoryFacts> {
    const selectors = [...new Set(listSelectors(this.name, groups, this.name !== undefined))];
    const entries = await askStore(this.#loaded.settings, () => store.holdings(selectors, this.#trace));
    const held: RuleSet[] = [];
    let work = 0;
    for (const entry of entries) {
      const count = entry.assignments.length + entry.grants.length;
      if (count === 0 && !entry.parts) continue;
      if (!isCompiled(this.#loaded, entry)) work += count;
      if (work > RULES_PER_TURN) work = await nextTurn(0);
      held.push(compileHoldings(this.#loaded, entry));
    }
    const namespace = this.name === undefined ? undefined : namespacePart(this.name);
    const mayBeRegistered = namespace !== undefined && !this.#loaded.policy.namespaces.has(namespace);
    return {
      memberships: new Map(entries.map(({ selector, groups }) => [selector, groups])),
      attributes: undefined,
      held,
      confinedTo: mayBeRegistered
        ? await askStore(this.#loaded.settings, () => store.findConfinement(namespace, this.#trace))
        : undefined,
    };
  }

  #readAnswer(answer: DirectoryAnswer): DirectoryFacts {
    const id = this.name as string;
    const what = "The directory's answer";
    checkKeys(what, answer, ["groups", "attributes", "assignments", "grants"]);
    // A Map or a Set has no keys to object to, and would read as an answer without groups.
    if (Symbol.iterator in answer) throw invalidArgument(`${what} must be an object, and not a collection`);
    const facts = checkFacts(this.#loaded, what, answer);
    const listRows = (key: "assignments" | "grants"): readonly unknown[] => {
      const rows = answer[key] ?? [];
      if (Array.isArray(rows)) return rows;
      throw invalidArgument(`${what}: ${key} must be a list`);
    };
    const rules = compileRows(this.#loaded, id, listRows("assignments"), listRows("grants"));
    // Groups of an earlier answer stay: the question that followed already listed them.
    const added = [...(this.facts.memberships.get(id) ?? []), ...(facts.groups ?? [])];
    const memberships = added.length === 0 ? NO_FACTS.memberships : new Map([[id, [...new Set(added)]]]);
    return { memberships, attributes: facts.attributes, held: [rules] };
  }
}
