// What listeners are told of a guard's decision.
import type { ErrorCode, Explanation } from "@speaksfor/core";

type IssuersByName = Readonly<Record<string, readonly string[]>>;

/** Who said what of a caller: issuers by their names in the policy or their `iss`, `identify` and `directory`. */
export interface ClaimIssuers {
  /** By attribute, the issuers of whose values at least one is trusted. */
  readonly kept: IssuersByName;
  /** By attribute, the issuers of whose values none is. */
  readonly pruned: IssuersByName;
  /** The issuers whose valid tokens carry `trust`, `assignments` or `grants`, whether or not those count. */
  readonly carried: IssuersByName;
  /** The issuer that each invalid or unavailable supporting token names. */
  readonly dropped: readonly string[];
}

/** What a guard decided, for an audit log. */
export interface Decision {
  time: Date;
  allowed: boolean;
  /** The refusal's status and code. Absent when allowed. */
  status?: number;
  code?: ErrorCode;
  /** The cause of a refusal, for the operator. The client is not shown it. */
  reason?: string;
  /** The name of the forbid that stopped it, if that has one. */
  rule?: string;
  /** The operation, or the role. */
  operation: string;
  objectId?: string;
  caller?: string;
  /** The agents that act for the caller, the latest first. Absent when there is none. */
  actors?: readonly string[];
  /** The identity token's `client_id` or `azp`, and its `jti`. */
  clientId?: string;
  tokenId?: string;
  /** Both are empty for a `caller.authorize` outside any request. The path has no query. */
  method: string;
  path: string;
  /** For a call of an MCP tool: its name. */
  tool?: string;
  policyVersion: string;
  /** Built when asked for. Undefined when the request was refused before an object was judged. */
  explain(): Explanation | undefined;
  /** Far cheaper than `explain`, and without values. Undefined when the credentials were refused. */
  claimIssuers(): ClaimIssuers | undefined;
}
