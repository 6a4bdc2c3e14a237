import { execFile } from "node:child_process";
import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { createLocalJWKSet, decodeProtectedHeader, exportJWK, generateKeyPair, jwtVerify } from "jose";
import { createSts, fileKeyStore, memoryKeyStore } from "speaksfor/sts";

const issuer = "https://sts.example";
const alice = { subject: "alice", audience: "https://api.example" };
const kids = async (sts) => (await sts.jwks()).keys.map((key) => key.kid);
const signingKid = async (sts) => decodeProtectedHeader(await sts.identityToken(alice)).kid;

let folder;
let file;
let now;
const open = (options = {}) => createSts({ issuer, keyStore: fileKeyStore(file), clock: () => now, ...options });
const pass = (seconds) => {
  now += seconds * 1000;
};

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), "speaksfor-keys-"));
  file = join(folder, "keys.json");
  now = Date.now();
});
afterEach(() => rm(folder, { recursive: true }));

describe("the key file", () => {
  test.each(["ES256", "RS256", "PS256", "EdDSA"])("keeps a key for %s across a restart", async (algorithm) => {
    const token = await (await open({ algorithm })).identityToken(alice);
    const jwks = await (await open()).jwks();
    expect((await jwtVerify(token, createLocalJWKSet(jwks))).protectedHeader.alg).toBe(algorithm);
    for (const secret of ["d", "p", "q", "dp", "dq", "qi"]) expect(jwks.keys[0]).not.toHaveProperty(secret);
  });

  test("is for its owner alone, and leaves nothing beside it", async () => {
    await (await open()).rotate();
    expect((await stat(file)).mode & 0o777).toBe(0o600);
    expect(await readdir(folder)).toEqual(["keys.json"]);
  });

  test("is read and written in format version 1", async () => {
    const { privateKey } = await generateKeyPair("ES256", { extractable: true });
    const jwk = { ...(await exportJWK(privateKey)), kid: "first", alg: "ES256" };
    const first = { jwk, signsFrom: 1_700_000_000, maxLifetimeSeconds: 2_592_000 };
    await writeFile(file, JSON.stringify({ version: 1, keys: [first] }));
    const sts = await open();
    expect(await signingKid(sts)).toBe("first");
    await sts.rotate();
    const second = { jwk: expect.any(Object), signsFrom: Math.floor(now / 1000) + 900, maxLifetimeSeconds: 2_592_000 };
    expect(JSON.parse(await readFile(file, "utf8"))).toEqual({ version: 1, keys: [first, second] });
  });

  test("gives one key to all that start at once", async () => {
    const all = await Promise.all(Array.from({ length: 8 }, () => open()));
    expect(new Set(await Promise.all(all.map(signingKid))).size).toBe(1);
  });

  test("gives one key to processes that start at once", async () => {
    const script = `import { createSts, fileKeyStore } from "./packages/sts/src/index.ts";
      const sts = await createSts({ issuer: "${issuer}", keyStore: fileKeyStore(process.argv[1]) });
      console.log((await sts.jwks()).keys.map((key) => key.kid).join());`;
    const start = () =>
      promisify(execFile)(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script, file]);
    const printed = (await Promise.all([start(), start()])).map(({ stdout }) => stdout.trim());
    const [kid] = await kids(await open());
    expect(printed).toEqual([kid, kid]);
  });

  const broken = { jwk: { kty: "EC", kid: "k", alg: "ES256", d: "top-secret" }, signsFrom: 1, maxLifetimeSeconds: 1 };
  test.each([
    ["", /JSON/],
    ['{"d": top-secret', /JSON/],
    ['{"keys":[]}', /no format version/],
    ['{"version":2,"keys":[]}', /version 2/],
    ['{"version":1,"keys":[]}', /damaged/],
    [JSON.stringify({ version: 1, keys: [broken] }), /damaged/],
  ])("is left as it is when it holds %j", async (text, why) => {
    await writeFile(file, text);
    const error = await open().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "incompatible_store", message: expect.stringMatching(why) });
    expect(`${error.message} ${error.cause}`).not.toContain("top-secret");
    expect(await readFile(file, "utf8")).toBe(text);
  });

  test("is an error when it cannot be read", async () => {
    await mkdir(file);
    await expect(open()).rejects.toMatchObject({ code: "unavailable", message: expect.stringContaining("EISDIR") });
  });

  test("is not made anew when it goes missing, and signing resumes once it is back", async () => {
    const sts = await open();
    const [text, kid] = [await readFile(file), await signingKid(sts)];
    await rm(file);
    pass(11);
    await expect(sts.identityToken(alice)).rejects.toThrow("has lost its keys");
    await expect(sts.rotate()).rejects.toThrow("has lost its keys");
    await writeFile(file, text);
    expect(await signingKid(sts)).toBe(kid);
  });

  test("names a lock that was left behind, which stops rotation and not signing", async () => {
    await open();
    await writeFile(`${file}.lock`, "");
    const sts = await open();
    await expect(sts.rotate()).rejects.toThrow("keys.json.lock is in the way");
    expect(await kids(sts)).toEqual([await signingKid(sts)]);
  });
});

describe("rotation", () => {
  test("publishes the new key before it signs, and the old one until its last token has expired", async () => {
    const sts = await open({ maxLifetimeSeconds: 3600 });
    await sts.rotate();
    const [old, next] = await kids(sts);
    pass(899);
    expect(await signingKid(sts)).toBe(old);
    pass(1);
    expect(await signingKid(sts)).toBe(next);
    pass(3600 + 299);
    expect(await kids(sts)).toEqual([old, next]);
    pass(1);
    expect(await kids(sts)).toEqual([next]);
    await sts.rotate();
    expect(await readFile(file, "utf8")).not.toContain(old);
  });

  test("goes by the longest lifetime that any process had", async () => {
    await open({ maxLifetimeSeconds: 60 });
    await open({ maxLifetimeSeconds: 86_400 });
    const sts = await open({ maxLifetimeSeconds: 60 });
    await sts.rotate({ afterSeconds: 0 });
    pass(86_400);
    expect(await kids(sts)).toHaveLength(2);
  });

  test("happens once when every process asks, and reaches those that did not", async () => {
    const [a, b, idle] = [await open(), await open(), await open()];
    await Promise.all([a.rotate(), b.rotate()]);
    pass(10);
    expect(await kids(a)).toHaveLength(2);
    expect([await kids(b), await kids(idle)]).toEqual([await kids(a), await kids(a)]);
  });

  test("withdraws compromised keys at once", async () => {
    const sts = await createSts({ issuer, keyStore: memoryKeyStore() });
    await sts.rotate();
    const before = await kids(sts);
    await sts.rotate({ compromised: true });
    expect(await kids(sts)).toEqual([await signingKid(sts)]);
    expect(before).not.toContain(await signingKid(sts));
  });

  test.each([
    [{ compromized: true }, 'did you mean "compromised"'],
    [{ compromised: "no" }, "true or false"],
    [{ compromised: true, afterSeconds: 5 }, "cannot wait"],
    [{ afterSeconds: -1 }, "afterSeconds"],
  ])("refuses %j", async (options, message) => {
    await expect((await open()).rotate(options)).rejects.toThrow(message);
  });
});
