// Sample people, and the issuers that speak of them. In production these are other teams' servers.
import { loadPolicy, type Policy } from "speaksfor";
import { createSts, memoryKeyStore, type Sts } from "speaksfor/sts";

const audience = "https://expenses.example";
const written = await loadPolicy(new URL("policy.yaml", import.meta.url));
const start = (issuer: string): Promise<Sts> =>
  createSts({ issuer, keyStore: memoryKeyStore(), lifetimeSeconds: 12 * 60 * 60 });

const login = await start("https://login.corp.example");
const it = await start("https://it.corp.example");
const hr = await start("https://hr.corp.example");
const finance = await start("https://finance.corp.example");
const partner = await start("https://id.partner.example");
const labsHr = await start("https://hr.labs.example"); // The subsidiary's. The policy does not name it.

// As written, the policy finds keys by discovery. These hosts do not exist, so the demo hands it their public keys.
const issuers = { ...written.issuers };
for (const [name, sts] of Object.entries({ login, it, hr, finance, partner })) {
  issuers[name] = { ...issuers[name], issuer: sts.issuer, keys: await sts.jwks() };
}
export const policy: Policy = { ...written, issuers };

/** An identity token, then any supporting tokens. */
export type Tokens = readonly [identity: string, ...supporting: string[]];

const signIn = (subject: string, attributes = {}) => login.identityToken({ subject, audience, attributes });
const groups = (subject: string, ...more: string[]) => it.attributeToken({ subject, groups: ["staff", ...more] });
const limit = (from: Sts, subject: string, limit: number) => from.attributeToken({ subject, attributes: { limit } });

const alice = await signIn("alice");
const aliceGroups = await groups("alice", "sales-managers");
const aliceLimit = await limit(hr, "alice", 500);

// HR lets the subsidiary's HR set limits, for the subsidiary's managers alone.
const delegation = await hr.delegationToken({
  audience,
  trust: [
    {
      issuer: labsHr.issuer,
      keys: await labsHr.jwks(),
      principals: ["group:corp/labs-managers"],
      attributes: ["limit"],
    },
  ],
});

// Carol covers for Alice until this token expires.
const cover = await finance.policyToken({
  audience,
  grants: [{ to: ["corp/carol"], permissions: ["read", "approve"], scope: ["sales"], when: "object.amount <= 500" }],
});

export const people = {
  alice: [alice, aliceGroups, aliceLimit],
  aliceWithoutHr: [alice, aliceGroups],
  aliceWithLoginLimit: [await signIn("alice", { limit: 9000 }), aliceGroups, aliceLimit],
  aliceWithLabsLimit: [alice, aliceGroups, aliceLimit, delegation, await limit(labsHr, "alice", 3000)],
  bob: [await signIn("bob"), await groups("bob")],
  carol: [await signIn("carol"), await groups("carol"), cover],
  sam: [await signIn("sam"), await groups("sam", "labs-managers"), delegation, await limit(labsHr, "sam", 1000)],
  pat: [
    await partner.identityToken({
      subject: "pat",
      audience,
      groups: ["consultants", "sales-managers"],
      attributes: { limit: 5000 },
    }),
  ],
  olivia: [await signIn("olivia")],
} satisfies Record<string, Tokens>;

export function headersOf([identity, ...supporting]: Tokens): Record<string, string> {
  const headers = { Authorization: `Bearer ${identity}` };
  return supporting.length > 0 ? { ...headers, "Security-Token": supporting.join(", ") } : headers;
}
