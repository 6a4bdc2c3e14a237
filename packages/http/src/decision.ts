import type { ErrorCode, Explanation } from "@speaksfor/core";

/** What a guard decided, for an audit log. */
export interface Decision {
  time: Date;
  allowed: boolean;
  /** The refusal's status and code. Absent when allowed. */
  status?: number;
  code?: ErrorCode;
  /** The cause of a refusal, for the operator. The client is not shown it. */
  reason?: string;
  /** The operation, or the role. */
  operation: string;
  objectId?: string;
  caller?: string;
  method: string;
  /** Without the query. */
  path: string;
  policyVersion: string;
  /** Built when asked for. Undefined when the request was refused before an object was judged. */
  explain(): Explanation | undefined;
}

export interface RouteReport {
  method: string;
  path: string;
  /** The operation, `role <name>`, `list <operation>` or `public`. Absent when the route has no guard. */
  guard?: string;
}
