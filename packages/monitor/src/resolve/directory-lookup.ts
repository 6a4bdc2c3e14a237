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
import { askStore, askThen } from "../directory-calls.ts";
import type { LoadedPolicy } from "../loaded-policy.ts";
import type { DirectoryAnswer, DirectoryFunction, DirectoryStore, StoreTrace } from "../runtime/directory.ts";
import { checkFacts } from "./app-facts.ts";
import { compileRows } from "./directory-rows.ts";
import { compileHoldings, isCompiled } from "./stored-rules.ts";

/** About 10 ms of compiling. */
const RULES_PER_TURN = 2000;

const ANSWER_KEYS = ["groups", "attributes", "assignments", "grants"];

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

  async ask(known: Iterable<string>): Promise<void> {
    const { store } = this.#loaded.settings;
    const groups = [...known];
    if (store === undefined) return await this.askFunction(groups, () => {});
    this.facts = await this.#askStore(store, groups);
    this.questions.push(groups);
  }

  /** Asks a `directory` function, and calls `next` as soon as `facts` has its answer. */
  askFunction<T>(groups: readonly string[], next: () => MaybePromise<T>): MaybePromise<T> {
    const { settings } = this.#loaded;
    const directory = settings.directory as DirectoryFunction;
    const ask = () => directory({ id: this.name as string, groups: groups.slice() });
    return askThen(settings, ask, (answer) => {
      this.facts = this.#readAnswer(answer ?? {});
      this.questions.push(groups);
      return next();
    });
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
    checkKeys(what, answer, ANSWER_KEYS);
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
    const earlier = this.facts.memberships;
    const memberships = facts.groups?.length
      ? new Map([[id, [...new Set([...(earlier.get(id) ?? []), ...facts.groups])]]])
      : earlier;
    return { memberships, attributes: facts.attributes, held: [rules] };
  }
}
