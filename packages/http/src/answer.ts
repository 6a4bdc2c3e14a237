// What a refusal looks like on the wire: an RFC 9457 body, with its headers.
import { buildHeaders, type ChallengeOptions, isAnswerable, type Refusal } from "@speaksfor/guard";

/** A response that is ready to send. */
export class Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;

  constructor(status: number, headers: Readonly<Record<string, string>>, body: string) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  /** For a refusal by `caller.authorize` that a handler has let through, unless refusals are to be forwarded. */
  static forThrown(thrown: unknown): Answer | undefined {
    if (!isAnswerable(thrown)) return undefined;
    const headers = { ...thrown.headers, "content-type": "application/problem+json" };
    return new Answer(thrown.status, headers, JSON.stringify(thrown.problem));
  }
}

/** Nothing: go on. An answer: send it. An error: hand it to the app's error handling. */
export type Outcome = Answer | Error | undefined;

export function render(refusal: Refusal, options: ChallengeOptions): Answer {
  const headers = buildHeaders(refusal, options);
  headers["content-type"] = "application/problem+json";
  return new Answer(refusal.status, headers, JSON.stringify(refusal.toProblem()));
}
