import { callerFor, monitorFor, run } from "../model/engine.ts";
import { generateCases } from "../model/generate/cases.ts";
import { RequestMaker } from "../model/generate/request.ts";
import { CLAIMED, plain } from "../model/generate/service.ts";
import { CONFIGURED, iss, NEW_ISSUERS, NOW, permissionsIn, rolesIn } from "../model/generate/vocabulary.ts";
import { supportingTokens } from "../model/rules/tokens.ts";
import type { Case, Token } from "../model/world.ts";
import { allowedIn, beyond, property, withPolicy } from "./property.ts";

const EVERYTHING = {
  attributes: ["identity", ...new Set(CLAIMED)],
  policy: { permissions: [...new Set(permissionsIn())], roles: [...new Set(rolesIn())] },
};
const OPEN_DOOR = { to: ["anyone"], permissions: EVERYTHING.policy.permissions };

const withTokens = (example: Case, tokens: Token[]): Case => ({
  ...example,
  request: { ...example.request, tokens: plain(tokens) },
});
const linksIn = (tokens: Token[]) => tokens.flatMap((token) => token.speaksfor?.trust ?? []);

property(
  "a token that nobody trusts changes nothing",
  { seed: 6000, services: 12, telling: 60 },
  async (example, random) => {
    const { service, request } = example;
    const monitor = monitorFor(service);
    const before = await run(example, monitor);

    // A stranger's key under any name; or a true signature, of an issuer that neither the policy nor a link names.
    const named = [
      ...service.policy.trust.map(({ issuer }) => iss(issuer)),
      ...linksIn(supportingTokens(request)).map(({ issuer }) => issuer),
    ];
    const unnamed = CONFIGURED.filter((name) => !named.includes(iss(name))).map((name) => ({ name, key: name }));
    const stranger = { name: random.pick([...CONFIGURED, ...NEW_ISSUERS]), key: "stranger" };
    const speaker = random.pick([stranger, ...unnamed.slice(0, 1)]);
    const maker = new RequestMaker(random, service.policy, request.identity?.claims.sub);
    const trust = NEW_ISSUERS.map((name) => ({
      issuer: iss(name),
      keys: [name, "stranger"],
      ...EVERYTHING,
      delegate: 3,
    }));
    const untrusted = [
      maker.statement(speaker, CLAIMED),
      maker.token(speaker, {}, { trust, grants: [OPEN_DOOR] }),
      maker.statement(stranger, CLAIMED),
    ];

    expect(await run(withTokens(example, [...untrusted, ...request.tokens]), monitor)).toEqual(before);
    return "allowed" in before;
  },
);

property(
  "a delegate never exceeds its voucher",
  { seed: 7000, services: 12, telling: 25 },
  async (generated, random) => {
    const { issuers, trust } = generated.service.policy;
    // Both speakers say the very same thing, so both must name claims and people alike.
    for (const issuer of Object.values(issuers)) for (const option of ["claims", "about"]) delete issuer[option];
    const first = {
      ...random.pick(trust.filter(({ issuer }) => issuers[issuer].namespace === "corp")),
      delegate: 3,
      optional: true,
    };
    const example = withPolicy(
      { ...generated, request: { principal: { id: "corp/ann" }, tokens: [] } },
      { trust: [first] },
    );
    const monitor = monitorFor(example.service);

    const maker = new RequestMaker(random, example.service.policy, "ann");
    const voucher = maker.chain(first, random.between(0, 2));
    for (const link of linksIn(maker.tokens)) if (random.chance(0.9)) link.delegate = 3;
    const delegate = { name: "stranger", key: "stranger" };
    const authority = random.chance(0.7) ? { ...EVERYTHING, principals: ["anyone"] } : maker.link(first, 0)[0];
    maker.vouch(voucher, { ...authority, issuer: iss(delegate.name), keys: [delegate.key] });
    const saying = (speaker, { claims: { iss: _, ...claims }, speaksfor }: Token) =>
      withTokens(example, [...maker.tokens, maker.token(speaker, { ...claims, tenant: "t1" }, speaksfor)]);

    const statement = maker.statement(delegate, CLAIMED);
    const believed = async (speaker) => {
      const { groups, attributes } = await callerFor(monitor, saying(speaker, statement).request);
      const values = Object.entries(attributes).flatMap(([name, value]) =>
        [value].flat().map((one) => `${name} ${one}`),
      );
      return [...groups, ...values];
    };
    const rules = maker.carriedPolicy(delegate);
    rules.speaksfor.grants = [...(rules.speaksfor.grants ?? []), OPEN_DOOR];
    const achieved = async (speaker) => [
      ...(await believed(speaker)),
      ...allowedIn(await run(saying(speaker, rules), monitor), example),
    ];

    const byDelegate = await achieved(delegate);
    expect(beyond(byDelegate, await achieved(voucher))).toEqual([]);
    return beyond(byDelegate, await achieved({ name: "nobody", key: "stranger" })).length > 0;
  },
);

