// Checks a token's signature. `node:crypto` takes the usual ones, at less than half of jose's cost, and jose takes every
// token or key that is in any way unusual. `test/signatures.test.ts` holds the two to the same answers.
import {
  constants,
  createHmac,
  createPublicKey,
  createVerify,
  type JsonWebKey,
  type KeyObject,
  timingSafeEqual,
  verify,
} from "node:crypto";
import type { MaybePromise } from "@speaksfor/core";
import type { CryptoKey, JWK } from "jose";
import { loadJose } from "../jose.ts";
import type { Json } from "../json.ts";
import type { Jwt } from "../jwt.ts";

/** No token or key makes it throw or reject. The caller has seen to it that the token's `alg` is one of the key's. */
export type SignatureCheck = (jwt: Jwt) => MaybePromise<boolean>;

/** For one key and one algorithm. */
interface DirectCheck {
  signatureBytes: number;
  verifies(input: string, signature: Buffer): boolean;
}

const COORDINATE = /^[\w-]{43}$/;
/** About 2,048 to 4,096 bits. */
const MODULUS = /^[\w-]{342,683}$/;
export const SHORTEST_RSA_BITS = 2048;

const fits = (pattern: RegExp, text: unknown): boolean => typeof text === "string" && pattern.test(text);

/**
 * A direct check holds up the event loop, and a sender may choose the key, as in a DPoP proof. So it is only for keys
 * that take about a tenth of a millisecond. jose checks the others on the thread pool.
 */
function isQuick({ kty, crv, n, e, x, y }: Json, algorithm: string): boolean {
  if (/^[RP]S(256|384|512)$/.test(algorithm)) return kty === "RSA" && e === "AQAB" && fits(MODULUS, n);
  if (algorithm === "ES256") return kty === "EC" && crv === "P-256" && fits(COORDINATE, x) && fits(COORDINATE, y);
  return /^Ed(DSA|25519)$/.test(algorithm) && kty === "OKP" && crv === "Ed25519" && fits(COORDINATE, x);
}

function parseKey(jwk: Json): KeyObject | undefined {
  try {
    return createPublicKey({ key: jwk as JsonWebKey, format: "jwk" });
  } catch {
    return undefined;
  }
}

function findPublicCheck(jwk: Json, algorithm: string): DirectCheck | undefined {
  const key = isQuick(jwk, algorithm) && parseKey(jwk);
  if (!key) return undefined;
  if (jwk.kty === "OKP") {
    return { signatureBytes: 64, verifies: (input, signature) => verify(null, Buffer.from(input), key, signature) };
  }
  const hash = `sha${algorithm.slice(2)}`;
  const withOptions = (signatureBytes: number, options: Parameters<typeof verify>[2]): DirectCheck => ({
    signatureBytes,
    verifies: (input, signature) => createVerify(hash).update(input, "latin1").verify(options, signature),
  });
  if (jwk.kty === "EC") return withOptions(64, { key, dsaEncoding: "ieee-p1363" });
  const bits = key.asymmetricKeyDetails?.modulusLength ?? 0;
  if (bits < SHORTEST_RSA_BITS || (jwk.n as string).length % 4 === 1) return undefined;
  const pss = { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: Number(algorithm.slice(2)) / 8 };
  return withOptions(Math.ceil(bits / 8), algorithm.startsWith("PS") ? pss : key);
}

function findSecretCheck(secret: Buffer, algorithm: string): DirectCheck | undefined {
  if (!/^HS(256|384|512)$/.test(algorithm)) return undefined;
  const bits = Number(algorithm.slice(2));
  return {
    signatureBytes: bits / 8,
    verifies: (input, signature) => timingSafeEqual(createHmac(`sha${bits}`, secret).update(input).digest(), signature),
  };
}

/** Undefined for a token that is left to jose. Node would decode padding, or a character left over, where jose may not. */
function checkDirectly(check: DirectCheck, { text, header }: Jwt): boolean | undefined {
  const first = text.indexOf(".");
  const last = text.indexOf(".", first + 1);
  if (header.crit !== undefined || first % 4 === 1 || (last - first - 1) % 4 === 1 || text.includes("="))
    return undefined;
  if (text.length - last - 1 !== Math.ceil((check.signatureBytes * 4) / 3)) return undefined;
  try {
    return check.verifies(text.slice(0, last), Buffer.from(text.slice(last + 1), "base64url"));
  } catch {
    return undefined;
  }
}

function createCheck(
  findDirect: (algorithm: string) => DirectCheck | undefined,
  load: (algorithm: string) => Promise<CryptoKey>,
): SignatureCheck {
  const direct = new Map<string, DirectCheck | undefined>();
  const loaded = new Map<string, CryptoKey>();

  async function checkByJose(text: string, algorithm: string): Promise<boolean> {
    const { compactVerify } = await loadJose();
    try {
      const key = loaded.get(algorithm) ?? (await load(algorithm));
      loaded.set(algorithm, key);
      await compactVerify(text, key);
      return true;
    } catch {
      // A key that is malformed or too short verifies nothing, like one that is wrong.
      return false;
    }
  }

  return (jwt) => {
    const algorithm = jwt.header.alg;
    if (typeof algorithm !== "string") return false;
    if (!direct.has(algorithm)) direct.set(algorithm, findDirect(algorithm));
    const check = direct.get(algorithm);
    return (check && checkDirectly(check, jwt)) ?? checkByJose(jwt.text, algorithm);
  };
}

/** `jwk` has only the members that make up a public key. */
export const checkByPublicKey = (jwk: Json): SignatureCheck =>
  createCheck(
    (algorithm) => findPublicCheck(jwk, algorithm),
    async (algorithm) => (await loadJose()).importJWK(jwk as JWK, algorithm) as Promise<CryptoKey>,
  );

export const checkBySecret = (secret: Buffer): SignatureCheck =>
  createCheck(
    (algorithm) => findSecretCheck(secret, algorithm),
    (algorithm) => {
      const hmac = { name: "HMAC", hash: `SHA-${algorithm.slice(2)}` };
      return crypto.subtle.importKey("raw", Buffer.from(secret), hmac, false, ["verify"]);
    },
  );
