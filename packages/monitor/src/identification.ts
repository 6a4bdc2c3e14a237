// Who the caller is, with what the directory says of it and of the members of its restrictions.
import {
  candidateNames,
  type DirectoryWord,
  groupsOfMember,
  judgeClaim,
  type Principal,
  restrictionsOf,
  SpeaksforError,
  Standing,
  type Statement,
  type Statements,
  type TrustGraph,
} from "@speaksfor/core";
import type { Edition } from "./edition.ts";
import { Inquiry } from "./inquiry.ts";

export const isIncomplete = ({ tokens }: Statements): boolean => tokens.some(({ status }) => status === "unavailable");

function untrusted({ context }: TrustGraph, candidate: Standing | undefined): SpeaksforError {
  if (isIncomplete(context)) {
    return new SpeaksforError(
      "unavailable",
      "The identity is not trusted, and a token that might vouch for it is unavailable",
    );
  }
  const why = candidate
    ? judgeClaim(candidate, context.identity as Statement, "identity", candidate.id).reason
    : "no chain of trust lets its issuer sign anyone in";
  return new SpeaksforError("invalid_token", `The identity token's subject is not trusted: ${why}`);
}

/** The work of one request. */
export class Identification {
  readonly #edition: Edition;
  readonly #principal: Principal | undefined;
  readonly #inquiries = new Map<string | undefined, Inquiry>();

  constructor(edition: Edition, principal: Principal | undefined) {
    this.#edition = edition;
    this.#principal = principal;
  }

  inquiry(name: string | undefined): Inquiry {
    const inquiry = this.#inquiries.get(name) ?? new Inquiry(this.#edition, name);
    this.#inquiries.set(name, inquiry);
    return inquiry;
  }

  /** What the directory said of groups that have since lost their support no longer holds. */
  startOver(): void {
    this.#inquiries.clear();
  }

  /** The directory's groups can make more claims trusted, and those can bring more groups to ask it about. */
  async #standingOf(graph: TrustGraph, name: string): Promise<Standing> {
    const inquiry = this.inquiry(name);
    for (;;) {
      const standing = new Standing(graph, name, this.#principal, inquiry.word.memberships);
      if (!inquiry.isOpen(standing.groups.through.keys()) || !standing.couldBeIdentified()) return standing;
      await inquiry.ask(standing.groups.through.keys());
    }
  }

  /**
   * Rules T2 and T5. Undefined for the anonymous caller. The standing may be of a caller who is not yet identified
   * and could be, by a group that a claim source has still to give: `confirm` has the last word.
   */
  async identify(graph: TrustGraph): Promise<Standing | undefined> {
    const { identity } = graph.context;
    if (identity === undefined) {
      if (this.#principal) return this.#standingOf(graph, this.#principal.id);
      if (this.inquiry(undefined).isOpen([])) await this.inquiry(undefined).ask([]);
      return undefined;
    }
    const candidates: Standing[] = [];
    for (const name of candidateNames(graph, identity)) candidates.push(await this.#standingOf(graph, name));
    const [identified, other] = candidates.filter((candidate) => candidate.isIdentified());
    if (other) throw new SpeaksforError("invalid_token", "The identity token would have a name in two namespaces");
    const standing = identified ?? candidates.find((candidate) => candidate.couldBeIdentified());
    if (standing) return standing;
    throw untrusted(graph, candidates[0]);
  }

  confirm(standing: Standing | undefined): void {
    if (standing && !standing.isIdentified()) throw untrusted(standing.graph, standing);
  }

  /** What the directory says of each principal and group among the caller's restrictions (D6). */
  async wordsOnMembers(standing: Standing): Promise<Map<string, DirectoryWord>> {
    const members = restrictionsOf(standing).flat();
    const names = new Set(members.filter((member) => typeof member === "string"));
    return new Map(await Promise.all([...names].map((name) => this.#wordOnMember(name))));
  }

  async #wordOnMember(name: string): Promise<[string, DirectoryWord]> {
    // Not the caller's own inquiry, even for the same name: that one has heard of the groups in its tokens.
    const inquiry = new Inquiry(this.#edition, name);
    for (;;) {
      const { through } = groupsOfMember(this.#edition.policy, name, inquiry.word.memberships);
      if (!inquiry.isOpen(through.keys())) return [name, inquiry.word];
      await inquiry.ask(through.keys());
    }
  }
}
