import { createTestIssuer } from "speaksfor/testing";
import { latestFrameworks } from "../support/frameworks.ts";
import { createWorld, serve } from "./app.ts";

const { policy, clock, login, hr, east } = await createWorld();
const times = (count: number, make) => Array.from({ length: count }, (_, index) => make(index));
const all = (count: number, make) => Promise.all(times(count, make));
const spareKeys = (await all(8, () => createTestIssuer({ issuer: east.issuer }))).map(({ keys }) => keys.keys[0]);

const ann = (claims = {}) => login.sign({ sub: "ann", ...claims });
const STAFF = { sub: "ann", groups: ["staff"] };
const LINK = { ...east.policy, attributes: ["groups"] };
const READ = { to: ["corp/ann"], permissions: ["read"] };
const MAY_READ = { permissions: ["read"] };

const withKeys = (count: number) => ({
  ...LINK,
  keys: { keys: [...spareKeys.slice(0, count - 1), ...east.keys.keys] },
});
const viaLinks = async (...tokens: object[][]) => [
  await ann(),
  [...(await Promise.all(tokens.map((trust) => hr.sign({ speaksfor: { trust } })))), await east.sign(STAFF)],
];

/** A token of just that length. Base64 skips some lengths, so the header is padded too. */
async function ofLength(bytes: number, sign): Promise<string> {
  for (const header of [{ p: "" }, { p: "x" }, { p: "xx" }]) {
    const room = bytes - (await sign({ ...STAFF, pad: "" }, { header })).length;
    for (const extra of [-1, 0, 1]) {
      const token = await sign({ ...STAFF, pad: "x".repeat(Math.floor(room * 0.75) + extra) }, { header });
      if (token.length === bytes) return token;
    }
  }
  throw new Error(`No token is ${bytes} bytes long`);
}

/** Its option, its default, and a request of any size that is allowed but for the limit. What allows it comes last. */
const LIMITS = [
  ["tokens", "tokens", 16, async (n) => [await ann(), [...(await all(n - 2, () => hr.sign())), await hr.sign(STAFF)]]],
  [
    "tokens, nested ones included",
    "tokens",
    16,
    async (n) => [await ann(), [await hr.sign({ speaksfor: { tokens: await all(n - 2, () => hr.sign(STAFF)) } })]],
  ],
  [
    "links",
    "links",
    64,
    (n) =>
      viaLinks(
        times(32, () => LINK),
        times(n - 32, () => LINK),
      ),
  ],
  [
    "rules",
    "rules",
    256,
    async (n) => [
      await ann(),
      [
        await hr.sign({ speaksfor: { assignments: times(128, () => ({ to: ["corp/bob"], role: "viewer" })) } }),
        await hr.sign({ speaksfor: { grants: times(n - 128, () => READ) } }),
      ],
    ],
  ],
  [
    "signature checks",
    "signatureChecks",
    64,
    // Seven tokens with no `kid` are each tried with eight keys. Each other token takes one check.
    async (n) => [
      await ann(),
      [
        await hr.sign({ speaksfor: { trust: [withKeys(8)] } }),
        ...(await all(n - 58, () => hr.sign())),
        ...(await all(7, () => east.sign(STAFF, { header: { kid: undefined } }))),
      ],
    ],
  ],
  ["bytes in an identity token", "tokenBytes", 32_768, async (n) => [await ofLength(n, login.sign)]],
  ["bytes in a supporting token", "tokenBytes", 32_768, async (n) => [await ann(), [await ofLength(n, hr.sign)]]],
  ["keys in a link", "keysPerLink", 8, (n) => viaLinks([withKeys(n)])],
  ["as a link's delegate", "delegate", 8, (delegate) => viaLinks([{ ...LINK, delegate }])],
  [
    "restriction sets",
    "restrictionSets",
    8,
    async (n) => [await ann({ ...STAFF, speaksfor: { restrict: times(n, () => [MAY_READ]) } })],
  ],
  [
    "restriction members",
    "restrictionMembers",
    128,
    async (n) => [
      await ann({ ...STAFF, speaksfor: { restrict: [[...times(n - 2, (i) => `corp/${i}`), MAY_READ], [MAY_READ]] } }),
    ],
  ],
  [
    "values in an identity token's claim",
    "valuesPerClaim",
    1024,
    async (n) => [await ann({ groups: [...times(n - 1, String), "staff"] })],
  ],
  [
    "values in a supporting token's claim",
    "valuesPerClaim",
    1024,
    async (n) => [await ann(), [await hr.sign({ sub: "ann", groups: [...times(n - 1, String), "staff"] })]],
  ],
].map(([what, option, limit, request]) => ({ what, option, limit, request }));

describe.each(latestFrameworks)("limits on $name", (framework) => {
  let app;
  beforeAll(async () => {
    app = await serve(framework, { policy, clock });
  });

  test.each(LIMITS)(
    "$limit $what pass, and one more is 400 unless the option is raised",
    async ({ option, limit, request }) => {
      expect(await app.status(...(await request(limit)))).toBe(200);

      const past = await request(limit + 1);
      const handled = app.handled.length;
      expect(await app.send(...past)).toMatchObject({
        status: 400,
        challenge: expect.stringContaining('error="invalid_request"'),
        body: { code: "invalid_request" },
      });
      expect(app.handled).toHaveLength(handled);

      const roomier = await serve(framework, { policy, clock, limits: { [option]: limit + 1 } });
      expect(await roomier.status(...past)).toBe(200);
    },
  );

  test("conditions that would run on too many values are 400, though each is within its own limit", async () => {
    // 1,000 characters, each run on 1,000 groups: sixteen such rules are just the default of 16,000,000.
    const when = `principal.groups.exists(g, g != 'group:corp/${"x".repeat(954)}')`;
    const identity = await ann({ groups: times(1000, String) });
    const rules = async (count: number) => [
      await hr.sign({ speaksfor: { grants: times(count, () => ({ ...READ, when })) } }),
    ];
    expect(when).toHaveLength(1000);
    expect(await app.status(identity, await rules(15))).toBe(200);
    expect(await app.status(identity, await rules(17))).toBe(400);
  });

  test("a token that is repeated counts once", async () => {
    const token = await hr.sign(STAFF);
    expect(
      await app.status(
        await ann(),
        times(100, () => token),
      ),
    ).toBe(200);
  });

  const carrying = async (...grants: object[]) => app.status(await ann(), [await hr.sign({ speaksfor: { grants } })]);
  const ofSize = (length: number) => `object.id != '${"x".repeat(length - 15)}'`;
  const ofDepth = (depth: number) => `${"true && (".repeat(depth - 1)}true${")".repeat(depth - 1)}`;

  test.each([
    ["1,024 characters", ofSize(1024), ofSize(1025)],
    ["a depth of 32", ofDepth(32), ofDepth(33)],
    ["no matches", "object.id.startsWith('d')", "object.id.matches('d')"],
    ["no map", "[1].exists(a, a == 1)", "[1].map(a, a) == [1]"],
    ["no nested comprehension", "[1].all(a, a == 1) && [1].all(b, b == 1)", "[1].all(a, [1].all(b, a == b))"],
  ])("a carried condition has %s, or else its rule alone is dropped", async (_, within, past) => {
    expect(await carrying({ ...READ, when: within })).toBe(200);
    expect(await carrying({ ...READ, when: past })).toBe(403);
    expect(await carrying({ ...READ, when: past }, READ)).toBe(200);
  });
});
