import { authzenRoutes } from "speaksfor/authzen";
import { openDirectory } from "speaksfor/sql";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { policyOf, says } from "../support/world.ts";
import { doc, pdp, question, resource, user } from "./support.ts";

const policy = {
  request: { ip: "string" },
  groups: { "group:corp/staff": ["corp/ann", "corp/bob", "corp/cy", "partner/pat"] },
  grants: [
    { to: ["group:corp/staff"], permissions: ["read", "create"], scope: ["acme"] },
    { to: ["authenticated"], permissions: ["read", "write"], when: "object.owner == principal.id" },
  ],
  forbids: [{ to: ["corp/bob"], type: "doc" }],
};
const [ann, bob] = [user("ann"), user("bob")];
const rows = Array.from({ length: 500 }, (_, index) => ({
  id: index + 1,
  org: index % 2 ? "acme" : "beta",
  owner: "zed",
}));
const listAll = ({ after = "0", limit }) => rows.slice(Number(after), Number(after) + limit);

async function pages(post, api, body, limit) {
  const all = [];
  for (let token; token !== ""; ) {
    const answer = (await post(`search/${api}`, { ...body, page: { limit, token } })).body;
    all.push(answer.results.map(({ id, name }) => id ?? name));
    token = answer.page.next_token;
  }
  return all;
}

