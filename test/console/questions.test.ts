import { createSts, memoryKeyStore } from "speaksfor/sts";
import { EXCHANGE } from "../sts/support.ts";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { withFolders } from "./folder-service.ts";
import { basePolicy, startService } from "./service.ts";
import { find, toText, withViewer } from "./viewer.ts";

const start = async (framework, options?) => withViewer(await startService(framework, options));
const texts = (tree, name) => find(tree, name).map(toText);
const verdicts = ({ view }) =>
  Object.fromEntries(find(view, "operation").map(({ children }) => children[0].children.map(toText)));

describe.each(frameworks)("$name", (framework) => {
  test("who lists those whom the service knows of, and where the list stops", async () => {
    const { ask } = await start(framework);
    const { view, operations } = await ask("/who", { operation: "expense.read", id: "e42" });
    expect(texts(view, "rule")).toEqual([
      "corp/bobread: granted by assignments[1] as viewer",
      "group:corp/managersread: granted by assignments[0] as approver",
    ]);
    expect(texts(view, "notice")[0]).toMatch(
      /^This list is incomplete.*A token from login may put anyone in group:corp\/managers/,
    );
    expect(operations).toContain("expense.pay");
  });

  test("a person is known in part without their token, and in whole with that of a request", async () => {
    const { ask, judge, alice } = await start(framework);
    const without = await ask("/person", { principal: "corp/alice" });
    expect(texts(without.view, "notice")[0]).toMatch(/^Without their token.*Not known: .*groups.*finance may carry/);
    expect(verdicts(without)).toMatchObject({
      "expense.read": "where its rules apply",
      "expense.create": "not by what is known",
    });
    expect(texts(without.view, "details")[0]).toContain("assignments[0]group:corp/managers is approver");

    const { id: decision } = await judge("GET /expenses/e42", alice);
    const known = await ask("/person", { principal: "corp/alice", decision });
    expect(verdicts(known)).toMatchObject({
      "expense.create": "where its rules apply",
      "console.view": "on no object",
    });
    expect(texts(find(known.view, "operation")[2], "source")).toEqual(["assignments[0]", "grants[0]", "forbids[0]"]);
    expect(toText((await ask("/person", { principal: "corp/bob", decision })).view)).toContain("no longer kept");
    expect(verdicts(await ask("/person", { principal: "corp/ops" }))["console.view"]).toBe("on every object");
  });

  test("who and person need `inspect`, which the guard's own request values count for", async () => {
    const view = { to: ["corp/ops"], permissions: ["view"], type: "console" };
    const inspectFrom = (ip) => ({ ...view, permissions: ["inspect"], when: `request.ip == "${ip}"` });
    const undeclared = { types: { ...basePolicy.types, console: { permissions: ["view"] } }, grants: [view] };
    let loads = 0;
    const objects = { expense: (id) => ++loads && { id, org: "acme", team: "sales", owner: "corp/bob" } };
    const { ask, auth, policy } = await start(framework, { policy: { ...basePolicy, ...undeclared }, objects });
    const answers = async () => [
      toText((await ask("/who", { operation: "expense.read", id: "e42" })).view),
      toText((await ask("/person", { principal: "corp/bob" })).view),
    ];
    const twice = (why) => Array(2).fill(`This view needs console.inspectThe policy does not ${why}.`);
    expect(await answers()).toEqual(twice("declare that permission"));
    auth.monitor.reload({ ...policy, types: basePolicy.types, grants: [view, inspectFrom("192.0.2.8")] });
    expect([await answers(), loads]).toEqual([twice("give it to you"), 0]);
    auth.monitor.reload({ ...policy, types: basePolicy.types, grants: [view, inspectFrom("192.0.2.7")] });
    expect(await answers()).toEqual(Array(2).fill(expect.stringContaining("assignments[1]")));
  });

  test("checks by caller.authorize are shown, within a request and outside one", async () => {
    const approve = ({ access }) => access.caller.authorize("expense.approve", { id: "e17" });
    const lastRoute = (router, auth) => router.post("/batch", auth.public(), framework.handler(approve));
    const { judge, whatIf, openLatest, auth, alice } = await start(framework, { lastRoute });
    const within = await judge("POST /batch", alice);
    expect(within.text).toMatch(/^Allowedexpense.approve e17.*caller.authorize in POST \/batch/);
    expect(toText((await whatIf(within, { amount: "9999" })).outcome)).toMatch(/^Would be denied/);
    const caller = await auth.monitor.caller({ identity: alice[0] });
    await expect(caller.authorize("expense.approve", { id: "e23" })).rejects.toMatchObject({ status: 403 });
    expect((await openLatest()).text).toMatch(/^Deniedexpense.approve e23.*Forbidden by.*caller.authorize/);
  });

  test("the token service's decisions are shown, with the rule", async () => {
    const sts = await createSts({ issuer: "https://sts.example", keyStore: memoryKeyStore() });
    const secret = "a secret that is long enough";
    const heard = [];
    const { send, openLatest, alice } = await start(framework, {
      policy: {
        ...basePolicy,
        types: { ...basePolicy.types, token: { permissions: ["issue", "exchange"] } },
        grants: [
          ...basePolicy.grants,
          { to: ["corp/client:bot"], permissions: ["issue", "exchange"], type: "token", object: "https://a.example" },
        ],
      },
      lastRoute: (router, auth) => auth.mount(router, sts.routes({ namespace: "corp", clients: { bot: { secret } } })),
      onDecision: (decision) => heard.push(decision),
    });
    async function request(fields) {
      const body = { grant_type: "client_credentials", client_id: "bot", client_secret: secret, ...fields };
      const answer = await (await send("POST /token", [], { body })).json();
      const seen = await openLatest();
      for (const hidden of [secret, answer.access_token ?? secret]) expect(JSON.stringify(seen)).not.toContain(hidden);
      return seen.text;
    }
    expect(await request({ audience: "https://a.example" })).toMatch(
      /^Allowedtoken.issue.*by grants\[2\].*Client bot · Token id/,
    );
    expect(await request({ audience: "https://b.example" })).toMatch(/^Deniedtoken.issue.*Nothing grants issue.*400/);
    expect(await request({ client_secret: "wrong" })).toMatch(/^Refusedtoken.issue.*401/);
    const exchange = { ...EXCHANGE, subject_token: alice[0], audience: "https://a.example" };
    expect(await request(exchange)).toMatch(
      /^Allowedtoken.exchange.*corp\/alice Judged for corp\/client:bot.*Acted for by corp\/client:bot/,
    );
    expect(heard.filter((decision) => "judged" in decision)).toEqual([]);
  });
});

