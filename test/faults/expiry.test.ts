import { latestFrameworks } from "../support/frameworks.ts";
import { createWorld, serve } from "./app.ts";

const MINUTE = { lifetimeSeconds: 60 };
/** The last moment at which a token of a minute counts, given the default tolerance of five seconds. */
const LAST_MOMENT = 65_000 - 1;
const READ = { to: ["corp/ann"], permissions: ["read"] };

describe.each(latestFrameworks)("what expires while cached, on $name", (framework) => {
  let world;
  beforeEach(async () => {
    world = await createWorld();
  });

  /** The statuses of one request: now, again from the cache, at the last moment, and a millisecond later. */
  async function around(lastMoment: number, identity: string, tokens: string[] = [], options = {}) {
    const { policy, clock } = world;
    const { status } = await serve(framework, { policy, clock, ...options });
    const statuses = [];
    for (const step of [0, 0, lastMoment, 1]) {
      clock.advance(step);
      statuses.push(await status(identity, tokens));
    }
    return statuses;
  }
  const ann = () => world.login.sign({ sub: "ann" });

  test("an identity token", async () => {
    const identity = await world.login.sign({ sub: "ann", groups: ["staff"] }, MINUTE);
    expect(await around(LAST_MOMENT, identity)).toEqual([200, 200, 200, 401]);
  });

  test("a supporting token", async () => {
    const token = await world.hr.sign({ sub: "ann", groups: ["staff"] }, MINUTE);
    expect(await around(LAST_MOMENT, await ann(), [token])).toEqual([200, 200, 200, 403]);
  });

  test("a token nested in one that lives on", async () => {
    const tokens = [await world.hr.sign({ sub: "ann", groups: ["staff"] }, MINUTE)];
    const identity = await world.login.sign({ sub: "ann", speaksfor: { tokens } });
    expect(await around(LAST_MOMENT, identity)).toEqual([200, 200, 200, 403]);
  });

  test("a link, while its delegate's token lives on", async () => {
    const link = await world.hr.sign(
      { speaksfor: { trust: [{ ...world.east.policy, attributes: ["groups"] }] } },
      MINUTE,
    );
    const token = await world.east.sign({ sub: "ann", groups: ["staff"] });
    expect(await around(LAST_MOMENT, await ann(), [token, link])).toEqual([200, 200, 200, 403]);
  });

  test("a carried grant", async () => {
    const token = await world.hr.sign({ speaksfor: { grants: [READ] } }, MINUTE);
    expect(await around(LAST_MOMENT, await ann(), [token])).toEqual([200, 200, 200, 403]);
  });

  test.each([
    ["grants", { permissions: ["read"] }],
    ["assignments", { role: "viewer" }],
  ])("one of the directory's %s", async (kind, rule) => {
    const expiresAt = new Date(world.clock() + 60_000);
    const directory = () => ({ [kind]: [{ ...rule, expiresAt }] });
    expect(await around(60_000 - 1, await ann(), [], { directory })).toEqual([200, 200, 200, 403]);
  });

  test("a token that the request does not need takes nothing with it", async () => {
    const identity = await world.login.sign({ sub: "ann", groups: ["staff"] });
    const token = await world.hr.sign({ sub: "ann", groups: ["other"] }, MINUTE);
    expect(await around(LAST_MOMENT, identity, [token])).toEqual([200, 200, 200, 200]);
  });

  test("a token that was too early starts counting on time", async () => {
    const token = await world.hr.sign({ sub: "ann", groups: ["staff"], nbf: world.clock() / 1000 + 60 });
    expect(await around(55_000 - 1, await ann(), [token])).toEqual([403, 403, 403, 200]);
  });

  test("a caller that the app keeps loses a grant, and then everything, on time", async () => {
    const { policy, clock, login } = world;
    const grants = [{ permissions: ["read"], type: "doc", object: "lent", expiresAt: new Date(clock() + 30_000) }];
    const own = { ...policy, grants: [{ ...READ, type: "doc", object: "own" }] };
    const { monitor } = await serve(framework, { policy: own, clock, directory: () => ({ grants }) });
    const caller = await monitor.caller({ identity: await login.sign({ sub: "ann" }, MINUTE) });
    const readable = () => ["lent", "own"].filter((id) => caller.can("doc.read", { id }));

    expect(readable()).toEqual(["lent", "own"]);
    clock.advance(30_000);
    expect(readable()).toEqual(["own"]);
    clock.advance(35_000);
    expect(readable()).toEqual([]);
  });
});
