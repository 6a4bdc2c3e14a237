// Supporting tokens that are encrypted to this service (JWE).
import { isRecord, isText, SpeaksforError } from "@speaksfor/core";
import type { JWK } from "jose";
import { Fault } from "../faults.ts";
import { loadJose } from "../jose.ts";
import { quote } from "../json.ts";
import { decodeJwt, decodeSegment, type Jwt } from "../jwt.ts";

export type Decrypt = (text: string) => Promise<Jwt | Fault>;

const AGREEMENTS = ["ECDH-ES", "ECDH-ES+A128KW", "ECDH-ES+A192KW", "ECDH-ES+A256KW"];
/** Asymmetric only: the others need a shared secret, or let the sender choose how much work to ask for. */
const ALGORITHMS = new Map<unknown, readonly string[]>([
  ["RSA", ["RSA-OAEP", "RSA-OAEP-256", "RSA-OAEP-384", "RSA-OAEP-512"]],
  ["EC", AGREEMENTS],
  ["OKP", AGREEMENTS],
]);
const COMPACT_JWE = /^[\w-]+\.[\w-]*\.[\w-]+\.[\w-]+\.[\w-]+$/;

export const isEncrypted = (text: string): boolean => COMPACT_JWE.test(text);

export function createDecrypt(decryptionKeys: readonly object[] = []): Decrypt {
  if (!Array.isArray(decryptionKeys)) {
    throw new SpeaksforError("invalid_argument", "decryptionKeys must be a list of private JWKs.");
  }
  const keys = decryptionKeys.map((jwk, index) => {
    const algorithms = isRecord(jwk) && isText(jwk.d) && ALGORITHMS.get(jwk.kty);
    // A copy, since jose freezes a JWK that it has imported.
    if (algorithms) return { jwk: JSON.parse(JSON.stringify(jwk)) as JWK, algorithms };
    throw new SpeaksforError("invalid_argument", `decryptionKeys[${index}] is not a private RSA, EC or OKP JWK.`);
  });

  return async (text) => {
    if (keys.length === 0) return new Fault("it is encrypted, and the service has no decryptionKeys");
    const { alg, kid, zip } = decodeSegment(text.slice(0, text.indexOf("."))) ?? {};
    if (zip !== undefined) return new Fault("it is compressed, which is not allowed");
    const { compactDecrypt } = await loadJose();
    for (const { jwk, algorithms } of keys) {
      if (!algorithms.includes(alg as string) || (kid !== undefined && (jwk.kid ?? kid) !== kid)) continue;
      const opened = await compactDecrypt(text, jwk).catch(() => undefined);
      if (!opened) continue;
      // Anyone can encrypt to the service, so only the signature inside says who spoke.
      return decodeJwt(Buffer.from(opened.plaintext).toString()) ?? new Fault("what it encrypts is not a signed JWT");
    }
    return new Fault(`no decryption key opens it (alg ${quote(alg)}, kid ${quote(kid)})`);
  };
}
