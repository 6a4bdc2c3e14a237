// From a request's tokens to statements: collects, decrypts and verifies them, then follows their trust links.
import { isText, type MaybePromise, SpeaksforError, type Statement, type TokenReport } from "@speaksfor/core";
import { Fault } from "../faults.ts";
import { decodeJwt, type Jwt } from "../jwt.ts";
import type { Tokens, Verified, Verifier, VerifierOptions } from "../types.ts";
import { whenReady } from "../when-ready.ts";
import { createDecrypt } from "./decrypt.ts";
import { Issuers, type KnownSpeaker } from "./issuers.ts";
import { type TokenEntry, TokenSet } from "./token-set.ts";
import { Verification } from "./verification.ts";

/** RFC 6750's `b64token`. Nothing else is worth a question to an issuer. */
const OPAQUE = /^[\w.~+/-]+=*$/;
const LONGEST_REPORTED = 200;
const NO_TEXTS: Verified["texts"] = new Map();

const listStatements = (entries: readonly TokenEntry[]): Statement[] =>
  entries
    .map(({ outcome }) => outcome)
    .filter((outcome) => outcome !== undefined && !(outcome instanceof Fault)) as Statement[];

const isUnavailable = ({ outcome }: TokenEntry): boolean =>
  outcome instanceof Fault && outcome.status === "unavailable";

/** A JWT goes only to the issuer that it names, and an opaque token only to the one that its prefix selects. */
function findClaimedSpeaker(issuers: Issuers, { text, jwt }: TokenEntry): KnownSpeaker | undefined {
  if (jwt) return issuers.configured(jwt.payload.iss);
  return OPAQUE.test(text) ? issuers.forOpaque(text) : undefined;
}

/** Only a load balancer's identity token may be padded. */
function admitPadded(issuers: Issuers, entry: TokenEntry): void {
  const jwt = decodeJwt(entry.text, true);
  if (!jwt || !issuers.configured(jwt.payload.iss)?.profile.signers) return;
  entry.jwt = jwt;
  entry.outcome = undefined;
}

function toReport(issuers: Issuers, { id, kind, jwt, outcome }: TokenEntry): TokenReport {
  if (!(outcome instanceof Fault)) return (outcome as Statement).report;
  const { iss, sub } = jwt?.payload ?? {};
  const shown = (text: unknown) => (isText(text) ? text.slice(0, LONGEST_REPORTED) : undefined);
  const issuer = issuers.configured(iss)?.issuer.name ?? shown(iss);
  return { id, kind, issuer, subject: shown(sub), status: outcome.status, reason: outcome.reason };
}

function toIdentityError({ status, reason }: Fault): SpeaksforError {
  return status === "unavailable"
    ? new SpeaksforError("unavailable", `The identity token cannot be checked: ${reason}.`)
    : new SpeaksforError("invalid_token", `The identity token is invalid: ${reason}.`);
}

/** Throws when a secret is missing from the environment, or a decryption key is not one. */
export function createVerifier({ previous, ...options }: VerifierOptions): Verifier {
  const issuers = new Issuers(options, previous?.fetchedKeys);
  const decrypt = createDecrypt(options.decryptionKeys);

  function readNow(request: Tokens): MaybePromise<Verified> {
    const { limits = options.limits, kind = "supporting", beside = [] } = request;
    // Taken first: keys that change during verification leave its result out of date.
    const keysVersion = issuers.fetchedKeys.version;
    const verification = new Verification(issuers, limits, options);
    const tokenSet = new TokenSet(limits, kind);
    const first = request.identity === undefined ? undefined : tokenSet.add(request.identity, "identity");
    for (const text of request.tokens) tokenSet.add(text);
    if (first && !first.jwt) admitPadded(issuers, first);
    const speaker = first && findClaimedSpeaker(issuers, first);

    async function verifyAll(): Promise<void> {
      if (first && typeof speaker?.source === "function") {
        first.outcome = await verification.introspect(first, speaker, speaker.source);
        if (!(first.outcome instanceof Fault)) tokenSet.addNested(first.outcome.payload);
      }
      if (tokenSet.encrypted.length > 0) await tokenSet.open(decrypt);
      const { entries } = tokenSet;
      await Promise.all(
        entries.map(async (entry) => entry.jwt && !entry.outcome && verification.verify(entry, entry.jwt)),
      );
      if (verification.fromUnknownIssuers.length > 0)
        await verification.followLinks([...beside, ...listStatements(entries)]);
    }

    // Most requests bring one signed token of an issuer in the policy, which leaves nothing to open or to follow.
    const isAlone = first?.jwt && tokenSet.entries.length === 1 && typeof speaker?.source === "object";
    return whenReady(isAlone ? verification.verify(first, first.jwt as Jwt) : verifyAll(), () =>
      conclude(tokenSet.entries, first, verification, keysVersion),
    );
  }

  function conclude(
    entries: readonly TokenEntry[],
    first: TokenEntry | undefined,
    verification: Verification,
    keysVersion: number,
  ): Verified {
    const missing = entries.find(isUnavailable);
    if (first?.outcome instanceof Fault) {
      // The link that names its issuer may be in the token that could not be checked (H4).
      const awaitsLink = verification.fromUnknownIssuers.some(({ entry, keys }) => entry === first && keys.size === 0);
      throw toIdentityError(awaitsLink && missing ? (missing.outcome as Fault) : first.outcome);
    }
    const valid = entries.filter((entry) => entry !== first && !(entry.outcome instanceof Fault));
    return {
      identity: first?.outcome,
      supporting: listStatements(valid),
      tokens: entries.map((entry) => toReport(issuers, entry)),
      texts: valid.length === 0 ? NO_TEXTS : new Map(valid.map(({ outcome, text }) => [outcome as Statement, text])),
      validUntil: missing ? 0 : verification.validUntil,
      keysVersion,
    };
  }

  return {
    fetchedKeys: issuers.fetchedKeys,
    get keysVersion() {
      return issuers.fetchedKeys.version;
    },
    carriers: issuers.carriers,
    read: async (request) => readNow(request),
    readNow,
  };
}
