// What listeners are told.
import type { Decision } from "@speaksfor/monitor";

export type { ClaimIssuers, Decision } from "@speaksfor/monitor";

/** What the policy of `logOnlyShadow` would have decided, beside what was decided. */
export interface ShadowComparison {
  difference: "none" | "would_allow" | "would_refuse" | "other_refusal" | "other_filter" | "unknown";
  enforced: Decision;
  shadow: Pick<Decision, "code" | "reason" | "policyVersion" | "explain"> & {
    /** Undefined when the difference is `unknown`. */
    wouldAllow: boolean | undefined;
  };
  /** How many decisions went uncompared since the last comparison, because too many were under way. */
  skipped: number;
}
