// Keys that check signatures. A token's header only chooses among them: it never supplies one.
import { isRecord, PRIVATE_KEY_MEMBERS } from "@speaksfor/core";
import { Fault } from "../faults.ts";
import { type Json, quote } from "../json.ts";
import { checkByPublicKey, checkBySecret, type SignatureCheck } from "./signatures.ts";

export interface Key {
  readonly jwk: Json;
  /** The algorithms that it may be used with. */
  readonly algorithms: readonly string[];
  readonly verifies: SignatureCheck;
}

/** Keys, and when they are due to be fetched again. */
export interface Keys {
  keys: readonly Key[];
  dueAt: number;
}

export interface KeySource {
  /** The header is that of a token that is not yet verified. */
  current(header: Json): Keys | Fault | Promise<Keys | Fault>;
  /** After a token named a key that `current` did not have. Absent when keys never change. */
  lookAgain?(justFetched: boolean): Promise<Keys | Fault>;
}

const ALGORITHMS = new Map<string, readonly string[]>([
  ["RSA", ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"]],
  ["EC P-256", ["ES256"]],
  ["EC P-384", ["ES384"]],
  ["EC P-521", ["ES512"]],
  ["OKP Ed25519", ["EdDSA", "Ed25519"]],
]);

/** The key that a JWK holds, if it is public, asymmetric and meant for signatures. */
export function publicKey(jwk: unknown): Key | undefined {
  if (!isRecord(jwk) || PRIVATE_KEY_MEMBERS.some((member) => member in jwk)) return undefined;
  const { kty, crv, n, e, x, y, alg, use = "sig", key_ops = ["verify"] } = jwk;
  if (use !== "sig" || !Array.isArray(key_ops) || !key_ops.includes("verify")) return undefined;
  const family = [kty, crv].filter((part) => typeof part === "string").join(" ");
  const algorithms = ALGORITHMS.get(family)?.filter((algorithm) => alg === undefined || alg === algorithm);
  return algorithms && { jwk, algorithms, verifies: checkByPublicKey({ kty, crv, n, e, x, y }) };
}

export const publicKeys = (jwks: readonly unknown[]): Key[] => jwks.flatMap((jwk) => publicKey(jwk) ?? []);

export function secretKey(secret: Buffer, algorithms: readonly string[]): Key {
  return { jwk: {}, algorithms, verifies: checkBySecret(secret) };
}

export function fixedKeys(keys: readonly Key[]): KeySource {
  const current = { keys, dueAt: Number.POSITIVE_INFINITY };
  return { current: () => current };
}

/** Whether a header could mean this key. A `kid` tells keys apart only where both sides have one. */
export function suits({ jwk, algorithms }: Key, { alg, kid }: Json): boolean {
  return algorithms.includes(alg as string) && (kid === undefined || jwk.kid === undefined || jwk.kid === kid);
}

/** Why no key need be tried. */
export function findHeaderFault({ alg, crit }: Json, algorithms: readonly string[]): Fault | undefined {
  if (!algorithms.includes(alg as string)) return new Fault(`its alg is ${quote(alg)}, which is not allowed`);
  return crit === undefined ? undefined : new Fault("it has a crit header, and no extension is supported");
}
