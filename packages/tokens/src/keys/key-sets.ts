// An issuer's keys, from the policy or from its key address, with the reason for each that cannot be used.
import { createPublicKey, type JsonWebKey } from "node:crypto";
import { isRecord, type KeySet, PolicyError, PRIVATE_KEY_MEMBERS } from "@speaksfor/core";
import type { Emit } from "../events.ts";
import { type Json, quote } from "../json.ts";
import { type Key, publicKey } from "./keys.ts";
import { parsePem } from "./pem.ts";
import { SHORTEST_RSA_BITS } from "./signatures.ts";

/** Parsing a key takes time, and a tenant chooses how many its address gives. */
const MOST_PARSED = 32;
const MOST_NAMED = 5;

export interface IssuerKeys {
  keys: Key[];
  /** A clause for each key that cannot be used. */
  skipped: string[];
}

function findMaterialProblem(jwk: Json): string | undefined {
  try {
    const bits = createPublicKey({ key: jwk as JsonWebKey, format: "jwk" }).asymmetricKeyDetails?.modulusLength;
    if (bits === undefined || bits >= SHORTEST_RSA_BITS) return undefined;
    return `it has ${bits} bits, and an RSA key needs ${SHORTEST_RSA_BITS}`;
  } catch {
    return "it is malformed";
  }
}

function describeUnusable(jwk: unknown): string {
  if (!isRecord(jwk)) return "it is not a JWK";
  if (jwk.kty === "oct") return 'it is a shared secret, which only "secretEnv" may give';
  if (PRIVATE_KEY_MEMBERS.some((member) => member in jwk)) return "it is a private key";
  const shown = ["kty", "crv", "alg", "use", "key_ops"].filter((member) => jwk[member] !== undefined);
  return `no allowed signature is checked with ${quote(Object.fromEntries(shown.map((name) => [name, jwk[name]])))}`;
}

/** A key past the first few is not parsed here. If it is unsound, it still verifies nothing. */
function readKey(jwk: unknown, index: number): Key | string {
  const key = publicKey(jwk);
  if (!key?.algorithms.length) return describeUnusable(jwk);
  return (index < MOST_PARSED && findMaterialProblem(key.jwk)) || key;
}

export function readJwks(jwks: readonly unknown[]): IssuerKeys {
  const found: IssuerKeys = { keys: [], skipped: [] };
  jwks.forEach((jwk, index) => {
    const key = readKey(jwk, index);
    const name = isRecord(jwk) && jwk.kid !== undefined ? quote(jwk.kid) : index + 1;
    if (typeof key === "string") found.skipped.push(`key ${name}, since ${key}`);
    else found.keys.push(key);
  });
  return found;
}

/** Keys as `{ kid: PEM text }`, each text with one key. */
export function readPemKeys(texts: Readonly<Record<string, string>>): IssuerKeys {
  const skipped: string[] = [];
  const jwks = Object.entries(texts).flatMap(([kid, text], index) => {
    const isSingle = text.indexOf("-----BEGIN") === text.lastIndexOf("-----BEGIN");
    const parsed =
      index >= MOST_PARSED ? `only ${MOST_PARSED} are read` : isSingle ? parsePem(text) : "it has several PEM blocks";
    if (typeof parsed !== "string") return { ...parsed[0], kid };
    skipped.push(`key ${quote(kid)}, since ${parsed}`);
    return [];
  });
  const found = readJwks(jwks);
  return { keys: found.keys, skipped: [...skipped, ...found.skipped] };
}

/** The option `keys`. A JWKS may hold keys for other uses, but each key in PEM text must be of use. */
export function readInlineKeys(name: string, given: KeySet | string, algorithms: readonly string[]): IssuerKeys {
  if (typeof given !== "string") return readJwks(given.keys);
  const mistake = (why: string) =>
    new PolicyError([{ path: ["issuers", name, "keys"], message: `cannot be used, since ${why}` }]);
  const jwks = parsePem(given);
  if (typeof jwks === "string") throw mistake(jwks);
  const keys = jwks.map((jwk) => {
    const key = readKey(jwk, 0);
    if (typeof key === "string") throw mistake(key);
    if (key.algorithms.some((algorithm) => algorithms.includes(algorithm))) return key;
    throw mistake(`it is a key for ${key.algorithms.join(", ")}, which "algorithms" leaves out`);
  });
  return { keys, skipped: [] };
}

export function reportSkipped(issuer: string, { keys, skipped }: IssuerKeys, emit: Emit): void {
  if (skipped.length === 0) return;
  const more = skipped.length > MOST_NAMED ? `; and ${skipped.length - MOST_NAMED} more` : "";
  const left = keys.length === 0 ? "No key is left, so its tokens are refused" : `Keys in use: ${keys.length}`;
  const message = `Of issuer "${issuer}", these are skipped: ${skipped.slice(0, MOST_NAMED).join("; ")}${more}. ${left}.`;
  emit({ type: "keys_skipped", issuer, message });
}
