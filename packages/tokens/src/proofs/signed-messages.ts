// Signed requests and responses. Each is a JWT in a header, over a digest of the body, which travels beside it.
// Their claims are fixed and include no `iss` or `exp`, so no body can make one pass for a token, whatever key signs.
import { ASYMMETRIC_ALGORITHMS, isRecord, isText, SpeaksforError } from "@speaksfor/core";
import type { CryptoKey, JWK } from "jose";
import { loadJose } from "../jose.ts";
import { digest, type Json } from "../json.ts";
import { decodeJwt, type Jwt } from "../jwt.ts";
import { findHeaderFault, type Key, publicKey, publicKeys, suits } from "../keys/keys.ts";
import { createSpender, type SenderOptions } from "./replay.ts";

export const MESSAGE = {
  requestHeader: "signed-request",
  responseHeader: "signed-response",
  nonceHeader: "response-nonce",
  /** A type that body parsers leave alone, so that nothing reads the body before it is verified. */
  requestType: "application/vnd.speaksfor.signed",
  encryptedType: "application/jose",
  /** The headers of a response that its signature covers. */
  coveredHeaders: ["content-type", "content-range", "location"],
  /** A response is held in memory until it is signed. */
  mostResponseBytes: 16 * 1024 * 1024,
} as const;

const REQUEST_TYP = "speaksfor-request+jwt";
const RESPONSE_TYP = "speaksfor-response+jwt";
const ENCRYPTION = { alg: "ECDH-ES", enc: "A256GCM" };
const BY_CURVE = new Map(Object.entries({ "P-256": "ES256", "P-384": "ES384", "P-521": "ES512", Ed25519: "EdDSA" }));
const PUBLIC_PARTS = ["kty", "crv", "x", "y", "n", "e"];

/** A request, as both sides know it. */
export interface Asked {
  method: string;
  /** With the query. */
  url: string;
  /** The identity token. */
  token: string | undefined;
  nonce?: string;
  /** Its `Signed-Request`. */
  signature?: string;
}

export interface Answered {
  status: number;
  /** The `coveredHeaders` that it has. */
  headers: Readonly<Record<string, string>>;
  /** As it travels. */
  body: Uint8Array;
  encrypted: boolean;
}

export interface SigningKey {
  readonly jwk: Json;
  readonly kid: string | undefined;
  sign(header: { typ: string; jwk?: Json; kid?: string }, claims: Json): Promise<string>;
}

export const badMessage = (kind: "request" | "response", reason: string): SpeaksforError =>
  new SpeaksforError("invalid_signature", `The ${kind}'s signature is not accepted: ${reason}.`);

/** `name` is the option that gave the key. */
export function importSigningKey(name: string, given: unknown): SigningKey {
  const secret = (isRecord(given) ? { ...given } : {}) as JWK;
  const alg = secret.alg ?? (secret.kty === "RSA" ? "PS256" : BY_CURVE.get(secret.crv ?? "")) ?? "";
  const jwk = Object.fromEntries(Object.entries(secret).filter(([part]) => PUBLIC_PARTS.includes(part)));
  if (!isText(secret.d) || secret.use === "enc" || !publicKey(jwk)?.algorithms.includes(alg)) {
    throw new SpeaksforError("invalid_argument", `${name} must be a private JWK for signatures: EC, RSA or Ed25519`);
  }
  let key: Promise<CryptoKey | Uint8Array> | undefined;
  return {
    jwk,
    kid: secret.kid,
    async sign(header, claims) {
      const { importJWK, SignJWT } = await loadJose();
      try {
        key ??= importJWK(secret, alg);
        return await new SignJWT({ ...claims }).setProtectedHeader({ ...header, alg }).sign(await key);
      } catch {
        throw new SpeaksforError("invalid_argument", `${name} cannot sign with ${alg}`);
      }
    },
  };
}

const toBinding = ({ method, url, token, nonce, signature }: Asked): Json => ({
  htm: method,
  htu: url,
  ath: token && digest(token),
  nonce,
  srh: signature && digest(signature),
});

const BOUND: Readonly<Record<string, string>> = {
  htm: "method",
  htu: "URL",
  ath: "identity token",
  nonce: "request",
  srh: "signed request",
};

/** The reason shows no value, since a query may hold secrets. */
async function verified(
  kind: "request" | "response",
  text: unknown,
  asked: Asked,
  keysFor: (header: Json) => Promise<readonly Key[]> | readonly Key[],
): Promise<Jwt> {
  const jwt = isText(text) && decodeJwt(text);
  if (!jwt) throw badMessage(kind, text ? "it is not one signed JWT" : "there is none");
  const typ = kind === "request" ? REQUEST_TYP : RESPONSE_TYP;
  if (jwt.header.typ !== typ) throw badMessage(kind, `its typ is not ${typ}`);
  const fault = findHeaderFault(jwt.header, ASYMMETRIC_ALGORITHMS);
  if (fault) throw badMessage(kind, fault.reason);
  const keys = (await keysFor(jwt.header)).filter((key) => suits(key, jwt.header));
  if (!(await Promise.all(keys.map((key) => key.verifies(jwt)))).includes(true)) {
    throw badMessage(kind, `it was not made with the ${kind === "request" ? "caller" : "service"}'s key`);
  }
  for (const [claim, value] of Object.entries(toBinding(asked))) {
    if (jwt.payload[claim] !== value) throw badMessage(kind, `it is meant for another ${BOUND[claim]}`);
  }
  return jwt;
}

