import { credentialsOf } from "../model/encode.ts";
import { answers, callerFor, monitorFor, run } from "../model/engine.ts";
import { RequestMaker } from "../model/generate/request.ts";
import { plain } from "../model/generate/service.ts";
import { NOW } from "../model/generate/vocabulary.ts";
import { supportingTokens } from "../model/rules/tokens.ts";
import { allowedIn, beyond, property } from "./property.ts";

property("deny by default", { seed: 1000, services: 10, telling: 50 }, async (example) => {
  const { policy, directory = {} } = example.service;
  // Tokens still carry rules, but nobody has the authority to.
  for (const claim of policy.trust) claim.policy &&= { permissions: ["read"], scope: ["nowhere"] };
  for (const holder of [policy, ...Object.values(directory)]) Object.assign(holder, { assignments: [], grants: [] });
  const outcome = await run(example);
  expect(allowedIn(outcome, example)).toEqual([]);
  return "allowed" in outcome;
});

property("order and repeats do not matter", { seed: 2000, services: 10, telling: 40 }, async (example, random) => {
  const before = await run(example);
  const { service, request } = example;
  const stir = (list) => random.shuffled([...list, ...list.filter(() => random.chance(0.3))]);

  const tokens = supportingTokens(request);
  for (const { speaksfor = {} } of [request.identity ?? {}, ...tokens]) {
    delete speaksfor.tokens;
    for (const key of ["trust", "assignments", "grants", "restrict"]) speaksfor[key] &&= stir(speaksfor[key]);
  }
  request.tokens = stir(tokens);
  if (request.identity && tokens.length > 0 && random.chance(0.5)) {
    request.identity.speaksfor = { ...request.identity.speaksfor, tokens: request.tokens.splice(0, 3) };
  }
  for (const key of ["trust", "assignments", "grants", "forbids"]) service.policy[key] = stir(service.policy[key]);

  expect(await run(example)).toEqual(before);
  return tokens.length > 1 && allowedIn(before, example).length > 0;
});

property("a restriction never widens", { seed: 3000, services: 12, telling: 30 }, async (example, random) => {
  const { identity } = example.request;
  // An empty `restrict` makes a token invalid, and adding a set would mend it.
  if (!identity || identity.speaksfor?.restrict?.length === 0) return false;
  const monitor = monitorFor(example.service);
  const before = allowedIn(await run(example, monitor), example);

  const sets = plain(new RequestMaker(random, example.service.policy).restriction());
  if (!identity.claims.act && random.chance(0.3)) identity.claims.act = { sub: random.pick(["bot", "bob", "ann"]) };
  else identity.speaksfor = { ...identity.speaksfor, restrict: [...(identity.speaksfor?.restrict ?? []), ...sets] };

  const after = allowedIn(await run(example, monitor), example);
  expect(beyond(after, before)).toEqual([]);
  return after.length > 0 && after.length < before.length;
});

property("cached equals uncached", { seed: 4000, services: 5, telling: 10 }, async (example, random, others) => {
  const { service, request, questions } = example;
  for (const token of request.tokens) if (random.chance(0.15)) token.claims.nbf = NOW + 50;
  let now = NOW;
  const clock = () => now * 1000;
  const monitors = [monitorFor(service, { clock }), monitorFor(service, { clock, cacheSize: 0 })];
  const view = (monitor, credentials) =>
    monitor.caller(credentials).then(
      (caller) => [
        caller.id,
        caller.groups.toSorted(),
        caller.attributes,
        caller.expiresAt,
        answers(caller, questions),
      ],
      (error) => error.code ?? Promise.reject(error),
    );

  // Requests that share tokens, and so might be mistaken for each other.
  const whole = credentialsOf(request);
  const { identity, principal } = credentialsOf(random.pick(others).request);
  const variants = [
    { ...whole, tokens: whole.tokens.slice(1) },
    { ...whole, identity, principal },
  ];
  const seen = new Set();
  // Each side of the times at which tokens begin and end, with the five seconds of tolerance.
  for (const seconds of [0, 44, 46, 64, 66, 120, 606]) {
    now = NOW + seconds;
    for (const credentials of [whole, ...(random.chance(0.4) ? [random.pick(variants)] : [])]) {
      const [cached, uncached] = await Promise.all(monitors.map((monitor) => view(monitor, credentials)));
      expect(cached).toEqual(uncached);
      if (credentials === whole) seen.add(JSON.stringify(cached));
    }
  }
  return seen.size > 2;
});

property(
  "explain agrees with can",
  { seed: 5000, services: 12, telling: 50 },
  async ({ service, request, questions }) => {
    const caller = await callerFor(monitorFor(service), request);
    if (typeof caller === "string") return false;
    const allowed = answers(caller, questions);
    const explanations = questions.map((one) =>
      caller.explain(`${one.type}.${one.operation}`, one.object, one.request),
    );

    expect(explanations.map((explanation) => explanation.allowed)).toEqual(allowed);
    expect(explanations.map(({ reason }) => reason === "granted")).toEqual(allowed);
    // The reasons that it gives add up to its verdict.
    const passes = ({ grantedBy, forbiddenBy, restrictions }) =>
      grantedBy !== undefined && forbiddenBy === undefined && restrictions.every((set) => set.allowedBy !== undefined);
    expect(explanations.map(({ permissions }) => permissions.every(passes))).toEqual(allowed);
    expect(answers(caller, questions)).toEqual(allowed);
    return allowed.includes(true) && allowed.includes(false);
  },
);
