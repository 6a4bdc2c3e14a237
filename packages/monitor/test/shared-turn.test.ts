// Requests with new tokens wait for the end of the event loop's turn together.
import { AsyncLocalStorage } from "node:async_hooks";
import { createHash } from "node:crypto";
import { jest } from "@jest/globals";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from "jose";
import { mergeContexts } from "speaksfor";
import { inspect, policyOf, START, says, world } from "../../../test/support/world.ts";

afterEach(() => jest.useRealTimers());

test("each gets its own answer, and a token that comes twice makes one caller", async () => {
  const { monitor } = world();
  const [ann, bob] = [await says("login", "ann"), await says("login", "bob")];
  const forged = bob.replace(/[^.]+$/, ann.split(".")[2]);
  const answers = await Promise.all(
    [ann, forged, bob, ann].map((identity) => monitor.caller({ identity }).catch(({ code }) => code)),
  );
  expect(answers.map((each) => each.id ?? each)).toEqual(["corp/ann", "invalid_token", "corp/bob", "corp/ann"]);
  expect(answers[3]).toBe(answers[0]);
});

test("the app's functions run in the asynchronous context of their own request", async () => {
  const storage = new AsyncLocalStorage();
  const seen = [];
  const { monitor } = world({}, { directory: ({ id }) => void seen.push([id, storage.getStore()]) });
  const tokens = { ann: await says("login", "ann"), bob: await says("login", "bob") };
  await Promise.all(Object.entries(tokens).map(([name, identity]) => storage.run(name, monitor.caller, { identity })));
  expect(seen).toEqual([
    ["corp/ann", "ann"],
    ["corp/bob", "bob"],
  ]);
});

test("credentials count as they were given, though the app changes them during the wait", async () => {
  const { monitor } = world({ namespaces: ["app"] });
  const credentials = { principal: { id: "app/ann", groups: [] }, tokens: [await says("hr", "ann")] };
  const waiting = monitor.caller(credentials);
  credentials.principal.id = "app/bob";
  credentials.principal.groups.push("group:app/admins");
  credentials.tokens.length = 0;
  credentials.identity = "junk";
  const caller = await waiting;
  expect([caller.id, caller.groups, inspect(caller).contexts[0].graph.statements.length]).toEqual(["app/ann", [], 1]);
});

test("a DPoP proof is checked against the request as it was given", async () => {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const jwk = await exportJWK(publicKey);
  const identity = await says("login", "ann", { cnf: { jkt: await calculateJwkThumbprint(jwk) } });
  const [url, ath] = ["https://service.example/docs", createHash("sha256").update(identity).digest("base64url")];
  const proof = await new SignJWT({ htm: "GET", htu: url, ath, jti: "1", iat: START / 1000 })
    .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
    .sign(privateKey);
  const { monitor } = world();
  const dpop = { proof, method: "DELETE", url };
  const waiting = monitor.caller({ identity, dpop });
  dpop.method = "GET";
  await expect(waiting).rejects.toMatchObject({ code: "invalid_dpop_proof" });
  expect((await monitor.caller({ identity, dpop })).id).toBe("corp/ann");
});

test("a security context keeps the principal that it was made for", async () => {
  const { monitor } = world({ namespaces: ["app"] });
  const principal = { id: "app/ann" };
  const [first, second] = [await monitor.context({ principal }), await monitor.context({ principal })];
  principal.id = "app/bob";
  expect((await monitor.trust(await mergeContexts(first, second))).id).toBe("app/ann");
  await expect(mergeContexts(first, await monitor.context({ principal }))).rejects.toThrow("more than one caller");
});

test("a token that expires during the wait is refused", async () => {
  const { monitor, clock } = world();
  const waiting = monitor.caller({ identity: await says("login", "ann") });
  clock.advance(86_400_000);
  await expect(waiting).rejects.toMatchObject({ code: "invalid_token" });
});

test("a request that comes after a reload takes nothing from one that waits from before it", async () => {
  const { monitor } = world();
  const identity = await says("login", "ann");
  const before = monitor.caller({ identity });
  monitor.reload(policyOf({ trust: [] }));
  await expect(monitor.caller({ identity })).rejects.toMatchObject({ code: "invalid_token" });
  expect((await before).id).toBe("corp/ann");
});

test("a test's fake timers do not hold a request up", async () => {
  const { monitor } = world();
  const identity = await says("login", "ann");
  jest.useFakeTimers();
  expect((await monitor.caller({ identity })).id).toBe("corp/ann");
});
