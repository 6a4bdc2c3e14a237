// Sound and damaged tokens and keys, each judged by our keys and by jose alone. It needs no test runner, so Bun can run it.
import { constants, createHmac, createPrivateKey, generateKeyPairSync, sign } from "node:crypto";
import fc from "fast-check";
import { compactVerify, importJWK } from "jose";
import { decodeJwt } from "../src/jwt.ts";
import { publicKey, secretKey } from "../src/keys/keys.ts";

const AS_JWK = { publicKeyEncoding: { format: "jwk" }, privateKeyEncoding: { format: "jwk" } };
const RSA = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];
const HMAC = ["HS256", "HS384", "HS512"];
const ALGORITHMS = [...RSA, ...HMAC, "ES256", "ES384", "ES512", "EdDSA", "Ed25519", "none"];
const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
const SECRET = Buffer.from("a secret of thirty-two bytes, or more");

const encode = (bytes) => Buffer.from(bytes).toString("base64url");
const decode = (text) => Buffer.from(text, "base64url");

function createSigner(name, algorithms, type, options = {}) {
  const pair = generateKeyPairSync(type, { ...options, ...AS_JWK });
  return { name, algorithms, jwk: pair.publicKey, key: createPrivateKey({ key: pair.privateKey, format: "jwk" }) };
}

const createSigners = () => [
  createSigner("RSA 2048", RSA, "rsa", { modulusLength: 2048 }),
  createSigner("RSA 2056", RSA, "rsa", { modulusLength: 2056 }),
  createSigner("RSA 2040", RSA, "rsa", { modulusLength: 2040 }),
  createSigner("RSA with e = 3", RSA, "rsa", { modulusLength: 2048, publicExponent: 3 }),
  createSigner("P-256", ["ES256"], "ec", { namedCurve: "P-256" }),
  createSigner("P-384", ["ES384"], "ec", { namedCurve: "P-384" }),
  createSigner("P-521", ["ES512"], "ec", { namedCurve: "P-521" }),
  createSigner("Ed25519", ["EdDSA", "Ed25519"], "ed25519"),
  { name: "secret", algorithms: HMAC },
];

function signAs({ jwk, key }, alg, input, options) {
  const bits = /(256|384|512)$/.exec(alg)?.[0] ?? "256";
  if (!jwk) return createHmac(`sha${bits}`, SECRET).update(input).digest();
  if (jwk.kty === "OKP") return sign(null, Buffer.from(input), key);
  const pss = jwk.kty === "RSA" && alg.startsWith("PS");
  const padding = pss ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: options.saltLength ?? bits / 8 } : {};
  return sign(`sha${bits}`, Buffer.from(input), { key, dsaEncoding: options.dsaEncoding ?? "ieee-p1363", ...padding });
}

const onBytes = (change) => (text, at) => encode(change(decode(text), at));
const flipBit = onBytes((bytes, at) => bytes.map((byte, index) => (index === at % bytes.length ? byte ^ 1 : byte)));
const zeroFirst = onBytes((bytes) => [0, ...bytes]);
const dropFirst = onBytes((bytes) => bytes.subarray(1));
const pad = (text) => text.padEnd(Math.ceil(text.length / 4) * 4, "=");

/** Other spellings of a segment, or of a member of a key. */
const SPELLINGS = {
  padded: pad,
  "wrongly padded": (text) => `${text}=`,
  "one more character": (text) => `${text}A`,
  "a character left over": (text) => text.padEnd(Math.ceil(text.length / 4) * 4 + 1, "A"),
  "unused bits set": (text) => text.slice(0, -1) + ALPHABET[ALPHABET.indexOf(text.at(-1)) | 1],
  "plain base64": (text) => decode(text).toString("base64"),
  "with a space": (text) => `${text.slice(0, 4)} ${text.slice(4)}`,
};

function negateS(bytes) {
  if (bytes.length !== 64) return bytes;
  const s = BigInt(`0x${bytes.toString("hex", 32)}`) % P256_ORDER;
  return [...bytes.subarray(0, 32), ...Buffer.from((P256_ORDER - s).toString(16).padStart(64, "0"), "hex")];
}

const SIGNATURES = {
  ...SPELLINGS,
  flipBit,
  zeroFirst,
  dropFirst,
  empty: () => "",
  half: onBytes((bytes) => bytes.subarray(0, bytes.length / 2)),
  zeroLast: onBytes((bytes) => [...bytes, 0]),
  zeros: onBytes((bytes) => bytes.fill(0)),
  ones: onBytes((bytes) => bytes.fill(255)),
  negateS: onBytes(negateS),
};

