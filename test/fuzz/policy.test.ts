import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { createMonitor, loadPolicy } from "speaksfor";
import { stringify } from "yaml";
import {
  codeOf,
  damaged,
  exercise,
  junk,
  mistyped,
  PATIENCE,
  POLICY,
  pathsIn,
  replaced,
  runs,
  Tally,
} from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "speaksfor-fuzz-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** A policy that loads must also work, though damage may have renamed what is asked about. No token is presented, so no keys are fetched. */
async function use(policy: unknown): Promise<void> {
  const monitor = createMonitor({ policy });
  const work = async () => exercise(await monitor.caller({ principal: { id: "corp/ann" } }));
  await codeOf(work, ["unknown_operation", "invalid_object", "invalid_argument"]);
}

const asObject = (policy: unknown) => codeOf(() => use(policy), ["invalid_policy"]);

async function asFile(name: string, content: string | Uint8Array): Promise<string> {
  const file = join(folder, name);
  writeFileSync(file, content);
  let policy;
  const code = await codeOf(async () => {
    policy = await loadPolicy(file, { env: {} });
  }, ["invalid_policy"]);
  if (code === "ok") await use(policy);
  return code;
}

test("the undamaged policy is valid, in every form", async () => {
  expect(await asObject(POLICY)).toBe("ok");
  expect(await asFile("policy.yaml", stringify(POLICY))).toBe("ok");
  expect(await asFile("policy.json", JSON.stringify(POLICY))).toBe("ok");
});

test(
  "a damaged object",
  async () => {
    const tally = new Tally();
    const notJson = fc.oneof(
      fc.anything({
        maxDepth: 1,
        withBigInt: true,
        withDate: true,
        withMap: true,
        withSet: true,
        withSparseArray: true,
        withNullPrototype: true,
        withBoxedValues: true,
        withTypedArray: true,
      }),
      fc.constantFrom(Number.NaN, Symbol("s"), () => true, /x/, [undefined]),
    );
    const policies = fc.oneof(damaged(POLICY), damaged(POLICY), damaged(POLICY, notJson));
    await fc.assert(
      fc.asyncProperty(policies, async (policy) => tally.add(await asObject(policy))),
      runs(1000),
    );
    tally.expectOften("ok", "invalid_policy");
    expect(Object.keys(Object.prototype)).toEqual([]);
  },
  PATIENCE,
);

test(
  "something that is no policy at all",
  async () => {
    const check = async (policy) =>
      expect(await codeOf(() => use(policy), ["invalid_policy", "invalid_argument"])).not.toBe("ok");
    await fc.assert(fc.asyncProperty(junk, check), runs(100));
  },
  PATIENCE,
);

test("an object that contains itself, or is nested very deeply, at each place", async () => {
  const ring = { includes: [] };
  ring.includes.push(ring);
  const deep = JSON.parse(`${"[".repeat(20_000)}${"]".repeat(20_000)}`);
  for (const path of pathsIn(POLICY)) {
    for (const value of [ring, deep]) {
      const outcome = await asObject(replaced(POLICY, path, value)).catch((error) => `${error.stack}`);
      expect([path, outcome]).toEqual([path, expect.stringMatching(/^(ok|invalid_policy)$/)]);
    }
  }
});

const PIECES = [
  ..."{}[]:,-#&*!|>?%@`'\"\\\t\n\r\0 \u00a0\ufeff“",
  "",
  "\n---\n",
  "&a ",
  "*a",
  "<<: ",
  "!!binary ",
  "!!set ",
  "? ",
  "~",
  "${",
  "$" + "{X}",
  "1e999",
  "__proto__",
  "/*",
  "//",
];

test.each([
  ["policy.yaml", stringify(POLICY)],
  ["policy.json", JSON.stringify(POLICY, null, 1)],
])(
  "a mistyped %s",
  async (name, valid) => {
    const tally = new Tally();
    const texts = mistyped(fc.constant(valid), fc.constantFrom(...PIECES));
    await fc.assert(
      fc.asyncProperty(texts, async (text) => tally.add(await asFile(name, text))),
      runs(200),
    );
    tally.expectOften("invalid_policy");
  },
  PATIENCE,
);

test(
  "a file of any bytes",
  async () => {
    const check = async (name, bytes) => expect(await asFile(name, bytes)).toBe("invalid_policy");
    await fc.assert(
      fc.asyncProperty(fc.constantFrom("policy.yaml", "policy.json"), fc.uint8Array({ maxLength: 64 }), check),
      runs(150),
    );
  },
  PATIENCE,
);

const aliases = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}, *k${n}]`).join("\n");

test.each([
  ["aliases that multiply", "policy.yaml", `k0: &k0 [x]\n${aliases}`],
  ["an alias inside its own anchor", "policy.yaml", "version: 1\ntypes: &t { doc: *t }"],
  ["deep lists in YAML", "policy.yaml", `version: 1\ntypes: ${"[".repeat(10_000)}${"]".repeat(10_000)}`],
  ["deep blocks in YAML", "policy.yaml", `version: 1\ntypes:\n${"- ".repeat(10_000)}x`],
  ["deep objects in JSON", "policy.json", `${'{"types":'.repeat(10_000)}1${"}".repeat(10_000)}`],
])("%s", async (_, name, text) => {
  expect(await asFile(name, text)).toBe("invalid_policy");
});
