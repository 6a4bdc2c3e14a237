// What a guard makes of the ids, objects, request values and changes that a route gives it.
import { frameworks } from "../support/frameworks.ts";
import { atOnce } from "../support/nest.ts";
import { start } from "./fixture.ts";

const UUID = "0a1b2c3d-0000-4000-8000-00000000abcd";
const policy = {
  version: 1,
  namespaces: ["app"],
  request: { risky: "boolean", channel: "string" },
  types: {
    page: { permissions: ["read"] },
    org: { scope: ["id"], permissions: ["read"] },
    doc: { attributes: { team: "number" }, scope: [{ literal: "teams" }, "team"], permissions: ["read"] },
    card: { id: "_id", permissions: ["read"] },
    bill: {
      attributes: { amount: "number" },
      permissions: ["write", "audit"],
      fields: { "*": { write: "audit" }, amount: { write: "write" } },
    },
  },
  grants: [
    { to: ["authenticated"], permissions: ["read"] },
    { to: ["authenticated"], permissions: ["write"], when: "object.amount <= 100" },
  ],
  forbids: [
    ...["page", "doc", "card"].map((type) => ({ type, object: "7" })),
    { type: "page", object: UUID },
    { type: "page", object: "9007199254740993" },
    { type: "org", scope: ["7"] },
    { when: "has(request.risky) && request.risky" },
  ],
};

class Risk {
  #query;
  constructor({ query }) {
    this.#query = query;
  }
  get risky() {
    return "risky" in this.#query;
  }
}

describe.each(frameworks)("$name", (framework) => {
  describe.each([false, true])("strict: %p", (strict) => {
    let site;
    const decisions = [];
    beforeAll(async () => {
      const options = {
        policy: { ...policy, strict },
        objects: { bill: (id) => ({ id, amount: 50, payee: "acme" }) },
        identify: () => ({ id: "app/ann" }),
        request: (request) => new Risk(request),
        onDecision: (decision) => decisions.push(decision),
      };
      site = await start(framework, options, ({ auth, router, handler }) => {
        const guard = (name, options) => auth.guard(name, options);
        for (const type of ["page", "org", "card"]) router.get(`/${type}s/:id`, guard(`${type}.read`), handler);
        router.get("/named/:pageId", guard("page.read"), handler);
        router.post("/named/:pageId", guard("page.read"), handler);
        router.post("/pages", guard("page.read"), handler);
        const object = (request) => ({ ...framework.body(request), team: request.params.team });
        router.post("/teams/:team/docs", guard("doc.read", { object }), handler);
        router.post("/teams/:team/docs/:key", guard("doc.read", { object }), handler);
        router.get("/teams/:team/docs/:key", guard("doc.read", { object }), handler);
        const request = () => ({ channel: "web", risky: undefined });
        router.get("/more/:id", guard("page.read", { request }), handler);
        router.get("/map/:id", guard("page.read", { request: () => new Map() }), handler);
        router.get("/map-object", guard("org.read", { object: () => new Map([["id", "7"]]) }), handler);
        const changes = framework.body;
        router.post("/bills/:id", guard("bill.write", { changes }), handler);
        router.post("/forms/:id", guard("bill.write", { changes, ignoreUnchanged: true, checkResult: true }), handler);
      });
    });
    const statuses = (paths, more) => Promise.all(paths.map((path) => site.status(path, undefined, more)));

    test("another spelling of a bare object's id does not dodge a forbid", async () => {
      const spellings = ["7", "07", "7.0", "%2B7", "0x7", "7e0"];
      const paths = [...spellings.flatMap((id) => [`/pages/${id}`, `/orgs/${id}`]), `/pages/${UUID.toUpperCase()}`];
      paths.push(`/pages/${UUID.replaceAll("-", "")}`, "/pages/09007199254740993");
      expect(await statuses(paths)).toEqual(paths.map(() => 403));
      expect((await site.call("/pages/08")).body.object).toEqual({ id: "08" });
    });

    test("a bare object has its id where the type says", async () => {
      expect(await site.status("/cards/7")).toBe(403);
      expect((await site.call("/cards/8")).body.object).toEqual({ _id: "8" });
    });

    test("a route that hides the id from the guard is an error where a forbid names objects", async () => {
      expect(await statuses(["/named/7", "/named/8", "/teams/1/docs/7"])).toEqual([500, 500, 500]);
      expect(await statuses(["/named/07", "/named/%37", "/teams/7/docs/7"], { json: {} })).toEqual([500, 500, 500]);
      expect(await statuses(["/teams/1/docs", "/pages"], { json: { _id: 7 } })).toEqual([500, 500]);
      expect(new Set(site.errors.splice(0).map(({ code }) => code))).toEqual(new Set(["invalid_object"]));
    });

    test("a route that creates an object needs no id", async () => {
      expect(await site.status("/pages", undefined, { json: {} })).toBe(200);
      expect((await site.call("/teams/7/docs", { json: {} })).body.object).toEqual({ team: "7" });
      expect(decisions.at(-1).explain().allowed).toBe(true);
      const json = { title: "Plan", parentId: 7 };
      expect(await site.status("/teams/7/docs", undefined, { json })).toBe(strict ? 500 : 200);
      expect(await site.status("/teams/7/docs", undefined, { json: { ...json, id: null } })).toBe(200);
      site.errors.length = 0;
    });

    test("a guard's request values hide none of those of authorize", async () => {
      expect(await statuses(["/more/1", "/more/1?risky", "/pages/1?risky"])).toEqual([200, 403, 403]);
    });

    test("a Map is not taken for an empty object", async () => {
      expect([await site.status("/map/1"), await site.status("/map-object")]).toEqual([500, 500]);
      expect(site.errors.splice(0).map(({ code }) => code)).toEqual(["callback_failed", "invalid_object"]);
    });

    test("a whole form may be sent, and the result is judged too", async () => {
      const post = async (path, json) => {
        const { status, body } = await site.call(path, { json });
        return [status, body.code, body.fields].filter(Boolean);
      };
      const form = { id: "1", amount: 60, payee: "acme" };
      expect(await post("/bills/1", form)).toEqual([403, "forbidden_field", ["id", "payee"]]);
      expect(await post("/forms/1", form)).toEqual([200]);
      expect(await post("/forms/1", { ...form, payee: "eve" })).toEqual([403, "forbidden_field", ["payee"]]);
      expect(await post("/bills/1", { amount: 1_000_000 })).toEqual([200]);
      expect(await post("/forms/1", { amount: 1_000_000 })).toEqual([403, "forbidden"]);
      expect(decisions.at(-1).reason).toContain("afterwards");
    });

    atOnce(framework)("those options need changes", () => {
      expect(() => site.auth.guard("bill.write", { checkResult: true })).toThrow('needs "changes"');
    });
  });
});
