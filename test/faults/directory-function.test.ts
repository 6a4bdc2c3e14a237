import { latestFrameworks } from "../support/frameworks.ts";
import { createWorld, serve } from "./app.ts";

const SECRET = "password=hunter2";

const FAULTS = {
  throws: () => {
    throw new Error(SECRET);
  },
  rejects: () => Promise.reject(new Error(SECRET)),
  "rejects with undefined": () => Promise.reject(undefined),
  hangs: () => new Promise(() => {}),
};

describe.each(latestFrameworks)("a directory function on $name", (framework) => {
  async function start(directory) {
    const { policy, clock, login } = await createWorld();
    const events = [];
    // A sound directory answers without a promise here, so the short timeout cannot catch it on a busy machine.
    const app = await serve(framework, {
      policy,
      clock,
      directory,
      timeoutMs: 100,
      onEvent: ({ type }) => events.push(type),
    });
    return { ...app, events, sign: (claims = {}) => login.sign({ sub: "ann", groups: ["staff"], ...claims }) };
  }

  test.each(Object.entries(FAULTS))("that %s gives 503 until it recovers, even for cached tokens", async (_, fault) => {
    let isDown = false;
    const { send, status, handled, events, sign } = await start(() => (isDown ? fault() : undefined));
    const ann = await sign();
    expect(await status(ann)).toBe(200);

    isDown = true;
    const refusal = await send(ann);
    expect(refusal).toMatchObject({ status: 503, body: { code: "unavailable" } });
    expect(JSON.stringify(refusal)).not.toContain(SECRET);
    expect(handled).toHaveLength(1);
    expect(events).toEqual(["directory_failed"]);

    isDown = false;
    expect(await status(ann)).toBe(200);
  });

  test.each(Object.entries(FAULTS))("that %s for a restriction's member alone gives 503", async (_, fault) => {
    const { status, handled, sign } = await start(({ id }) => (id === "corp/bot" ? fault() : undefined));
    expect(await status(await sign({ speaksfor: { restrict: [["corp/bot", "group:corp/staff"]] } }))).toBe(503);
    expect(handled).toEqual([]);
  });

  test("that rejects after its time is up does no harm", async () => {
    let reject;
    const late = new Promise((_, fail) => {
      reject = fail;
    });
    const { status, sign } = await start(() => (reject ? late : undefined));
    const ann = await sign();
    expect(await status(ann)).toBe(503);
    // Left unhandled, this would end the process.
    reject(new Error(SECRET));
    reject = undefined;
    expect(await status(ann)).toBe(200);
  });
});