describe("the limits of an answer", () => {
  const [framework] = latestFrameworks;
  const who = { operation: "expense.read", id: "e42" };

  test("who says why a list cannot be made, and quotes no error of the app's", async () => {
    const notice = async (options) =>
      texts((await (await start(framework, options)).ask("/who", who)).view, "notice")[0];
    const fail = () => Promise.reject(new Error("password"));
    expect(await notice({ objects: { expense: fail } })).toBe("This list cannot be madeA function of the app failed.");
    expect(await notice({ objects: { expense: () => [] } })).toContain("cannot be madeThe loader gave no object");
    expect(await notice({ objects: { expense: () => new Promise(() => {}) }, timeoutMs: 50 })).toContain(
      "cannot be made",
    );
    expect(await notice({ directory: () => null })).toContain("The directory is a function");
  });

  test("who goes by pages, and calls only a list with no gap and no other page complete", async () => {
    const to = ["corp/ops", ...Array.from({ length: 120 }, (_, index) => `corp/u${index}`)];
    const many = await start(framework, {
      policy: { ...basePolicy, grants: [{ to, permissions: ["view", "inspect"], type: "console" }] },
    });
    const first = await many.ask("/who", { operation: "console.view" });
    const next = new URLSearchParams(find(first.view, "a")[0].attributes.href.slice(1));
    const second = await many.ask("/who", Object.fromEntries(next));
    expect([first, second].map(({ view }) => [texts(view, "h3")[0], find(view, "rule").length])).toEqual([
      ["This list is incomplete", 100],
      ["This list is incomplete", 21],
    ]);
    const few = await (await start(framework)).ask("/who", { operation: "console.view" });
    expect(texts(few.view, "h3")).toEqual(["This list is complete"]);
  });

  test("who follows relations, and shows no value of an object", async () => {
    const folders = await start(framework, withFolders());
    expect(texts((await folders.ask("/who", { operation: "doc.read", id: "7" })).view, "rule").join()).toContain(
      "corp/annread: granted by assignments[0] as viewer on folder 1",
    );
    const answer = await (await start(framework)).ask("/who", { operation: "expense.approve", id: "e42" });
    expect(toText(answer.view)).toContain("It depends on limit.approve: perhaps granted by grants[0]");
    expect(toText(answer.view).replace(/policy \w+/, "")).not.toMatch(/3200|undeclared/);
  });

  test("a bad question is answered at its field, and a malformed one with a 400", async () => {
    const { ask } = await start(framework);
    expect((await ask("/who", { operation: "expense.raed" })).problems.operation).toContain("expense.read");
    expect((await ask("/who", { operation: "expense.read" })).problems.id).toBe("Give the id of one expense.");
    expect(toText((await ask("/person", { principal: "crop/bob" })).view)).toContain('no namespace "crop"');
    for (const [path, body] of [
      ["/who", { ...who, id: { $ne: 1 } }],
      ["/person", { principal: 1 }],
      ["/policy", { find: "x".repeat(5000) }],
    ]) {
      expect(await ask(path, body)).toMatchObject({ status: 400, detail: expect.stringContaining("must be text") });
    }
  });

  test("of many rules, Policy says how many it leaves out, and a search finds them", async () => {
    const assignments = Array.from({ length: 300 }, (_, index) => ({ to: [`corp/u${index}`], role: "viewer" }));
    const { ask } = await start(framework, { policy: { ...basePolicy, assignments } });
    expect(toText((await ask("/policy")).view)).toMatch(/303 in all; search to see the rest.*and 103 more rules/);
    expect(texts((await ask("/policy", { find: "u299" })).view, "rule")).toEqual([
      expect.stringContaining("assignments[299]"),
    ]);
  });

  test("Policy has what is demanded outside the rules: operations, fields, keys and groups", async () => {
    const expense = {
      ...basePolicy.types.expense,
      fields: { iban: { read: "approve", write: "create" }, amount: { write: "approve" } },
      relations: { report: { one: "report", key: "reportId", attach: "add" } },
    };
    const report = { permissions: ["add"], relations: { notes: { many: "note", key: "reportId", attach: "add" } } };
    const { ask } = await start(framework, {
      policy: {
        ...basePolicy,
        types: { ...basePolicy.types, expense, report, note: {} },
        groups: { "group:corp/managers": ["corp/ann", "group:corp/board"] },
      },
    });
    const { view } = await ask("/policy");
    expect(texts(view, "demand")).toEqual([
      "The operation pay takes read, approve",
      "To read the field iban takes approve",
      "To write the field iban takes create",
      "To write the field amount takes approve",
      "To attach by expense.reportId takes add on that report",
      "To attach by note.reportId takes add on that report",
    ]);
    expect(texts(view, "group")).toEqual(["group:corp/managers has corp/ann, group:corp/board"]);
  });

  test("a person's forbids are shown, however many rules give them the right", async () => {
    const assignments = Array.from({ length: 30 }, (_, at) => ({
      to: ["corp/bob"],
      role: "viewer",
      scope: [`o${at}`],
    }));
    const forbids = [{ name: "frozen", type: "expense", scope: ["o1"] }];
    const { ask } = await start(framework, { policy: { ...basePolicy, assignments, forbids } });
    const [read] = find((await ask("/person", { principal: "corp/bob" })).view, "operation");
    expect(texts(read, "source")).toContain("frozen");
  });

  test("a summary gives the cause, the rule's name and its refusal", async () => {
    const frozen = {
      name: "frozen",
      permissions: ["create"],
      when: "object.amount > 1000",
      refusal: { code: "budget_frozen", status: 402 },
    };
    const { judge, ask, issuers } = await start(framework, {
      policy: { ...basePolicy, forbids: [...basePolicy.forbids, frozen] },
      lastRoute: (router, auth, ok) => router.post("/expenses/:id/copy", auth.guard("expense.create"), ok),
    });
    const summary = async (line, claims?) =>
      texts((await judge(line, claims && [await issuers.login.sign(claims)])).decision, "summary")[0];
    const carol = { sub: "carol", groups: ["managers"] };
    expect(await summary("POST /expenses/e42/approve")).toMatch(/^anonymous Nobody is signed in\./);
    expect(await summary("POST /expenses/e42/copy", carol)).toBe(
      "corp/carol Forbidden by frozen, since object.amount > 1000: object.amount is 3200. The refusal is 402 budget_frozen.",
    );
    expect(await summary("GET /expenses/e42", { ...carol, act: { sub: "bot" } })).toContain(
      "is restricted to what corp/bot may do",
    );
    expect(toText((await ask("/policy", { find: "frozen" })).view)).toContain("with the refusal 402 budget_frozen");
  });
});
