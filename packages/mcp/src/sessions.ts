// Whose each session is. Anyone else in it could read its streams, answer its questions, cancel its calls or end it.
import type { Caller } from "@speaksfor/monitor";

export interface Session {
  readonly id: string;
  readonly owner: string;
}

export const ANOTHERS = "the session is another caller's";

/** It outlasts a new token and a step up. An agent may do less than its user, so it is someone else. */
const ownerOf = (caller: Caller): string => JSON.stringify([caller.id, ...caller.actors]);

export class Sessions {
  readonly #byId = new Map<string, WeakRef<Session>>();
  readonly #forget = new FinalizationRegistry<string>((id) => {
    if (!this.#byId.get(id)?.deref()) this.#byId.delete(id);
  });

  /** The session is known for as long as one of its servers holds the result. Its first owner stays. */
  open(id: string, caller: Caller): Session {
    const known = this.#byId.get(id)?.deref();
    if (known) return known;
    const session = { id, owner: ownerOf(caller) };
    this.#byId.set(id, new WeakRef(session));
    this.#forget.register(session, id);
    return session;
  }

  isAnothers(id: string, caller: Caller): boolean {
    const session = this.#byId.get(id)?.deref();
    return session !== undefined && session.owner !== ownerOf(caller);
  }
}
