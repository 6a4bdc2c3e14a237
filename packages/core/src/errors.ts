/** docs/reference/errors.md explains each. */
export const ERROR_CODES = [
  // Mistakes in the program or its policy
  "invalid_policy",
  "invalid_argument",
  "unknown_operation",
  "invalid_object",
  "unguarded_route",
  "untranslatable_condition",
  "incompatible_store",
  "callback_failed",
  // Refusals of a request
  "invalid_request",
  "invalid_token",
  "invalid_dpop_proof",
  "invalid_signature",
  "unauthenticated",
  "insufficient_scope",
  "insufficient_user_authentication",
  "claims_required",
  "forbidden",
  "forbidden_field",
  "not_found",
  "unavailable",
] as const;

/**
 * The codes of a policy's own refusals, for the compiler. An app adds them:
 *
 *     declare module "speaksfor" { interface RefusalCodes { upgrade_required: true } }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged with
export interface RefusalCodes {}

/** The stable `code` of every error and refusal. */
export type ErrorCode = (typeof ERROR_CODES)[number] | keyof RefusalCodes;

/** Every error that this library raises. Its message never holds a token or a secret. */
export class SpeaksforError extends Error {
  override name = "SpeaksforError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** One mistake in a policy. */
export interface PolicyProblem {
  /** The keys that lead to the mistake, as in `["forbids", 0, "when"]`. */
  path: readonly (string | number)[];
  message: string;
  /** Present when the policy came from a file. Lines and columns count from 1. */
  file?: string;
  line?: number;
  column?: number;
}

/** `["forbids", 0, "when"]` as `forbids[0].when`. */
export function pathText(path: PolicyProblem["path"]): string {
  const step = (key: string | number): string =>
    typeof key === "string" && /^[\w$-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return path.map(step).join("").replace(/^\./, "") || "policy";
}

/** All the mistakes in a policy, at once. */
export class PolicyError extends SpeaksforError {
  override name = "PolicyError";
  readonly problems: readonly PolicyProblem[];

  constructor(problems: readonly PolicyProblem[]) {
    const lines = problems.map(({ path, message, file, line, column }) => {
      const place = file === undefined ? "" : `${[file, line, column].filter(Boolean).join(":")}: `;
      return `\n  ${place}${pathText(path)}: ${message}`;
    });
    const count = problems.length === 1 ? "a mistake" : `${problems.length} mistakes`;
    super("invalid_policy", `The policy has ${count}:${lines.join("")}`);
    this.problems = problems;
  }
}