const onMaterial = (change) => (jwk, at) => {
  const member = jwk.n ? "n" : "x";
  return { ...jwk, [member]: change(jwk[member], at) };
};
const withMembers = (members) => (jwk) => ({ ...jwk, ...members });

const KEYS = {
  ...Object.fromEntries(
    Object.entries({ ...SPELLINGS, flipBit, zeroFirst, dropFirst, number: () => 7, list: (text) => [text] }).map(
      ([name, change]) => [name, onMaterial(change)],
    ),
  ),
  ...Object.fromEntries(
    [
      { use: "sig" },
      { use: "enc" },
      { key_ops: ["verify"] },
      { key_ops: ["sign"] },
      { key_ops: [] },
      { key_ops: "verify" },
      { alg: "RS256" },
      { alg: "PS256" },
      { alg: "ES256" },
      { alg: "RSA-OAEP" },
      { crv: "secp256k1" },
      { crv: "X25519" },
      { kty: "EC P-256", crv: undefined },
      { e: "AAEAAQ" },
      { e: "AQ" },
      { y: undefined },
    ].map((members) => [JSON.stringify(members), withMembers(members)]),
  ),
};

const HEADERS = [
  { crit: ["b64"], b64: true },
  { crit: ["b64"], b64: false },
  { crit: ["b64"] },
  { crit: ["exp"], exp: 1 },
  { crit: [] },
  { crit: null },
  { b64: false },
  { b64: "no" },
  { kid: 7 },
];

/** The key's own `use`, `key_ops` and `alg` are jose's to judge here. An RSA key has no curve, so one that names any is refused. */
async function judgeByJose(text, jwk, alg) {
  try {
    if (!jwk) return Boolean(await compactVerify(text, new Uint8Array(SECRET)));
    if (jwk.kty === "RSA" && jwk.crv) return false;
    await importJWK({ ...jwk }, alg);
    return Boolean(await compactVerify(text, { ...jwk }));
  } catch {
    return false;
  }
}

const seldom = (values) => fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, fc.constantFrom(...values));

/** How many tokens each way accepted and refused, and the cases in which ours and jose's answers differ. */
export async function compareWithJose(numRuns, seed) {
  const signers = createSigners();
  const cases = fc.record({
    signer: fc.constantFrom(...signers.map(({ name }) => name)),
    at: fc.nat(1000),
    sub: fc.string({ unit: "binary", maxLength: 8 }),
    otherAlg: seldom(ALGORITHMS),
    header: seldom(HEADERS),
    headerSpelling: seldom(Object.keys(SPELLINGS)),
    payloadSpelling: seldom(Object.keys(SPELLINGS)),
    signing: seldom([{ dsaEncoding: "der" }, { saltLength: 0 }, { saltLength: 20 }, { saltLength: 100 }]),
    signature: seldom(Object.keys(SIGNATURES)),
    key: seldom(Object.keys(KEYS)),
  });
  const counts = {};
  const differences = [];
  for (const each of fc.sample(cases, { numRuns, seed })) {
    const signer = signers.find(({ name }) => name === each.signer);
    const alg = each.otherAlg ?? signer.algorithms[each.at % signer.algorithms.length];
    const spell = (json, spelling, spaces) => {
      const text = encode(JSON.stringify(json) + " ".repeat(spaces));
      return SPELLINGS[spelling]?.(text) ?? text;
    };
    const header = spell({ alg, ...each.header }, each.headerSpelling, each.at % 3);
    const input = `${header}.${spell({ sub: each.sub }, each.payloadSpelling, 0)}`;
    const signature = encode(signAs(signer, alg, input, each.signing ?? {}));
    const text = `${input}.${SIGNATURES[each.signature]?.(signature, each.at) ?? signature}`;
    // What is no JWT never reaches a key.
    const jwt = decodeJwt(text) ?? decodeJwt(text, true);
    if (!jwt) continue;
    const jwk = signer.jwk && (KEYS[each.key]?.(signer.jwk, each.at) ?? signer.jwk);
    const key = jwk ? publicKey(jwk) : secretKey(SECRET, HMAC);
    const answer = key?.algorithms.includes(alg) ? key.verifies(jwt) : undefined;
    const ours = (await answer) ?? false;
    if (ours !== (await judgeByJose(text, jwk, alg))) differences.push({ ...each, alg, ours });
    if (answer === undefined) continue;
    const label = `${signer.name}: ${ours ? "accepted" : "refused"} ${answer === ours ? "directly" : "by jose"}`;
    counts[label] = (counts[label] ?? 0) + 1;
  }
  return { counts, differences };
}
