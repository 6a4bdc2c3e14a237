// zone.js, and apps that prefer Bluebird, replace the global `Promise`. What an async function gives is then no instance of it.
import { says, world } from "../../../test/support/world.ts";

const Native = Promise;
beforeEach(() => {
  globalThis.Promise = class extends Native {};
});
afterEach(() => {
  globalThis.Promise = Native;
});

test.each([
  ["no signature", ""],
  ["a short signature", "AAAA"],
])("a token with %s is refused, though its check has to be waited for", async (_, signature) => {
  const { monitor } = world();
  const genuine = await says("login", "ann");
  const identity = genuine.replace(/[^.]+$/, signature);
  await expect(monitor.caller({ identity })).rejects.toMatchObject({ code: "invalid_token" });
  expect((await monitor.caller({ identity: genuine })).id).toBe("corp/ann");
});
