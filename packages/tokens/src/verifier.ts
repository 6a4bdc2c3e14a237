import { SpeaksforError, type Statement, type TokenReport } from "@speaksfor/core";
import { Collection, type Entry } from "./collect.ts";
import { createDecrypt } from "./decrypt.ts";
import { Fault } from "./faults.ts";
import { Issuers, type KnownSpeaker } from "./issuers.ts";
import { isText } from "./json.ts";
import { Reading } from "./reading.ts";
import type { Tokens, Verified, Verifier, VerifierOptions } from "./types.ts";

/** RFC 6750's `b64token`. Nothing else is worth a question to an issuer. */
const OPAQUE = /^[\w.~+/-]+=*$/;
const LONGEST_REPORTED = 200;

const issuersOf = new WeakMap<Verifier, Issuers>();

const statementsOf = (entries: readonly Entry[]): Statement[] =>
  entries
    .map(({ outcome }) => outcome)
    .filter((outcome) => outcome !== undefined && !(outcome instanceof Fault)) as Statement[];

const isUnavailable = ({ outcome }: Entry): boolean => outcome instanceof Fault && outcome.status === "unavailable";

/** A JWT goes only to the issuer that it names, and an opaque token only to the one that its prefix selects. */
function claimedSpeaker(issuers: Issuers, { text, jwt }: Entry): KnownSpeaker | undefined {
  if (jwt) return issuers.configured(jwt.payload.iss);
  return OPAQUE.test(text) ? issuers.forOpaque(text) : undefined;
}

function reportOf(issuers: Issuers, { id, kind, jwt, outcome }: Entry): TokenReport {
  if (!(outcome instanceof Fault)) return (outcome as Statement).report;
  const { iss, sub } = jwt?.payload ?? {};
  const shown = (text: unknown) => (isText(text) ? text.slice(0, LONGEST_REPORTED) : undefined);
  const issuer = issuers.configured(iss)?.issuer.name ?? shown(iss);
  return { id, kind, issuer, subject: shown(sub), status: outcome.status, reason: outcome.reason };
}

function refusal({ status, reason }: Fault): SpeaksforError {
  return status === "unavailable"
    ? new SpeaksforError("unavailable", `The identity token cannot be checked: ${reason}.`)
    : new SpeaksforError("invalid_token", `The identity token is invalid: ${reason}.`);
}

/** Throws when a secret is missing from the environment, or a decryption key is not one. */
export function createVerifier({ previous, ...options }: VerifierOptions): Verifier {
  const issuers = new Issuers(options, previous && issuersOf.get(previous));
  const decrypt = createDecrypt(options.decryptionKeys);

  async function read(request: Tokens): Promise<Verified> {
    const { limits = options.limits, kind = "supporting", beside = [] } = request;
    // Taken first: keys that change during the reading leave its result out of date.
    const keysVersion = issuers.keys.version;
    const reading = new Reading(issuers, limits, options.clock);
    const collection = new Collection(limits, kind);
    const first = request.identity === undefined ? undefined : collection.add(request.identity, "identity");
    for (const text of request.tokens) collection.add(text);

    const speaker = first && claimedSpeaker(issuers, first);
    if (first && typeof speaker?.source === "function") {
      first.outcome = await reading.introspect(first, speaker, speaker.source);
      if (!(first.outcome instanceof Fault)) collection.addNested(first.outcome.payload);
    }
    if (collection.sealed.length > 0) await collection.open(decrypt);

    const { entries } = collection;
    const checks = entries.map((entry) => entry.jwt && !entry.outcome && reading.verify(entry, entry.jwt));
    await (checks.length === 1 ? checks[0] : Promise.all(checks));
    if (reading.strangers.length > 0) await reading.followLinks([...beside, ...statementsOf(entries)]);

    const missing = entries.find(isUnavailable);
    if (first?.outcome instanceof Fault) {
      // The link that names its issuer may be in the token that could not be checked (H4).
      const awaitsLink = reading.strangers.some(({ entry, keys }) => entry === first && keys.size === 0);
      throw refusal(awaitsLink && missing ? (missing.outcome as Fault) : first.outcome);
    }
    const texts = new Map<Statement, string>();
    for (const entry of entries) {
      if (entry !== first && !(entry.outcome instanceof Fault)) texts.set(entry.outcome as Statement, entry.text);
    }
    return {
      identity: first?.outcome,
      supporting: [...texts.keys()],
      tokens: entries.map((entry) => reportOf(issuers, entry)),
      texts,
      validUntil: missing ? 0 : reading.validUntil,
      keysVersion,
    };
  }

  const verifier: Verifier = {
    get keysVersion() {
      return issuers.keys.version;
    },
    carriers: issuers.carriers,
    read,
  };
  issuersOf.set(verifier, issuers);
  return verifier;
}