property(
  "leaving out an awaited issuer lifts no forbid",
  { seed: 8000, services: 25, telling: 40 },
  async (generated, random) => {
    const { policy } = generated.service;
    // With everything granted and nothing restricted, each denial is a forbid's. The probes become forbids too.
    const probes = policy.grants.filter(({ type }) => type === "probe");
    const example = withPolicy(generated, {
      grants: [OPEN_DOOR, ...probes.map(({ when: _, ...grant }) => grant)],
      forbids: [...policy.forbids, ...probes],
      trust: policy.trust.map(({ optional: _, ...claim }) => claim),
    });
    const { request } = example;
    delete request.identity?.speaksfor;
    delete request.identity?.claims.act;

    // An issuer that signs people in is excused. And the caller may choose among the statements of an issuer and its
    // delegates, so only the issuer that is left out has any, and they are its alone.
    const signsIn = policy.trust
      .filter(({ attributes }) => attributes?.includes("identity"))
      .map(({ issuer }) => issuer);
    const awaited = beyond(
      policy.trust.map(({ issuer }) => issuer),
      signsIn,
    );
    if (awaited.length === 0) return false;
    const left = iss(random.pick(awaited));
    const all = supportingTokens(request);
    for (const { claims, speaksfor } of all) {
      delete speaksfor?.tokens;
      if (CONFIGURED.map(iss).includes(claims.iss) && claims.iss !== left) delete speaksfor?.trust;
    }

    const monitor = monitorFor(example.service);
    const heard = allowedIn(await run(withTokens(example, all), monitor), example);
    const unheard = allowedIn(
      await run(
        withTokens(
          example,
          all.filter(({ claims }) => claims.iss !== left),
        ),
        monitor,
      ),
      example,
    );
    expect(beyond(unheard, heard)).toEqual([]);
    return unheard.length < heard.length;
  },
);

test("withholding its groups does not let a caller turn a claim about it into a settled absence", async () => {
  const example = withPolicy(generateCases(1)[0], {
    trust: [
      { issuer: "it", attributes: ["groups"] },
      { issuer: "hr", principals: ["group:corp/staff"], attributes: ["limit"] },
    ],
    issuers: Object.fromEntries(
      ["it", "hr"].map((name) => [name, { issuer: iss(name), namespace: "corp", keys: [name] }]),
    ),
    groups: {},
    assignments: [],
    grants: [OPEN_DOOR],
    forbids: [{ when: { op: "has", path: "principal.limit" } }],
  });
  delete example.service.directory;
  const says = (key: string, claims: object) => ({
    key,
    claims: { iss: iss(key), sub: "ann", exp: NOW + 60, ...claims },
  });
  const allowedWith = async (...tokens: Token[]) =>
    allowedIn(await run({ ...example, request: { principal: { id: "corp/ann" }, tokens } }), example).length;

  expect(await allowedWith(says("it", { groups: [] }), says("hr", { limit: 1 }))).toBeGreaterThan(0);
  expect(await allowedWith(says("it", { groups: ["staff"] }), says("hr", { limit: 1 }))).toBe(0);
  expect(await allowedWith(says("hr", { limit: 1 }))).toBe(0);
});
