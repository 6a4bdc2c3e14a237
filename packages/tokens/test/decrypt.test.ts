import { CompactEncrypt } from "jose";
import { invalid, outcome, pair, setUp, token } from "./kit.ts";

const secret = (name, kind, more) => ({ ...pair(name, kind).privateKey.export({ format: "jwk" }), ...more });
const bytes = (text) => Uint8Array.from(Buffer.from(text));
const seal = (text, header = {}, key = pair("service").publicKey) =>
  new CompactEncrypt(bytes(text)).setProtectedHeader({ alg: "ECDH-ES", enc: "A256GCM", ...header }).encrypt(key);
const decryptionKeys = [
  secret("old"),
  secret("service", "ES256", { kid: "now" }),
  secret("service", "RSA"),
  secret("service", "X25519"),
];
const { read, fate } = setUp({ decryptionKeys });
const salary = token("hr", { limit: 5 });

test.each([
  ...["ECDH-ES", "ECDH-ES+A128KW", "ECDH-ES+A192KW", "ECDH-ES+A256KW"].map((alg) => [alg, "ES256"]),
  ...["RSA-OAEP", "RSA-OAEP-256", "RSA-OAEP-384", "RSA-OAEP-512"].map((alg) => [alg, "RSA"]),
  ["ECDH-ES", "X25519"],
])("a supporting token may be encrypted with %s to a %s key", async (alg, kind) => {
  const sealed = await seal(salary, { alg }, pair("service", kind).publicKey);
  const { supporting, texts } = await read(undefined, sealed);
  expect(supporting[0].claims.get("limit")).toBe(5);
  expect([...texts.values()]).toEqual([sealed]);
});

test("a kid chooses among the keys that have one", async () => {
  expect(await fate(await seal(salary, { kid: "now" }))).toBe("valid");
  expect(await fate(await seal(salary, { kid: "any" }, pair("old").publicKey))).toBe("valid");
  expect(await fate(await seal(salary, { kid: "any" }))).toBe('no decryption key opens it (alg "ECDH-ES", kid "any")');
});

test("what an encrypted token nests is read, and counted", async () => {
  const outer = await seal(token("hr", { speaksfor: { tokens: [await seal(salary)] } }));
  expect((await read(undefined, outer)).supporting).toHaveLength(2);
  expect(await outcome(setUp({ decryptionKeys, limits: { tokens: 1 } }).read(undefined, outer))).toMatch(
    /^invalid_request/,
  );
});

test("it is dropped unless it opens to a well-signed JWT", async () => {
  const sealed = await seal(salary);
  expect(await fate(await seal('{"iss":"https://hr.example"}'))).toBe("what it encrypts is not a signed JWT");
  expect(await fate(await seal(sealed))).toBe("what it encrypts is not a signed JWT");
  expect(await fate(await seal(token("hr", {}, { key: "other" })))).toMatch(/^its signature/);
  expect(await fate(await seal(salary, { zip: "DEF" }))).toBe("it is compressed, which is not allowed");
  expect(await fate(await seal(salary, {}, pair("other").publicKey))).toMatch(/^no decryption key/);
  expect(await fate(await seal(salary, { alg: "dir" }, new Uint8Array(32)))).toMatch(/^no decryption key/);
  expect(await fate("aa.bb.cc.dd.ee")).toBe("no decryption key opens it (alg absent, kid absent)");
  for (const text of [` ${sealed}`, `${sealed}.x`]) expect(await fate(text)).toBe("it is not a signed JWT");
  expect(await setUp().fate(sealed)).toBe("it is encrypted, and the service has no decryptionKeys");
});

test("an identity token is never encrypted", async () => {
  expect(await outcome(read(await seal(token("login"))))).toBe(invalid("it is not a signed JWT"));
});

test("decryption keys are checked at the start, and left as they were", () => {
  const refusal = (message) => expect.objectContaining({ code: "invalid_argument", message });
  expect(() => setUp({ decryptionKeys: secret("old") })).toThrow(
    refusal("decryptionKeys must be a list of private JWKs."),
  );
  for (const key of [null, secret("old", "ES256", { d: undefined }), { kty: "oct", d: "x" }]) {
    expect(() => setUp({ decryptionKeys: [secret("old"), key] })).toThrow(
      refusal("decryptionKeys[1] is not a private RSA, EC or OKP JWK."),
    );
  }
  expect(decryptionKeys.some(Object.isFrozen)).toBe(false);
});