export interface RequestContent {
  body: Uint8Array;
  contentType: string | undefined;
  /** The public key that the response is to be encrypted to. */
  encryptTo: unknown;
}

export function signRequest(key: SigningKey, asked: Asked, content: RequestContent, now: number): Promise<string> {
  const { body, contentType: cty, encryptTo } = content;
  const fresh = { jti: crypto.randomUUID(), iat: Math.floor(now / 1000) };
  const claims = { ...toBinding(asked), ...fresh, cty, digest: digest(body), encrypt_to: encryptTo };
  return key.sign({ typ: REQUEST_TYP, jwk: key.jwk }, claims);
}

/** Checks and spends a signature of the key `jkt`. The body is read only for one that is sound. */
export type CheckRequest = (
  signature: unknown,
  asked: Asked,
  jkt: string,
  read: () => Promise<Uint8Array>,
) => Promise<RequestContent>;

/** It shares the options of DPoP, whose key it goes by. */
export function createRequestCheck(options: SenderOptions): CheckRequest {
  const bad = (reason: string): SpeaksforError => badMessage("request", reason);
  const spend = createSpender(options, bad);
  return async (signature, asked, jkt, read) => {
    const { payload } = await verified("request", signature, asked, async ({ jwk }) => {
      const { calculateJwkThumbprint } = await loadJose();
      const thumbprint = await calculateJwkThumbprint(jwk as JWK).catch(() => undefined);
      return thumbprint === jkt ? publicKeys([jwk]) : [];
    });
    const { jti, iat, cty, encrypt_to: encryptTo } = payload;
    if (!isText(jti) || typeof iat !== "number") throw bad("it lacks jti or iat");
    if (cty !== undefined && !(isText(cty) && /^[ -~]+$/.test(cty))) throw bad("its cty is not a media type");
    await spend(digest(`${REQUEST_TYP}.${jkt}.${jti}`), iat * 1000);
    const body = await read();
    if (payload.digest !== digest(body)) throw bad("the body is not the one that was signed");
    return { body, contentType: cty, encryptTo };
  };
}

export function signResponse(key: SigningKey, asked: Asked, { body, ...rest }: Answered, now: number): Promise<string> {
  const claims = { ...toBinding(asked), iat: Math.floor(now / 1000), ...rest, digest: digest(body) };
  return key.sign({ typ: RESPONSE_TYP, kid: key.kid }, claims);
}

export type CheckResponse = (
  signature: unknown,
  asked: Asked,
  status: number,
  read: () => Promise<Uint8Array>,
) => Promise<Answered>;

/** Undefined when the JWKS has no public key for signatures. The request's nonce is what makes a response fresh. */
export function createResponseCheck(jwks: unknown): CheckResponse | undefined {
  const keys = isRecord(jwks) && Array.isArray(jwks.keys) ? publicKeys(jwks.keys) : [];
  if (keys.length === 0) return undefined;
  return async (signature, asked, status, read) => {
    const { payload } = await verified("response", signature, asked, () => keys);
    if (payload.status !== status) throw badMessage("response", "the status is not the one that was signed");
    const body = await read();
    if (payload.digest !== digest(body)) throw badMessage("response", "the body is not the one that was signed");
    return { status, headers: { ...(payload.headers as object) }, body, encrypted: payload.encrypted === true };
  };
}

export type Encrypt = (body: Uint8Array) => Promise<Uint8Array>;

/** It tries the key out, so that one which is of no use is refused before there is anything to keep secret. */
export async function encrypterFor(jwk: unknown): Promise<Encrypt> {
  const { CompactEncrypt, importJWK } = await loadJose();
  try {
    const { kty, crv, x, y } = jwk as JWK;
    const key = await importJWK({ kty, crv, x, y }, ENCRYPTION.alg);
    const encrypt: Encrypt = async (body) =>
      Buffer.from(await new CompactEncrypt(body).setProtectedHeader(ENCRYPTION).encrypt(key));
    await encrypt(new Uint8Array());
    return encrypt;
  } catch {
    throw badMessage("request", "the route encrypts its response, and encrypt_to is not a key for ECDH-ES");
  }
}

/** A key for one response. Its private half never leaves this closure. */
export async function createResponseKey(): Promise<{ jwk: Json; decrypt(body: Uint8Array): Promise<Uint8Array> }> {
  const { compactDecrypt, exportJWK, generateKeyPair } = await loadJose();
  const pair = await generateKeyPair(ENCRYPTION.alg);
  const allowed = { keyManagementAlgorithms: [ENCRYPTION.alg], contentEncryptionAlgorithms: [ENCRYPTION.enc] };
  return {
    jwk: { ...(await exportJWK(pair.publicKey)) },
    decrypt: (body) =>
      compactDecrypt(body, pair.privateKey, allowed).then(
        ({ plaintext }) => plaintext,
        () => Promise.reject(badMessage("response", "it is not encrypted to this request's key")),
      ),
  };
}
