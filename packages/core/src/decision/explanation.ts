// Why a decision came out as it did. All of it is plain data, and none of it is a usable token.
import type { ConditionValue } from "../condition/types.ts";
import type { Place } from "../policy/types.ts";
import type { TokenReport } from "../statements.ts";

/** One step from the service's trust policy toward a speaker. */
export interface ChainLink {
  /** Who vouched. Absent for the service's own trust claim. */
  from?: string;
  /** The issuer vouched for: its name in the policy, or its `iss`. */
  to: string;
  /** `trust[2]` for the service's trust claim, or the id of the token that carried the link. */
  source: string;
  /** Why the chain breaks at this link. */
  broken?: string;
}

export interface ClaimReport {
  /** The id of the token that made the claim; or `identify` or `directory`. */
  token: string;
  issuer: string;
  /** An attribute, `identity` or `groups`; or `trust`, `assignments` or `grants` for carried policy. */
  attribute: string;
  /** One element of a list; a group by its full name; carried policy as it came. */
  value: unknown;
  status: "kept" | "pruned";
  reason?: string;
  chain: ChainLink[];
}

export interface ConditionReport {
  text: string;
  result: "true" | "false" | "unknown";
  values: ConditionValue[];
}

/** A rule whose selector and place matched. */
export interface RuleReport extends Place {
  kind: "assignment" | "grant" | "forbid";
  /** A policy's rule's name, or else `assignments[3]`; `types.doc.relations.folder.inherit`, `directory`, or `token <id>`. */
  source: string;
  /** The selector that matched. */
  to: string;
  /** From the caller through its groups to that selector. */
  path: string[];
  role?: string;
  permissions?: readonly string[];
  condition?: ConditionReport;
  /** The forbid's own, whether or not this caller is shown it. */
  refusal?: { code: string; status: number };
  /** For a grant to a role: the assignment that gave the role. */
  through?: RuleReport;
  /** The way by which its condition is true: each right on a related object, and then the one that gave that. */
  way?: RelatedReport[];
  /** Why the rule did not count, or why a forbid counted though its `to` is unknown. */
  note?: string;
}

/** A permission or a role that the caller has on a related object. */
export interface RelatedReport {
  type: string;
  id: string | undefined;
  /** The permission, or the role. */
  permission: string;
  grantedBy: RuleReport;
}

export interface RestrictionReport {
  members: unknown[];
  /** The member that allowed it. Absent when none did. */
  allowedBy?: unknown;
  /** When none did: the principals and groups among them that are granted it, each with the forbid that stopped it. */
  stopped?: { member: string; forbiddenBy: RuleReport }[];
}

export interface PermissionReport {
  /** For a role's guard, the role. */
  permission: string;
  allowed: boolean;
  grantedBy?: RuleReport;
  forbiddenBy?: RuleReport;
  restrictions: RestrictionReport[];
  /** Rules that came close: a condition failed, an exception held, or the time had passed. */
  passedOver: RuleReport[];
}

export interface Explanation {
  allowed: boolean;
  reason: "granted" | "not_granted" | "forbidden" | "restricted" | "expired";
  /** The operation, or the role. */
  operation: string;
  caller: string | undefined;
  object: { type: string; id: string | undefined; scope: string[] };
  policyVersion: string;
  tokens: TokenReport[];
  claims: ClaimReport[];
  groups: string[];
  /** Issuers not heard from, whose claim about an attribute could change a denial. */
  awaited: { issuer: string; attribute: string }[];
  permissions: PermissionReport[];
  /** For a caller made by `anyOf` or `restrict`: the decision for each caller in it. */
  parts?: Explanation[];
  toString(): string;
}
