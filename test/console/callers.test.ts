// Callers that are more than one person's tokens, and decisions whose refusal is not the answer to a request.
import { anyOf, restrict } from "speaksfor";
import { openDirectory } from "speaksfor/sql";
import { createTestIssuer } from "speaksfor/testing";
import { databases } from "../support/databases.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { basePolicy, startService } from "./service.ts";
import { find, toText, withViewer } from "./viewer.ts";

const [framework] = latestFrameworks;
const start = async (options?) => withViewer(await startService(framework, options));
const summary = ({ decision }) => toText(find(decision, "summary")[0]);

test("a combined caller's decision says that it is not the named person's alone", async () => {
  const { auth, issuers, openLatest } = await start();
  const signIn = async (sub) => auth.monitor.caller({ identity: await issuers.login.sign({ sub }) });
  const [eve, bob] = [await signIn("eve"), await signIn("bob")];
  await anyOf(eve, bob).authorize("expense.read", { id: "e17" });
  const allowed = await openLatest();
  expect(summary(allowed)).toBe("corp/eve Judged together with corp/bob. ");
  expect(allowed.form).toBeUndefined();
  await expect(restrict(bob, eve).authorize("expense.read", { id: "e17" })).rejects.toThrow();
  expect(summary(await openLatest())).toMatch(/^corp\/bob Judged together with corp\/eve\. The policy denies it/);
  await expect(anyOf(await auth.monitor.caller({}), eve).authorize("expense.read", { id: "e0" })).rejects.toThrow();
  expect(summary(await openLatest())).toMatch(/^anonymous Judged together with corp\/eve\./);
});

test("a refusal that the app catches is not called the answer", async () => {
  const tolerant = ({ access }) => access.caller.authorize("expense.approve", { id: "e23" }).catch(() => undefined);
  const lastRoute = (router, auth) => router.post("/batch", auth.public(), framework.handler(tolerant));
  const { send, openLatest, whatIf, alice } = await start({ lastRoute });
  expect((await send("POST /batch", alice)).ok).toBe(true);
  const seen = await openLatest();
  expect(summary(seen)).toMatch(/The refusal is 403 forbidden\.$/);
  expect(toText((await whatIf(seen, { amount: "1" })).decision)).toContain("The real refusal was 403 forbidden.");
});

test("a confined tenant's denial names the confinement, and no view lets them out of it", async () => {
  const scratch = await databases[0].create();
  const directory = await openDirectory(scratch.url);
  try {
    const grants = [...basePolicy.grants, { to: ["authenticated"], permissions: ["read"], type: "expense" }];
    const { judge, whatIf, ask, clock } = await start({ directory, policy: { ...basePolicy, grants } });
    const tenant = await createTestIssuer({ issuer: "https://globex.example", audience: basePolicy.audience, clock });
    await directory.registerIssuer({ ...tenant.policy, namespace: "globex", scope: ["globex"], confined: true });
    await directory.grant({ to: ["globex/al"], permissions: ["create"], type: "expense", scope: ["acme"] });
    const seen = await judge("GET /expenses/e42", [await tenant.sign({ sub: "al" })]);
    expect(summary(seen)).toMatch(/^globex\/al A rule grants read, but the caller is restricted to the scope globex\./);
    expect(toText((await whatIf(seen, { amount: "1" })).outcome)).toMatch(/^Would be denied/);
    expect(toText((await whatIf(seen, { org: "globex" })).outcome)).toMatch(/^Would be allowed/);

    const person = toText((await ask("/person", { principal: "globex/al" })).view);
    expect(person).toContain("expense.readwhere its rules apply");
    expect(person).toContain("They are confined to the scope globex.");
    expect(person).not.toContain("no namespace");
    const who = async (operation) => toText((await ask("/who", { operation, id: "e42" })).view);
    expect(await who("expense.read")).toContain("or their issuer is confinedauthenticated");
    expect(await who("expense.create")).not.toContain("globex/al");
  } finally {
    await directory.close();
    await scratch.drop();
  }
});
