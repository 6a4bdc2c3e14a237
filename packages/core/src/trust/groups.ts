// The groups that a principal is in, directly or through other groups (N3).
import type { CompiledPolicy } from "../compile/policy.ts";

/** For a principal or a group, the groups that the directory has it in. */
export type Memberships = ReadonlyMap<string, readonly string[]>;

/** The groups of one principal. */
export class Groups {
  /** Each group, with the principal or group through which it was first reached. */
  readonly through = new Map<string, string>();
  readonly #sources: readonly Memberships[];

  constructor(policy: CompiledPolicy, directory: Memberships) {
    this.#sources = [policy.memberships, directory];
  }

  /** Adds every group around `member`, to any depth. */
  surround(member: string): void {
    if (!this.#sources.some((source) => source.has(member))) return;
    const pending = [member];
    for (const inner of pending) {
      for (const source of this.#sources) {
        for (const group of source.get(inner) ?? []) {
          if (this.through.has(group)) continue;
          this.through.set(group, inner);
          pending.push(group);
        }
      }
    }
  }

  add(group: string, member: string): void {
    if (this.through.has(group)) return;
    this.through.set(group, member);
    this.surround(group);
  }
}
