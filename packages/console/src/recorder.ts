// The latest decisions, in a ring. It runs for every request, so it copies a few values and explains nothing.
import { randomBytes } from "node:crypto";
import type { Decision, Grounds } from "@speaksfor/http";
import { type DecisionSnapshot, type Runtime, snapshotDecision } from "@speaksfor/monitor/runtime";

/** It leaves out `explain`, which would keep the request and the app's object alive. */
export interface Entry extends Omit<Decision, "explain" | "claimIssuers" | "time"> {
  id: string;
  time: number;
  /** It was a call of `caller.authorize`. */
  isDirect: boolean;
  /** A claim source or an issuer could not be reached for its caller. */
  isIncomplete: boolean;
  /** What the policy was asked about, if the request got that far. */
  judged: "object" | "list" | undefined;
  /** Of a caller that `anyOf` or `restrict` made: the ids after the first. */
  others: string[];
  /** Absent for such a caller, and when the request was refused before it had one. */
  snapshot: DecisionSnapshot | undefined;
}

export class Recorder {
  readonly #runtime: Runtime;
  readonly #capacity: number;
  readonly #ring: Entry[] = [];
  /** Starts each id, so that one from before a restart, or from another process, names nothing here. */
  readonly #run = `${randomBytes(4).toString("hex")}-`;
  #count = 0;

  constructor(runtime: Runtime, capacity: number) {
    this.#runtime = runtime;
    this.#capacity = capacity;
  }

  hear(decision: Decision, { own, isList, isDirect, caller, question, object, request }: Grounds): void {
    if (own) return;
    const { allowed, status, code, reason, operation, objectId, method, path, policyVersion } = decision;
    const { actors, clientId, tokenId, tool } = decision;
    const time = decision.time.getTime();
    const details = caller && this.#runtime.inspect(caller);
    const others = details?.contexts.slice(1) ?? [];
    this.#ring[this.#count % this.#capacity] = {
      id: this.#run + this.#count,
      time,
      allowed,
      status,
      code,
      reason,
      operation,
      objectId,
      caller: decision.caller,
      others: others.map(({ subject }) => subject.principal.id ?? "anonymous"),
      actors,
      clientId,
      tokenId,
      tool,
      isDirect,
      isIncomplete: details?.incomplete === true,
      method,
      path,
      policyVersion,
      judged: object ? "object" : isList ? "list" : undefined,
      snapshot: caller && snapshotDecision(caller, { question, object, request, now: time }),
    };
    this.#count++;
  }

  #parseId(id: string): number {
    return id.startsWith(this.#run) ? Number.parseInt(id.slice(this.#run.length), 10) : Number.NaN;
  }

  find(id: string): Entry | undefined {
    const entry = this.#ring[this.#parseId(id) % this.#capacity];
    return entry?.id === id ? entry : undefined;
  }

  /** The entries after this one, the oldest first. Where it is not kept, all of them, which do not continue from it. */
  after(id: string | null): { entries: Entry[]; continues: boolean } {
    const continues = id !== null && this.find(id) !== undefined;
    const first = continues ? this.#parseId(id) + 1 : this.#count - this.#ring.length;
    const entryAt = (_: unknown, offset: number): Entry => this.#ring[(first + offset) % this.#capacity] as Entry;
    return { entries: Array.from({ length: this.#count - first }, entryAt), continues };
  }
}
