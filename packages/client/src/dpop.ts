// The sender's side of RFC 9449.
import { createHash, randomUUID } from "node:crypto";
import { importJWK, type JWK, SignJWT } from "jose";
import { LRUCache } from "lru-cache";
import { invalid, isRecord, isText } from "./options.ts";
import { addressOf, type Send } from "./transport.ts";

const BY_CURVE = new Map(Object.entries({ "P-256": "ES256", "P-384": "ES384", "P-521": "ES512", Ed25519: "EdDSA" }));
const PUBLIC_PARTS = ["kty", "crv", "x", "y", "n", "e"];

/** Sends a request with a proof, which covers `token` when there is one. */
export type SendProved = (url: string, init: RequestInit & { headers: Headers }, token?: string) => Promise<Response>;

/** A stream is spent by the first attempt. */
const canResend = (body: unknown): boolean => !isRecord(body) || !(Symbol.asyncIterator in body);

export function withProofs(send: Send, dpopKey: object, clock: () => number): SendProved {
  const secret = (isRecord(dpopKey) ? dpopKey : {}) as JWK;
  const alg = secret.alg ?? (secret.kty === "RSA" ? "PS256" : BY_CURVE.get(secret.crv ?? ""));
  if (!isText(secret.d) || alg === undefined) throw invalid("dpopKey must be a private JWK: EC, RSA or Ed25519");
  const jwk = Object.fromEntries(Object.entries(secret).filter(([part]) => PUBLIC_PARTS.includes(part)));
  const nonces = new LRUCache<string, string>({ max: 100 });
  let key: ReturnType<typeof importJWK> | undefined;

  async function attempt(...[url, init, token]: Parameters<SendProved>): Promise<Response> {
    const { origin } = new URL(url);
    const claims = {
      jti: randomUUID(),
      iat: Math.floor(clock() / 1000),
      htm: init.method ?? "GET",
      htu: addressOf(url),
      ath: token && createHash("sha256").update(token).digest("base64url"),
      nonce: nonces.get(origin),
    };
    const headers = new Headers(init.headers);
    try {
      key ??= importJWK(secret, alg);
      headers.set(
        "dpop",
        await new SignJWT(claims).setProtectedHeader({ typ: "dpop+jwt", alg: alg as string, jwk }).sign(await key),
      );
    } catch {
      throw invalid(`dpopKey cannot sign with ${alg}`);
    }
    const response = await send(url, { ...init, headers });
    const nonce = response.headers.get("dpop-nonce");
    if (nonce) nonces.set(origin, nonce);
    return response;
  }

  return async (url, init, token) => {
    const response = await attempt(url, init, token);
    // A service says so in its challenge (§9), and a token endpoint in the body of a 400 (§8).
    const challenged = response.status === 401 && response.headers.get("www-authenticate")?.includes("use_dpop_nonce");
    const wantsNonce = response.headers.has("dpop-nonce") && (token ? challenged : response.status === 400);
    if (!wantsNonce || !canResend(init.body)) return response;
    await response.body?.cancel();
    return attempt(url, init, token);
  };
}
