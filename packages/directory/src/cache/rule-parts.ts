// The rules of a selector that has many, divided by place. A write copies one part, and a decision reads a few.
import { type HeldRule, toHeldRule } from "../database/rows.ts";
import type { RuleRow } from "../database/tables.ts";

/** Rules by their ids, parsed as they are loaded, since a list wants them all at once. A part that has been handed out never changes. */
export type Part = ReadonlyMap<string, HeldRule>;

/** This many parts for the rules that name an object, and as many for the others. */
const PARTS = 1024;
const ROOT = 0x811c9dc5;

function mix(hash: number, text: string): number {
  let mixed = Math.imul(hash ^ text.length, 0x01000193);
  for (let i = 0; i < text.length; i++) mixed = Math.imul(mixed ^ text.charCodeAt(i), 0x01000193);
  return mixed;
}

const toScopeIndex = (hash: number): number => ((hash ^ (hash >>> 15)) >>> 0) % PARTS;
const toObjectIndex = (id: string): number => PARTS + toScopeIndex(mix(ROOT, id));

export class RuleParts {
  readonly parts: (Part | undefined)[];
  size: number;
  /** At least the tenants' roles that are assigned, and the types whose objects are named. */
  readonly roleIds: Set<string>;
  readonly #objectTypes: Set<string>;
  /** The parts that no other `RuleParts` shares. */
  readonly #own = new Set<number>();

  /** Changes to the new one leave `base` as it is. */
  constructor(base?: RuleParts) {
    this.parts = base ? base.parts.slice() : new Array(2 * PARTS).fill(undefined);
    this.size = base?.size ?? 0;
    this.roleIds = new Set(base?.roleIds);
    this.#objectTypes = new Set(base ? base.#objectTypes : []);
  }

  #edit(index: number): Map<string, HeldRule> {
    if (!this.#own.has(index)) this.parts[index] = new Map(this.parts[index]);
    this.#own.add(index);
    return this.parts[index] as Map<string, HeldRule>;
  }

  /** A row's id fixes its place, so a row that replaces another falls in the same part. */
  put(row: RuleRow): void {
    const { type, object } = row;
    const isByObject = type !== null && object !== null;
    if (isByObject) this.#objectTypes.add(type);
    if (row.role_id !== null) this.roleIds.add(row.role_id);
    const rule = toHeldRule(row);
    const { scope = [] } = "terms" in rule ? rule.terms : rule;
    const part = this.#edit(isByObject ? toObjectIndex(object) : toScopeIndex(scope.reduce(mix, ROOT)));
    if (!part.has(row.id)) this.size++;
    part.set(row.id, rule);
  }

  remove(id: string): void {
    const index = this.parts.findIndex((part) => part?.has(id));
    if (index >= 0 && this.#edit(index).delete(id)) this.size--;
  }

  /** The indexes of the parts that can have a rule whose place matches this object, each once. */
  listAround(type: string, at: { scope: readonly string[]; id(): string | undefined }): number[] {
    const indexes: number[] = [];
    for (let depth = 0, hash = ROOT; ; hash = mix(hash, at.scope[depth++] as string)) {
      const index = toScopeIndex(hash);
      if (this.parts[index] && !indexes.includes(index)) indexes.push(index);
      if (depth === at.scope.length) break;
    }
    const id = this.#objectTypes.has(type) ? at.id() : undefined;
    if (id !== undefined) indexes.push(toObjectIndex(id));
    return indexes;
  }
}
