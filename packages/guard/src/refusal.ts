// Why a request is refused, and how much of that its caller is told.
import { type ErrorCode, listIssValues, type PolicyOutline, SpeaksforError } from "@speaksfor/core";
import { asError } from "./callbacks.ts";

/** The body of a refusal. */
export interface Problem {
  title: string;
  status: number;
  code: ErrorCode;
  detail: string;
  /** With `claims_required`: the `iss` of each issuer whose token could change the answer. */
  issuers?: readonly string[];
  /** With `forbidden_field`: the fields that the caller may not change. */
  fields?: readonly string[];
}

const KINDS = {
  unguarded_route: { status: 500, detail: "Neither a guard nor public() has run for this route." },
  invalid_request: { status: 400, detail: "The request is malformed.", challenge: "invalid_request" },
  unavailable: { status: 503, detail: "Access cannot be decided just now. Try again." },
  invalid_token: { status: 401, detail: "The identity token is not accepted.", challenge: "invalid_token" },
  invalid_dpop_proof: { status: 401, detail: "The DPoP proof is not accepted.", challenge: "invalid_dpop_proof" },
  invalid_signature: { status: 401, detail: "The request's signature is not accepted.", challenge: "" },
  unauthenticated: { status: 401, detail: "The request needs an identity.", challenge: "" },
  insufficient_user_authentication: {
    status: 401,
    detail: "The request needs a stronger or more recent sign-in.",
    challenge: "insufficient_user_authentication",
  },
  insufficient_scope: { status: 403, detail: "The token lacks an OAuth scope.", challenge: "insufficient_scope" },
  claims_required: { status: 403, detail: "The request is denied without a token from another issuer." },
  forbidden: { status: 403, detail: "The request is denied." },
  forbidden_field: { status: 403, detail: "The request changes a field that the caller may not change." },
  not_found: { status: 404, detail: "Nothing was found." },
} satisfies Record<string, Kind>;

const TITLES: Readonly<Record<number, string>> = {
  400: "Bad Request",
  401: "Unauthorized",
  402: "Payment Required",
  403: "Forbidden",
  404: "Not Found",
  409: "Conflict",
  410: "Gone",
  412: "Precondition Failed",
  422: "Unprocessable Content",
  423: "Locked",
  428: "Precondition Required",
  429: "Too Many Requests",
  451: "Unavailable For Legal Reasons",
  500: "Internal Server Error",
  503: "Service Unavailable",
};

interface Kind {
  status: number;
  detail: string;
  challenge?: string;
}

export type RefusalCode = keyof typeof KINDS;

/** What the client is told beyond the code. */
interface Disclosure {
  problem?: Partial<Pick<Problem, "detail" | "issuers" | "fields">>;
  /** Parameters of the challenge. Their values need no escaping. */
  challenge?: Readonly<Record<string, string | undefined>>;
}

/** Not an `Error`: most refusals are answered at once, and a stack would cost more than the decision. */
export class Refusal {
  readonly code: ErrorCode;
  readonly #kind: Kind;
  /** For the operator alone. */
  readonly reason: string;
  readonly shown: Disclosure | undefined;
  /** The name of the forbid whose own refusal this is. */
  readonly rule: string | undefined;

  constructor(kind: RefusalCode | { code: string; status: number }, reason: string, shown?: Disclosure, rule?: string) {
    this.code = typeof kind === "string" ? kind : (kind.code as ErrorCode);
    this.#kind = typeof kind === "string" ? KINDS[kind] : { ...KINDS.forbidden, status: kind.status };
    this.rule = rule;
    this.reason = reason;
    this.shown = shown;
  }

  get status(): number {
    return this.#kind.status;
  }

  /** The `error` of the challenge that goes with it: empty for a challenge with none, undefined for no challenge. */
  get challengeError(): string | undefined {
    return this.#kind.challenge;
  }

  toProblem(): Problem {
    const { status, detail } = this.#kind;
    return { title: TITLES[status] ?? "Client Error", status, code: this.code, detail, ...this.shown?.problem };
  }
}

/** A refusal whose reason the client may read. */
export const openRefusal = (code: RefusalCode, detail: string): Refusal =>
  new Refusal(code, detail, { problem: { detail } });

/** The refusal that an error stands for, if any. Only a 400 says why, unless `open`: the rest could show policy. */
export function findRefusal(error: unknown, open = false): Refusal | undefined {
  if (!(error instanceof SpeaksforError) || !Object.hasOwn(KINDS, error.code)) return undefined;
  const code = error.code as RefusalCode;
  return open || code === "invalid_request" ? openRefusal(code, error.message) : new Refusal(code, error.message);
}

/** Why a request was not allowed. An error means that the app, or a function of it, is at fault. */
export type Failure = Refusal | Error;

export const toFailure = (thrown: unknown): Failure => findRefusal(thrown) ?? asError(thrown, "A guard");

/** The `iss` of each of these issuers that the policy has, once. */
export function listIss({ issuers = {} }: PolicyOutline, names: readonly string[]): string[] {
  const known = Object.entries(issuers).filter(([name]) => names.includes(name));
  return [...new Set(known.flatMap(([, issuer]) => listIssValues(issuer).slice(0, 1)))];
}

/** A refusal, from `caller.authorize` or under `forwardRefusals`. It follows http-errors. */
export class RefusalError extends SpeaksforError {
  override name = "RefusalError";
  readonly status: number;
  readonly statusCode: number;
  readonly expose: boolean;
  /** The challenge among them. Both frameworks' default handlers send these. */
  readonly headers: Readonly<Record<string, string>>;
  /** The body that would have been sent. */
  readonly problem: Problem;

  constructor(problem: Problem, headers: Readonly<Record<string, string>>, message: string = problem.detail) {
    super(problem.code, message);
    this.status = problem.status;
    this.statusCode = problem.status;
    this.expose = problem.status !== 500;
    this.headers = headers;
    this.problem = problem;
  }

  /** The refusal as a Fetch response. Hono's default error handler looks for this method. */
  getResponse(): Response {
    const headers = { ...this.headers, "content-type": "application/problem+json" };
    return new Response(JSON.stringify(this.problem), { status: this.status, headers });
  }
}