describe.each(frameworks)("$name", (framework) => {
  test("an action's properties are values of `request`", async () => {
    const grants = [{ to: ["corp/ann"], permissions: ["write"], when: "request.soft" }];
    const { decide } = await pdp(framework, { policy: { request: { soft: "boolean" }, grants } });
    const on = (properties) => decide(question(ann, "write", { action: { name: "write", properties } }));
    expect([await on({ soft: true }), await on({ soft: false }), await on(undefined)]).toEqual([true, false, false]);
  });

  test.each([true, false])("evaluates, with body parsers: %s", async (parsers) => {
    const heard = [];
    const { post, decide } = await pdp(framework, {
      policy,
      parsers,
      routes: { onEvaluation: (each) => heard.push(each) },
    });
    const { status, body, headers } = await post("evaluation", question(ann, "read", { later: 1 }));
    expect([status, body, headers.get("cache-control")]).toEqual([200, { decision: true }, "no-store"]);
    expect(await decide(question(bob))).toBe(false);
    expect(heard[1]).toMatchObject({
      caller: "partner/gateway",
      subject: "corp/bob",
      operation: "doc.read",
      allowed: false,
    });
    expect(heard[1].explain().reason).toBe("forbidden");
  });

  test("guards its callers", async () => {
    const { post } = await pdp(framework, { policy });
    const status = async (api, token) => (await post(api, question(ann), { token })).status;
    for (const api of ["evaluation", "evaluations", "search/subject", "search/resource", "search/action"]) {
      expect([await status(api, null), await status(api, "junk")]).toEqual([401, 401]);
      expect(await status(api, says("partner", "pat"))).toBe(403);
      expect(await status(api, says("partner", "meter"))).toBe(api.startsWith("search") ? 403 : 200);
    }
    const open = await pdp(framework, { policy: { grants: [{ to: ["anyone"], permissions: ["evaluate"] }] } });
    expect((await open.post("evaluation", question(ann), { token: null })).status).toBe(401);
  });

  test("echoes X-Request-ID, on refusals too", async () => {
    const { post } = await pdp(framework, { policy, parsers: false });
    const headers = { "x-request-id": "r-1" };
    const answers = [
      await post("evaluation", question(ann), { headers }),
      await post("evaluation", {}, { headers }),
      await post("evaluation", "{", { headers }),
      await post("evaluation", question(ann), { headers, token: null }),
    ];
    expect(answers.map((each) => `${each.status} ${each.headers.get("x-request-id")}`)).toEqual(
      [200, 400, 400, 401].map((status) => `${status} r-1`),
    );
  });

  test("a malformed request is a 400 that names the cause", async () => {
    const { post } = await pdp(framework, { policy, routes: { maxEvaluations: 2 } });
    for (const [api, body, cause] of [
      ["evaluation", [], "The body"],
      ["evaluation", question(undefined), "subject must"],
      ["evaluation", question(user(7)), "subject.id"],
      ["evaluation", question(user("")), "subject.id"],
      ["evaluation", question(user("ann", [])), "subject.properties"],
      ["evaluation", question(ann, 7), "action.name"],
      ["evaluation", question(ann, "read", { context: "x" }), "context"],
      ["evaluations", { evaluations: {} }, "a list"],
      ["evaluations", { ...question(ann), evaluations: [{}, {}, {}] }, "2 evaluations"],
      ["evaluations", { options: { evaluations_semantic: "execute_al" } }, '"execute_all"'],
      ["search/action", { ...question(ann), page: { limit: -1 } }, "page.limit"],
      ["search/action", { ...question(ann), page: { token: 1 } }, "page.token"],
      ["search/resource", question(ann), "cannot search"],
    ]) {
      expect(await post(api, body)).toMatchObject({ status: 400, body: { detail: expect.stringContaining(cause) } });
    }
    expect((await post("evaluation", question(ann), { headers: { "content-type": "text/plain" } })).status).toBe(400);
  });

  test("an unknown name is a denial that says so", async () => {
    const { post } = await pdp(framework, { policy });
    for (const [body, code] of [
      [question({ type: "constructor", id: "ann" }), "not_found"],
      [question({ type: "corp", id: "ann" }), "not_found"],
      [question(ann, "__proto__"), "unknown_operation"],
      [question(ann, "read", { resource: { type: "dog", id: "d" } }), "unknown_operation"],
      [question(ann, "read", { resource: resource("d", {}) }), "invalid_object"],
    ]) {
      const context = { error: { code } };
      expect(await post("evaluation", body)).toMatchObject({ status: 200, body: { decision: false, context } });
      expect(await post("search/subject", body)).toMatchObject({ status: 200, body: { results: [], context } });
    }
  });

  test("evaluations: defaults, and the three semantics", async () => {
    const { post } = await pdp(framework, { policy });
    const decisions = async (evaluations, evaluations_semantic = undefined) => {
      const { body } = await post("evaluations", { ...question(ann), evaluations, options: { evaluations_semantic } });
      return body.evaluations.map(({ decision }) => decision);
    };
    const [yes, no, broken] = [{}, { subject: bob }, { subject: {} }];
    expect(await decisions([yes, no, broken, 7, yes])).toEqual([true, false, false, false, true]);
    expect(await decisions([yes, no, yes], "deny_on_first_deny")).toEqual([true, false]);
    expect(await decisions([yes, broken, yes], "deny_on_first_deny")).toEqual([true, false]);
    expect(await decisions([no, broken, yes, no], "permit_on_first_permit")).toEqual([false, false, true]);
    expect((await post("evaluations", { ...question(ann), evaluations: [] })).body).toEqual({ decision: true });
  });

  test("the loader's word wins over properties", async () => {
    const objects = { doc: (id) => ({ mine: { id, org: "beta", owner: "ann" }, unowned: { id, org: "beta" } })[id] };
    const { decide } = await pdp(framework, { policy, options: { objects }, routes: { creates: ["doc.create"] } });
    const on = (id, action, properties) => decide(question(ann, action, { resource: resource(id, properties) }));
    const claimed = { org: "acme", owner: "ann" };
    expect(await on("mine", "write", { owner: "zed" })).toBe(true);
    for (const id of ["unowned", "gone"]) expect(await on(id, "read", claimed)).toBe(false);
    expect([await on("gone", "create", claimed), await on("unowned", "create", claimed)]).toEqual([true, false]);
  });

  test("so does a stored scope, and the resource's own id", async () => {
    const directory = await openDirectory("sqlite::memory:");
    const forbids = [{ type: "doc", object: "secret" }];
    const { decide } = await pdp(framework, { policy: { ...policy, forbids }, options: { directory } });
    await directory.setScope("doc", "moved", ["beta"]);
    const on = (id, more = {}) => decide(question(ann, "read", { resource: resource(id, { org: "acme", ...more }) }));
    expect([await on("d"), await on("moved"), await on("moved", { owner: "ann" })]).toEqual([true, false, true]);
    expect(await on("secret", { id: "d" })).toBe(false);
    await directory.close();
  });

  test("a failure is never a yes", async () => {
    const faults = { thrown: () => Promise.reject(new Error("db password")), list: () => [], fine: () => rows[1] };
    const directory = ({ id }) => (id === "corp/cy" ? Promise.reject(new Error("db password")) : {});
    const onEvaluation = () => Promise.reject(new Error("no log"));
    const options = { objects: { doc: (id) => faults[id]() }, directory };
    const { post, errors, events } = await pdp(framework, { policy, options, routes: { onEvaluation } });
    const items = [...Object.keys(faults).map((id) => ({ resource: resource(id) })), { subject: user("cy") }];
    const { body } = await post("evaluations", { ...question(ann), evaluations: items });
    expect(body.evaluations.map(({ decision, context }) => decision || context.error.status)).toEqual([
      500,
      500,
      true,
      503,
    ]);
    expect(JSON.stringify(body)).not.toContain("password");
    expect(events.filter(({ type }) => type === "callback_failed")).toHaveLength(3);
    expect((await post("evaluation", { ...question(ann), ...items[0] })).status).toBe(500);
    expect(errors).toHaveLength(1);
    expect((await post("evaluation", question(user("cy")))).status).toBe(503);
  });

  test("pages each search, and checks the rows that the app gives", async () => {
    const { post } = await pdp(framework, { policy, routes: { resources: { doc: listAll }, maxPageSize: 125 } });
    const found = await pages(post, "resource", question(ann), 9999);
    expect(found.map((page) => page.length)).toEqual([125, 125]);
    expect(found.flat()).toEqual(rows.filter(({ org }) => org === "acme").map(({ id }) => String(id)));
    expect(await pages(post, "subject", question({ type: "user" }), 1)).toEqual([["ann"], ["cy"]]);
    expect(await pages(post, "action", question(ann), 1)).toEqual([["read"], ["create"]]);
    // Ten lists of twenty rows make a page, however few of them are allowed.
    expect(await pages(post, "resource", question(ann, "write"), 1)).toEqual([[], [], []]);
  });

  test("a type's id may be in another property, in evaluations and in searches", async () => {
    const parts = { ...policy, forbids: [{ type: "doc", object: "4" }] };
    const types = { doc: { ...doc, id: "_id" }, authzen: { permissions: ["evaluate", "search"] } };
    const list = (query) => listAll(query).map(({ id, ...row }) => ({ ...row, _id: id, id: "other" }));
    const { post, decide } = await pdp(framework, {
      policy: { ...parts, types },
      routes: { resources: { doc: list } },
    });
    const reads = (id) => decide(question(ann, "read", { resource: resource(id, { org: "acme", _id: "2" }) }));
    expect([await reads("2"), await reads("4")]).toEqual([true, false]);
    const { body } = await post("search/resource", { ...question(ann), page: { limit: 2 } });
    expect(body.results.map(({ id }) => id)).toEqual(["2", "6"]);
  });

  test("a page token serves its own search alone, and a forged one finds nothing more", async () => {
    const { post } = await pdp(framework, { policy, routes: { resources: { doc: listAll } } });
    const first = await post("search/resource", { ...question(ann), context: { a: 1, b: 2 }, page: { limit: 1 } });
    const token = first.body.page.next_token;
    const again = { ...question(ann), context: { b: 2, a: 1 }, page: { limit: 1, token } };
    expect((await post("search/resource", again)).body.results).toEqual([{ type: "doc", id: "4" }]);
    for (const other of [{ subject: bob }, { action: { name: "write" } }, { context: {} }]) {
      expect((await post("search/resource", { ...again, ...other })).status).toBe(400);
    }
    expect((await post("search/action", again)).status).toBe(400);
    const forged = token.slice(0, 22) + Buffer.from("10", "utf16le").toString("base64url");
    const { body } = await post("search/resource", { ...again, page: { limit: 1, token: forged } });
    expect(body.results).toEqual([{ type: "doc", id: "12" }]);
  });

  test("a list that ignores `after` is an error, not an endless search", async () => {
    const { post, errors } = await pdp(framework, { policy, routes: { resources: { doc: () => rows.slice(0, 3) } } });
    expect((await post("search/resource", question(ann))).status).toBe(500);
    expect(errors[0].message).toContain("gave an id twice");
  });

  test("a subject search says when others may be allowed too", async () => {
    const trust = [{ issuer: "login", attributes: ["identity"] }];
    const contextWith = async (parts) => {
      const { post } = await pdp(framework, { policy: { ...policy, trust, ...parts } });
      return (await post("search/subject", question({ type: "user" }))).body.context;
    };
    expect(await contextWith({})).toBeUndefined();
    expect(await contextWith({ grants: [{ to: ["authenticated"], permissions: ["read"] }] })).toEqual({
      incomplete: true,
    });
    expect(await contextWith({ trust: [{ issuer: "login", attributes: ["groups"] }] })).toEqual({ incomplete: true });
  });

  test.each([
    [{}, "/.well-known/authzen-configuration", ""],
    [{ routes: { path: "/pdp" } }, "/.well-known/authzen-configuration/pdp", "/pdp"],
    [{ mount: { prefix: "/x" } }, "/x/.well-known/authzen-configuration", "/x"],
  ])("metadata with %j", async (setup, path, base) => {
    const { url, decide } = await pdp(framework, { policy, ...setup });
    expect(await (await fetch(url + path)).json()).toEqual({
      policy_decision_point: url + base,
      access_evaluation_endpoint: `${url}${base}/access/v1/evaluation`,
      access_evaluations_endpoint: `${url}${base}/access/v1/evaluations`,
      search_subject_endpoint: `${url}${base}/access/v1/search/subject`,
      search_action_endpoint: `${url}${base}/access/v1/search/action`,
    });
    expect(await decide(question(ann), { base })).toBe(true);
  });
});

test.each([
  [{ speakFor: {} }, '"speaksFor"'],
  [{ speaksFor: { gateway: "login" } }, "not a principal"],
  [{ speaksFor: { "partner/gateway": "logn" } }, '"login"'],
  [{ subjectTypes: { user: "crop" } }, "unknown namespace"],
  [{ resources: { dog: listAll } }, '"doc"'],
  [{ resources: { doc: [] } }, "functions"],
  [{ subjects: { users: listAll } }, '"user"'],
  [{ creates: ["doc.creat"] }, '"doc.create"'],
  [{ maxPageSize: 0 }, "whole number"],
  [{ path: "pdp/" }, "path"],
])("the option %j is refused at once", async (routes, message) => {
  await expect(pdp(latestFrameworks[0], { routes })).rejects.toThrow(message);
});

test("a policy without the type authzen is refused at once", () => {
  const auth = latestFrameworks[0].authorize({ policy: policyOf() });
  expect(() => auth.mount(latestFrameworks[0].router(), authzenRoutes())).toThrow(
    "authzen: { permissions: [evaluate, search] }",
  );
});
