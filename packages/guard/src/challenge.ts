// The headers that go with a refusal: the challenges of RFC 6750, 9449 and 9470.
import { ASYMMETRIC_ALGORITHMS } from "@speaksfor/core";
import { type Refusal, RefusalError } from "./refusal.ts";

export interface ChallengeOptions {
  /** Whether the client used the DPoP scheme. */
  dpop: boolean;
  metadataUrl: string | undefined;
}

function formatChallenge(refusal: Refusal, error: string, { dpop, metadataUrl }: ChallengeOptions): string {
  const parameters = {
    // A challenge needs at least one parameter.
    realm: "api",
    error,
    ...refusal.shown?.challenge,
    algs: dpop ? ASYMMETRIC_ALGORITHMS.join(" ") : undefined,
    resource_metadata: metadataUrl,
  };
  const pairs = Object.entries(parameters).flatMap(([name, value]) => (value ? `${name}="${value}"` : []));
  return `${dpop ? "DPoP" : "Bearer"} ${pairs.join(", ")}`;
}

export function buildHeaders(refusal: Refusal, options: ChallengeOptions): Record<string, string> {
  const { status, challengeError } = refusal;
  const headers: Record<string, string> = { "cache-control": "no-store" };
  if (challengeError !== undefined) headers["www-authenticate"] = formatChallenge(refusal, challengeError, options);
  if (status === 503) headers["retry-after"] = "1";
  return headers;
}

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const ANSWERABLE = Symbol.for("speaksfor.answerable");

/** Whether a handler that lets this error through is to be answered for, as its guard would have been. */
export const isAnswerable = (thrown: unknown): thrown is RefusalError =>
  typeof thrown === "object" && thrown !== null && ANSWERABLE in thrown;

export function toRefusalError(refusal: Refusal, options: ChallengeOptions, answerable: boolean): RefusalError {
  // Frameworks log the message of a 500, and show the client any other.
  const message = refusal.status === 500 ? refusal.reason : undefined;
  const error = new RefusalError(refusal.toProblem(), buildHeaders(refusal, options), message);
  return answerable ? Object.defineProperty(error, ANSWERABLE, { value: true }) : error;
}
