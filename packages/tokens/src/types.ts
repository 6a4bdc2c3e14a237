// What the monitor knows of this package.
import type {
  Authority,
  IssuerPolicy,
  Limits,
  MaybePromise,
  Policy,
  Statement,
  Statements,
  TokenReport,
} from "@speaksfor/core";
import type { TokenEvent } from "./events.ts";
import type { FetchedKeys } from "./keys/fetched-keys.ts";

/** What shows that the sender holds the key that its identity token is bound to. */
export interface SenderProof {
  /** The `DPoP` header, with the request's method and full URL. */
  dpop?: { proof: string; method: string; url: string };
  /** The client's TLS certificate, as DER. */
  certificate?: Uint8Array;
}

/** Remembers one-time ids, such as those of DPoP proofs. */
export interface ReplayStore {
  /** True when the id is new, in which case it is remembered until `expiresAt`. */
  claim(id: string, expiresAt: Date): boolean | PromiseLike<boolean>;
}

export interface DpopOptions {
  /** The default is this process's memory, which does not see other nodes. */
  replay?: ReplayStore;
  /** How old a proof may be. The default is 60. */
  maxAgeSeconds?: number;
}

export interface VerifierOptions {
  /** A policy that has passed `checkPolicy`. */
  policy: Pick<Policy, "audience" | "clockTolerance" | "issuers" | "attributes">;
  limits: Limits;
  timeoutMs: number;
  clock(): number;
  /** Never throws. */
  emit(event: TokenEvent): void;
  fetch?: typeof fetch;
  decryptionKeys?: readonly object[];
  /** Finds an issuer that was registered at run time. An unchanged entry is the same object. */
  registered?(iss: string): Promise<{ namespace: string; options: IssuerPolicy; authority: Authority } | undefined>;
  /** The verifier of the policy before a reload: keys that it fetched for an unchanged issuer carry over. */
  previous?: Verifier;
}

export interface Tokens {
  identity?: string;
  tokens: readonly string[];
  /** What to call the tokens other than the identity token. The default is `supporting`. */
  kind?: Exclude<TokenReport["kind"], "identity">;
  /** Statements verified earlier, whose links may carry the keys of these tokens. They count toward no limit. */
  beside?: readonly Statement[];
  /** Replaces the verifier's limits on a request. */
  limits?: Limits;
}

export interface Verified extends Statements {
  /** The text of each valid supporting token, as it came (so still encrypted, if it was). */
  texts: ReadonlyMap<Statement, string>;
  /**
   * Until when verifying the same tokens would give the same result, while `keysVersion` stays as it is: the earliest
   * of every expiry, every `nbf` still ahead, and the time at which fetched keys are due again. It is 0 when a token
   * was unavailable or had an unknown `kid`.
   */
  validUntil: number;
  /** The verifier's `keysVersion` that the result holds for. */
  keysVersion: number;
}

export interface Verifier {
  readonly fetchedKeys: FetchedKeys;
  /** Changes whenever any issuer's keys do, and when the clock is set back. */
  readonly keysVersion: number;
  /** The headers (in lower case) and cookies that issuers name as the carriers of their identity tokens. */
  readonly carriers: { headers: readonly string[]; cookies: readonly string[] };
  /**
   * Verifies a request's tokens within the limits (C1 to C6). The proof that `cnf` asks for is left to `ProveSender`.
   * Rejects with `invalid_request` (H3), `unavailable` (H4) or `invalid_token` (H5), in that order of precedence.
   */
  read(tokens: Tokens): Promise<Verified>;
  /** The same, but it makes no promise, and throws in place of rejecting, until it has to wait for something. */
  readNow(tokens: Tokens): MaybePromise<Verified>;
}

/** One request's `SenderProof`. */
export interface Sender {
  readonly proof: SenderProof;
  /** Set by `proveSender`, so that a DPoP proof is checked and spent once. */
  proven?: Promise<void>;
}

/**
 * Checks the identity token's `cnf` against the sender's proof. Returns undefined, and no promise, when the token
 * has no `cnf` and there is no DPoP proof. Rejects with `invalid_token`, `invalid_dpop_proof` or `unavailable`.
 */
export type ProveSender = (identity: Statement, token: string, sender: Sender | undefined) => Promise<void> | undefined;
