// Tokens with true signatures of trusted issuers, so that all of their content is read.
import fc from "fast-check";
import { createMonitor } from "speaksfor";
import { keySet, signText } from "../model/encode.ts";
import { iss } from "../model/generate/vocabulary.ts";
import {
  codeOf,
  DOC,
  damaged,
  exercise,
  expectNoToken,
  junk,
  PATIENCE,
  POLICY,
  pathsIn,
  payloadOf,
  replaced,
  runs,
  says,
  Tally,
} from "./support.ts";

const monitor = createMonitor({ policy: POLICY });
const ann = says("login");
const fromDelegate = says("east", { limit: 100, speaksfor: { grants: [{ to: ["anyone"], permissions: ["write"] }] } });

const CARRIED = {
  trust: [
    {
      issuer: iss("east"),
      keys: keySet("east"),
      principals: ["corp/a*"],
      attributes: ["limit"],
      values: { limit: "value < 500" },
      policy: { types: ["doc"], scope: ["acme"], permissions: ["write"], roles: ["viewer"] },
      delegate: 1,
    },
  ],
  assignments: [{ to: ["corp/ann"], role: "viewer", type: "doc", scope: ["acme"], when: "object.amount > 1" }],
  grants: [{ to: ["role:viewer"], permissions: ["write"], type: "doc", object: "d" }],
  tokens: [fromDelegate],
};
const RESTRICTED = {
  restrict: [
    ["corp/bot", "group:corp/staff"],
    [
      { role: "viewer", scope: ["acme"] },
      { permissions: ["read"], type: "doc", object: "d" },
    ],
  ],
  tokens: [says("hr", { limit: 100 })],
};
const SUPPORTING = payloadOf("hr", { limit: 100, groups: ["staff"], regions: ["eu"], hired: 5, speaksfor: CARRIED });
const IDENTITY = payloadOf("login", {
  ...{ realm: { groups: ["staff"] }, scope: "a b", act: { sub: "bot" }, nbf: 1, iat: 1, jti: "j", _claim_names: {} },
  speaksfor: RESTRICTED,
});

async function present(credentials, codes: string[]): Promise<string> {
  const tokens = [credentials.identity, ...(credentials.tokens ?? []), fromDelegate, ...RESTRICTED.tokens];
  const work = async () => {
    const caller = await monitor.caller(credentials);
    expectNoToken(exercise(caller), tokens);
    // No issuer has the authority to grant this, whatever its token holds.
    expect(caller.can("doc.erase", DOC)).toBe(false);
  };
  return codeOf(work, codes, tokens);
}

/** C5: a supporting token is dropped. Only a limit refuses the request. */
const asSupport = (token: string) => present({ identity: ann, tokens: [token] }, ["invalid_request"]);
const asIdentity = (token: string) => present({ identity: token }, ["invalid_request", "invalid_token"]);

test("the undamaged tokens are valid", async () => {
  const caller = await monitor.caller({
    identity: signText("login", JSON.stringify(IDENTITY)),
    tokens: [signText("hr", JSON.stringify(SUPPORTING))],
  });
  const { tokens, claims } = caller.explain("doc.read", DOC);
  expect(tokens.map(({ status }) => status)).toEqual(["valid", "valid", "valid", "valid"]);
  expect(claims.filter(({ status }) => status !== "kept")).toEqual([]);
});

test(
  "a damaged `speaksfor` claim in a supporting token",
  async () => {
    const tally = new Tally();
    const check = async (speaksfor) => {
      const token = says("hr", { speaksfor });
      if ((await asSupport(token)) !== "ok") return;
      tally.add((await monitor.caller({ identity: ann, tokens: [token] })).can("doc.write", DOC));
    };
    await fc.assert(
      fc.asyncProperty(fc.oneof({ arbitrary: damaged(CARRIED), weight: 8 }, { arbitrary: junk, weight: 1 }), check),
      runs(400),
    );
    tally.expectOften(true, false);
  },
  PATIENCE,
);

test(
  "a damaged `speaksfor` claim in an identity token",
  async () => {
    const tally = new Tally();
    const check = async (speaksfor) => tally.add(await asIdentity(says("login", { speaksfor })));
    await fc.assert(fc.asyncProperty(damaged(RESTRICTED), check), runs(300));
    tally.expectOften("ok", "invalid_token");
  },
  PATIENCE,
);

test(
  "damage anywhere in a header or a payload",
  async () => {
    const tally = new Tally();
    const header = fc.option(damaged({ alg: "EdDSA", typ: "JWT", cty: "x" }), { freq: 2, nil: {} });
    const check = async (identity, supporting, more) => {
      tally.add(await asIdentity(signText("login", JSON.stringify(identity), more)));
      await asSupport(signText("hr", JSON.stringify(supporting), more));
    };
    const flat = (payload) => damaged({ ...payload, speaksfor: {} });
    await fc.assert(fc.asyncProperty(flat(IDENTITY), flat(SUPPORTING), header, check), runs(250));
    tally.expectOften("ok", "invalid_token");
  },
  PATIENCE,
);

describe.each([
  ["lists", `${"[".repeat(11_000)}${"]".repeat(11_000)}`],
  ["objects", `${'{"a":'.repeat(3600)}1${"}".repeat(3600)}`],
])("%s nested as deeply as a token's size allows", (_, nest) => {
  const nestedAt = (payload, path) => JSON.stringify(replaced(payload, path, "HERE")).replace('"HERE"', nest);

  test("at each place in a supporting token", async () => {
    for (const path of pathsIn(SUPPORTING)) {
      const outcome = await asSupport(signText("hr", nestedAt(SUPPORTING, path))).catch((error) => `${error.stack}`);
      expect([path, outcome]).toEqual([path, expect.stringMatching(/^(ok|invalid_request)$/)]);
    }
  });

  test("at each place in an identity token", async () => {
    for (const path of pathsIn(IDENTITY)) {
      const outcome = await asIdentity(signText("login", nestedAt(IDENTITY, path))).catch((error) => `${error.stack}`);
      expect([path, outcome]).toEqual([path, expect.stringMatching(/^(ok|invalid_token|invalid_request)$/)]);
    }
  });
});

test("tokens nested in tokens count toward the limit at any depth", async () => {
  const wrap = (depth: number) => says("hr", { speaksfor: depth ? { tokens: [wrap(depth - 1)] } : undefined });
  const small = createMonitor({ policy: POLICY, limits: { tokens: 8 } });
  expect((await small.caller({ identity: ann, tokens: [wrap(6)] })).id).toBe("corp/ann");
  await expect(small.caller({ identity: ann, tokens: [wrap(7)] })).rejects.toMatchObject({ code: "invalid_request" });
});
