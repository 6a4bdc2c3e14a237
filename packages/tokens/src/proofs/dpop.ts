// The checks of one DPoP proof (RFC 9449, section 4.3).
import { ASYMMETRIC_ALGORITHMS, isRecord, isText, plainTyp, SpeaksforError, unknownName } from "@speaksfor/core";
import type { JWK } from "jose";
import { loadJose } from "../jose.ts";
import { digest, quote } from "../json.ts";
import { decodeJwt } from "../jwt.ts";
import { findHeaderFault, publicKey } from "../keys/keys.ts";
import type { DpopOptions, SenderProof } from "../types.ts";
import { createSpender, type SenderOptions } from "./replay.ts";

const LONGEST_PROOF = 8192;

type Dpop = NonNullable<SenderProof["dpop"]>;

/**
 * Checks and spends a proof, and gives the thumbprint of its key. `token` is the access token that came with it and
 * `jkt` the key that this is bound to; a request to a token endpoint has neither.
 */
export type CheckDpop = (dpop: Dpop, token?: string, jkt?: string) => Promise<string>;

const badProof = (reason: string): SpeaksforError =>
  new SpeaksforError("invalid_dpop_proof", `The DPoP proof is invalid: ${reason}.`);

/** RFC 3986, section 6.2.2: an unreserved character stands for itself, and any other escape is in upper case. */
function normalizeEscape(escaped: string): string {
  const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
  return /[\w.~-]/.test(character) ? character : escaped.toUpperCase();
}

/** A URL in its normal form, without query and fragment. */
function parseResource(url: unknown): string | undefined {
  if (typeof url !== "string" || !URL.canParse(url)) return undefined;
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname.replace(/%[\da-f]{2}/gi, normalizeEscape)}`;
}

function checkOptions(dpop: DpopOptions): void {
  const mistake = (message: string) => new SpeaksforError("invalid_argument", message);
  if (!isRecord(dpop)) throw mistake("dpop must be an object.");
  const known = ["replay", "maxAgeSeconds"];
  const stray = Object.keys(dpop).find((key) => !known.includes(key));
  if (stray !== undefined) throw mistake(unknownName("dpop option", stray, known));
  const { replay, maxAgeSeconds } = dpop as DpopOptions;
  if (replay !== undefined && typeof replay?.claim !== "function") throw mistake("dpop.replay needs a claim method.");
  if (maxAgeSeconds !== undefined && !(Number.isFinite(maxAgeSeconds) && maxAgeSeconds > 0)) {
    throw mistake("dpop.maxAgeSeconds must be a positive number.");
  }
}

async function readProof({ proof, method, url }: Dpop, token: string | undefined) {
  const jwt = typeof proof === "string" && proof.length <= LONGEST_PROOF && decodeJwt(proof);
  if (!jwt) throw badProof(`it is not one signed JWT of at most ${LONGEST_PROOF} characters`);
  const { typ, alg, jwk } = jwt.header;
  if (!isText(typ) || plainTyp(typ) !== "dpop+jwt") throw badProof(`its typ is ${quote(typ)}, not "dpop+jwt"`);
  const fault = findHeaderFault(jwt.header, ASYMMETRIC_ALGORITHMS);
  if (fault) throw badProof(fault.reason);
  const key = publicKey(jwk);
  if (!key?.algorithms.includes(alg as string)) throw badProof("its jwk is not a public key for its alg");

  const { jti, htm, htu, iat, ath } = jwt.payload;
  if (!isText(jti)) throw badProof("it has no jti");
  if (!isText(htm) || htm !== method) throw badProof(`its htm is ${quote(htm)}, not ${quote(method)}`);
  const [claimed, actual] = [parseResource(htu), parseResource(url)];
  if (claimed === undefined) throw badProof("its htu is not a URL");
  if (claimed !== actual) throw badProof(`its htu is ${quote(claimed)}, not ${quote(actual)}`);
  if (typeof iat !== "number") throw badProof("it has no iat");
  if (token !== undefined && ath !== digest(token)) throw badProof("its ath is not the hash of the identity token");
  if (!(await key.verifies(jwt))) throw badProof("its signature is not that of its jwk");
  const { calculateJwkThumbprint } = await loadJose();
  return { jti, issuedAt: iat * 1000, thumbprint: await calculateJwkThumbprint(jwk as JWK) };
}

export function createDpopCheck(options: SenderOptions): CheckDpop {
  checkOptions(options.dpop === undefined ? {} : options.dpop);
  const spend = createSpender(options, badProof);
  return async (dpop, token, jkt) => {
    const { jti, issuedAt, thumbprint } = await readProof(dpop, token);
    if (jkt !== undefined && thumbprint !== jkt) {
      throw new SpeaksforError("invalid_token", "The identity token is bound to another key than the DPoP proof's.");
    }
    // The key is part of the id, so that no sender can spend another's.
    await spend(digest(`${thumbprint}.${jti}`), issuedAt);
    return thumbprint;
  };
}
