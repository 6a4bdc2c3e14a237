import { adminRoutes } from "speaksfor/sql";
import { createTestIssuer } from "speaksfor/testing";
import { INTERNALS } from "../../packages/directory/src/internals.ts";
import { databases } from "../support/databases.ts";
import { frameworks, latestFrameworks } from "../support/frameworks.ts";
import { doc, editor, NO_POLLING, useDatabase } from "./support.ts";

const audience = "https://api.example";
const [login, tenant] = await Promise.all(
  ["login", "tenant"].map((name) => createTestIssuer({ issuer: `https://${name}.example`, audience })),
);
const policy = {
  version: 1,
  audience,
  issuers: { corp: login.policy },
  attributes: { limit: "number" },
  trust: [
    { issuer: "corp", attributes: ["identity"], policy: { roles: ["owner"], permissions: ["purge"] } },
    { issuer: "corp", principals: [group("vetted")], attributes: ["limit"] },
  ],
  types: {
    doc: {
      attributes: { org: "string", team: "string", locked: "boolean" },
      scope: ["org", "team"],
      permissions: ["read", "write", "purge", "manage", "sso"],
      roles: {
        viewer: ["read"],
        editor: { includes: ["viewer"], permissions: ["write"] },
        admin: { includes: ["editor"], permissions: ["manage", "sso"] },
        owner: { includes: ["admin", "janitor", "exempt", "badge", "auditor"], permissions: ["purge"] },
        janitor: ["read"],
        exempt: ["read"],
        badge: [],
        auditor: ["read"],
      },
    },
  },
  groups: { "group:corp/staff": [group("listed")] },
  assignments: [{ to: ["group:corp/staff"], role: "viewer" }],
  grants: [
    { to: ["role:janitor"], permissions: ["purge"], when: "object.team == 'old'" },
    { to: ["authenticated"], permissions: ["purge"], when: `'${group("named")}' in principal.groups` },
  ],
  forbids: [
    { to: [group("banned")], permissions: ["purge"] },
    { permissions: ["purge"], scope: ["acme", "vault"], except: [group("excepted"), "role:exempt", "corp/root"] },
    { to: ["corp/fenced"], permissions: ["write"], scope: ["acme", "hr"] },
    { permissions: ["write"], when: "has(object.locked)" },
  ],
};

function group(name) {
  return `group:corp/acme:${name}`;
}
const groupScope = (name) => /^group:corp\/(\w+):/.exec(name)?.slice(1);
const assign = (role, more = {}) => ({ action: "assign", ...editor("corp/bob"), role, ...more });
const grant = (permission) => ({
  action: "grant",
  to: ["corp/bob"],
  permissions: [permission],
  type: "doc",
  scope: ["acme"],
});
const join = (name, action = "addMember") => ({ action, group: group(name), member: "corp/bob" });
const define = (...permissions) => ({
  action: "defineRole",
  name: "custom",
  type: "doc",
  scope: ["acme"],
  permissions,
});

/** A 403 for a caller whom the guard admitted. */
const EXCEEDS = "exceeds";
const toOutcome = ({ status, detail }) => (status === 403 && detail.includes("does not hold") ? EXCEEDS : status);

describe.each(databases)("$name", (database) => {
  const scratch = useDatabase(database);

  /** Ann is an admin of acme, and root owns everything. */
  async function start(framework, { given = policy, ...options } = {}) {
    const node = await scratch.node({ ...options, monitor: { policy: given } });
    await node.directory.batch([
      assign("admin", { to: ["corp/ann"] }),
      assign("owner", { to: ["corp/root"], scope: [] }),
    ]);
    const auth = framework.authorize({ monitor: node.monitor });
    const { app, router } = framework.create(auth);
    const routes = adminRoutes({
      directory: node.directory,
      operation: "doc.manage",
      issuerOperation: "doc.sso",
      groupScope,
    });
    auth.mount(router, routes, { prefix: "/admin" });
    const url = await framework.listen(app);
    const tokens = new Map();
    async function send(who, method, path, body, headers = {}) {
      if (who && !tokens.has(who)) tokens.set(who, await login.sign(typeof who === "string" ? { sub: who } : who));
      const response = await fetch(`${url}/admin${path}`, {
        method,
        body: body && JSON.stringify(body),
        headers: {
          ...(body && { "content-type": "application/json" }),
          ...(who && { authorization: `Bearer ${tokens.get(who)}` }),
          ...headers,
        },
      });
      return { status: response.status, ...(await response.json()) };
    }
    const change = (who, ...changes) => send(who, "POST", "/changes", { changes });
    return { ...node, send, change, status: (...given) => change(...given).then(toOutcome) };
  }

  describe.each(database.name === "sqlite" ? frameworks : latestFrameworks)("on $name", (framework) => {
    test("under a strict policy with its own id, a scope is judged as no object, in its one spelling", async () => {
      const attributes = { org: "string", team: "number" };
      const given = {
        ...policy,
        strict: true,
        types: { doc: { ...policy.types.doc, id: "_id", attributes, scope: ["org", "team", "id"] } },
        grants: [],
        forbids: [
          { type: "doc", object: "9" },
          { type: "doc", scope: ["acme", "7"] },
        ],
      };
      const { send } = await start(framework, { given });
      const statuses = [];
      for (const scope of [[], ["8"], ["7"], ["07"], ["8", "1"], ["8", "9"]]) {
        const query = ["acme", ...scope].map((segment) => `scope=${segment}`).join("&");
        statuses.push((await send("ann", "GET", `/grants?${query}`)).status);
      }
      expect(statuses).toEqual([200, 200, 403, 400, 200, 403]);
    });

    test("an admin manages their own scope, and no other", async () => {
      const { directory, can, send, change, status } = await start(framework);
      const sales = assign("editor", { scope: ["acme", "sales"] });
      expect(await change("ann", sales)).toEqual({ status: 200, revision: "2", changed: true });
      expect(await can("corp/bob", "doc.write", doc("acme", "sales"))).toBe(true);
      expect((await directory.listLog()).items[0].by).toBe("corp/ann");
      const first = await send("ann", "GET", "/assignments?scope=acme&limit=1");
      const second = await send("ann", "GET", `/assignments?scope=acme&after=${first.next}`);
      expect([...first.items, ...second.items].map(({ to }) => to[0])).toEqual(["corp/ann", "corp/bob"]);
      expect(await status("ann", { ...sales, action: "unassign" })).toBe(200);
      expect(await status("ann", define("read"), assign("custom"), grant("write"), join("eng"))).toBe(200);
      for (const path of ["/roles?scope=acme", "/grants?scope=acme", `/members?group=${group("eng")}`]) {
        expect((await send("ann", "GET", path)).items).toHaveLength(1);
      }

      expect([await status(undefined, sales), await status("bob", sales)]).toEqual([401, 403]);
      for (const elsewhere of [
        assign("viewer", { scope: ["globex"] }),
        assign("viewer", { scope: [] }),
        assign("viewer", { to: ["group:corp/globex:eng"] }),
        assign("owner", { action: "unassign", to: ["corp/root"], scope: [] }),
        { ...join("eng"), group: "group:corp/globex:eng" },
        { ...join("eng"), group: "group:corp/unowned" },
      ]) {
        expect(await status("ann", elsewhere)).toBe(403);
      }
      for (const path of ["/assignments", "/grants?scope=globex", "/members?group=group:corp/staff", "/issuers"]) {
        expect((await send("ann", "GET", path)).status).toBe(403);
      }
    });

    test("a bad request is a 400 that says why", async () => {
      const { send, change } = await start(framework);
      for (const [answer, text] of [
        [change("ann", assign("editer")), 'did you mean "editor"'],
        [change("ann", assign("viewer", { scope: undefined })), "needs a scope"],
        [change("ann", assign("viewer"), assign("viewer", { scope: ["globex"] })), "one scope"],
        [change("ann", assign("viewer", { when: "true" })), "condition"],
        [change("ann", { action: "revoke", principal: "corp/root" }), "unknown action"],
        [change("ann"), "1 to 100"],
        [
          send(
            "ann",
            "POST",
            "/changes",
            { changes: [grant("read")] },
            { "content-type": "application/x-www-form-urlencoded" },
          ),
          "json",
        ],
        [send("ann", "GET", "/assignments?scope=acme&limit=x"), "limit"],
        [send("ann", "GET", "/assignments?scope=acme&__proto__=x"), "unknown key"],
        [send("ann", "GET", "/roles?scope=acme", undefined, { "directory-revision": "99" }), "no such revision"],
      ]) {
        expect(await answer).toMatchObject({
          status: 400,
          code: "invalid_request",
          detail: expect.stringContaining(text),
        });
      }
    });
  });

  test("an admin can write after revisions that touched nothing were pruned", async () => {
    const { directory, status } = await start(latestFrameworks[0]);
    await directory.batch([define("read")]);
    await directory.batch([{ ...define("read"), name: "second" }]);
    await directory.prune({ logBefore: new Date(Date.now() + 1000) });
    expect(await status("ann", assign("viewer"))).toBe(200);
  });

  test("a commit that is not answered says so, without the database's words", async () => {
    const { directory, change } = await start(latestFrameworks[0]);
    const { connection } = directory[INTERNALS];
    const { transact } = connection;
    connection.transact = (work) => transact(work).then(() => Promise.reject(new Error("db.internal hung up")));
    expect(await change("ann", assign("viewer"))).toMatchObject({
      status: 503,
      detail: "The write may or may not have happened, so repeat it.",
    });
  });

  describe("nobody hands out more than they hold", () => {
    const [framework] = latestFrameworks;

    test("by a role or a grant", async () => {
      const { directory, status } = await start(framework);
      for (const change of ["owner", "janitor", "exempt", "badge"].map((role) => assign(role))) {
        expect([change.role, await status("ann", assign("viewer"), change)]).toEqual([change.role, EXCEEDS]);
      }
      expect(await status("ann", grant("purge"))).toBe(EXCEEDS);
      expect((await directory.listAssignments({ to: "corp/bob" })).items).toEqual([]);
      expect(await status("root", assign("owner"), assign("janitor"), assign("exempt"), grant("purge"))).toBe(200);
      expect([await status("ann", assign("admin")), await status("ann", assign("viewer"))]).toEqual([200, 200]);
    });

    test("a role's permissions do not stand in for it, since a guard may ask for the role", async () => {
      const { directory, change, status } = await start(framework);
      await directory.batch([assign("auditor", { to: [group("audit")] })]);
      expect((await change("ann", assign("auditor"))).detail).toContain('the role "auditor" of doc');
      expect([await status("ann", join("audit")), await status("root", join("audit"))]).toEqual([EXCEEDS, 200]);
    });

    test("by a rule that has only just expired, which a node with a slower clock would honour", async () => {
      const { status } = await start(framework);
      expect(await status("ann", assign("owner", { expiresAt: new Date() }))).toBe(EXCEEDS);
    });

    test("by a tenant's role, or its redefinition", async () => {
      const { status } = await start(framework);
      expect(await status("ann", define("purge"))).toBe(EXCEEDS);
      expect(await status("ann", define("read"), assign("custom"))).toBe(200);
      expect(await status("ann", define("read", "purge"))).toBe(EXCEEDS);
      expect(await status("root", define("read", "purge"))).toBe(200);
      expect(await status("ann", assign("custom", { to: ["corp/ann"] }))).toBe(EXCEEDS);
    });

    test("holding means for every object there, for as long, and with the token in hand", async () => {
      const { directory, status, send } = await start(framework);
      const tomorrow = new Date(Date.now() + 86_400_000);
      await directory.batch([
        assign("admin", { to: ["corp/fenced"] }),
        assign("admin", { to: ["corp/temp"], expiresAt: tomorrow }),
        assign("admin", { to: ["corp/partial"], when: "!has(object.team)" }),
      ]);
      const sales = { scope: ["acme", "sales"] };
      expect([await status("fenced", assign("editor")), await status("fenced", assign("editor", sales))]).toEqual([
        EXCEEDS,
        200,
      ]);
      expect(await status("partial", assign("viewer"))).toBe(EXCEEDS);
      expect(await status("temp", assign("admin", { to: ["corp/temp"] }))).toBe(EXCEEDS);
      expect(await status("temp", assign("viewer", { expiresAt: tomorrow }))).toBe(200);
      const narrowed = { sub: "ann", speaksfor: { restrict: [[{ permissions: ["manage", "read"] }]] } };
      const asViewer = { sub: "ann", speaksfor: { restrict: [[{ permissions: ["manage"] }, { role: "viewer" }]] } };
      for (const [who, change, outcome] of [
        [narrowed, grant("write"), EXCEEDS],
        [narrowed, grant("read"), 200],
        [narrowed, assign("viewer"), EXCEEDS],
        [asViewer, assign("editor"), EXCEEDS],
        [asViewer, assign("viewer"), 200],
      ]) {
        expect(await status(who, change)).toBe(outcome);
      }
      const lent = await login.sign({ speaksfor: { assignments: [{ to: ["corp/guest"], role: "owner" }] } });
      const headers = { "security-token": lent };
      expect((await send("guest", "GET", "/roles", undefined, headers)).status).toBe(200);
      expect(toOutcome(await send("guest", "POST", "/changes", { changes: [assign("viewer")] }, headers))).toBe(
        EXCEEDS,
      );
    });

    test("by a group: all that it and the groups around it hold, anywhere", async () => {
      const { directory, status } = await start(framework);
      await directory.batch([
        assign("editor", { to: [group("eng")] }),
        assign("viewer", { to: [group("abroad")], scope: ["globex"] }),
        { action: "addMember", group: group("abroad"), member: group("inner") },
        { ...grant("purge"), to: ["authenticated"], when: `'${group("stored")}' in principal.groups` },
      ]);
      await directory.adopt([
        await login.sign({ speaksfor: { assignments: [{ to: [group("kept")], role: "owner" }] } }),
      ]);
      expect([await status("ann", join("eng")), await status("ann", join("abroad", "removeMember"))]).toEqual([
        200, 200,
      ]);
      for (const name of ["abroad", "inner", "listed", "excepted", "named", "stored", "vetted", "kept"]) {
        expect([name, await status("ann", join(name)), await status("root", join(name))]).toEqual([name, EXCEEDS, 200]);
      }
    });

    test("by leaving a group that a forbid names", async () => {
      const { directory, status } = await start(framework);
      await directory.batch([join("inner"), { action: "addMember", group: group("banned"), member: group("inner") }]);
      const leave = join("inner", "removeMember");
      expect([await status("ann", leave), await status("root", leave)]).toEqual([EXCEEDS, 200]);
    });

    test("by an issuer's keys", async () => {
      const { directory, send } = await start(framework);
      const issuer = { namespace: "acme", scope: ["acme"], ...tenant.policy };
      const register = async (who, more) => toOutcome(await send(who, "POST", "/issuers", { ...issuer, ...more }));
      expect([await register("ann", { scope: ["globex"] }), await register("ann")]).toEqual([403, 200]);
      expect((await send("ann", "GET", "/issuers?scope=acme")).items).toEqual([issuer]);
      await directory.assign({ ...editor("group:acme/bosses"), role: "owner" });
      expect([await register("ann", { keys: login.keys }), await register("root", { keys: login.keys })]).toEqual([
        EXCEEDS,
        200,
      ]);
      const remove = async (who, namespace) => (await send(who, "DELETE", `/issuers/${namespace}`)).status;
      expect([await remove("bob", "acme"), await remove("ann", "nope"), await remove("ann", "acme")]).toEqual([
        403, 404, 200,
      ]);
    });

    test("by a node that has yet to hear that they were removed", async () => {
      const { directory, status } = await start(framework, { on: scratch.db, ...NO_POLLING });
      const other = (await scratch.node({ monitor: { policy } })).directory;
      const own = assign("admin", { to: ["corp/ann"] });
      expect(await status("ann", own)).toBe(200);
      await other.assign(editor("corp/unrelated"));
      expect(await status("ann", own)).toBe(200);
      await other.batch([{ ...own, action: "unassign" }]);
      expect([await status("ann", own), await status("ann", own)]).toEqual([503, 403]);
      expect((await directory.listAssignments({ to: "corp/ann" })).items).toEqual([]);
    });

    test("by what everybody held a moment ago, though a grant to everybody stops no other admin", async () => {
      const { status } = await start(framework, { on: scratch.db, ...NO_POLLING });
      const other = (await scratch.node({ monitor: { policy } })).directory;
      for (const [role, who, after] of [
        ["admin", "cy", 503],
        ["auditor", "ann", EXCEEDS],
      ]) {
        const shared = assign(role, { to: ["authenticated"] });
        await other.batch([shared]);
        expect([await status("ann", assign("viewer")), await status(who, assign(role))]).toEqual([200, 200]);
        await other.batch([{ ...shared, action: "unassign" }, assign(role, { action: "unassign" })]);
        expect(await status(who, assign(role, { to: ["corp/di"] }))).toBe(after);
      }
    });

    test("through a stored condition, however it spells the group", async () => {
      const { directory, status } = await start(framework);
      const [x, y] = [group("x"), group("y")];
      for (const [when, outcome] of [
        [`"${y}" in principal.groups`, 200],
        [`object.team == "groups" || ('${y}' in principal.groups)`, 200],
        [`"${y}" in principal.groups && '${x}' in principal.groups`, EXCEEDS],
        [`!("${x}" in principal.groups)`, EXCEEDS],
        [`"${x.slice(0, -1)}\\x78" in principal.groups`, EXCEEDS],
        [`"${x}" in principal["gr\\x6fups"]`, EXCEEDS],
        [`"${x.slice(0, -1)}" + "x" in principal.groups`, EXCEEDS],
        ["object.team in principal.groups", EXCEEDS],
      ]) {
        const rule = { ...grant("purge"), scope: ["globex"], when };
        await directory.batch([rule]);
        expect([when, await status("ann", join("x"))]).toEqual([when, outcome]);
        await directory.batch([{ ...rule, action: "ungrant" }]);
      }
    });

    test("by leaving a confinement, or managing outside it", async () => {
      const { directory, send } = await start(framework);
      const issuer = { ...tenant.policy, namespace: "acme", scope: ["acme"] };
      await directory.registerIssuer({ ...issuer, confined: true });
      await directory.batch([assign("admin", { to: ["acme/al"], scope: [] })]);
      const headers = { authorization: `Bearer ${await tenant.sign({ sub: "al" })}` };
      const post = async (path, body) => (await send(undefined, "POST", path, body, headers)).status;
      const second = { ...issuer, namespace: "acme2", issuer: "https://second.example" };
      expect([
        await post("/changes", { changes: [assign("editor")] }),
        await post("/changes", { changes: [assign("editor", { scope: ["globex"] })] }),
        await post("/changes", { changes: [join("listed")] }),
        await post("/issuers", second),
        await post("/issuers", { ...second, confined: true }),
        (await send("ann", "POST", "/issuers", { ...second, confined: false })).status,
      ]).toEqual([200, 403, 403, 403, 200, 403]);
    });

    test("by removing a confined issuer and registering it anew", async () => {
      const { directory, send } = await start(framework);
      const issuer = { ...tenant.policy, namespace: "acme", scope: ["acme"] };
      await directory.registerIssuer({ ...issuer, confined: true });
      expect((await send("ann", "DELETE", "/issuers/acme")).status).toBe(200);
      expect(await send("ann", "POST", "/issuers", issuer)).toMatchObject({
        status: 403,
        detail: expect.stringContaining("confined"),
      });
    });

    test("and a request with too many names is refused whole", async () => {
      const { change } = await start(framework);
      const to = Array.from({ length: 2600 }, (_, index) => `corp/u${index}`);
      const many = { ...grant("read"), to, permissions: ["read", "write"] };
      expect(await change("ann", many, many)).toMatchObject({
        status: 400,
        detail: expect.stringContaining("10400 is past the limit rulesPerRequest, which is 10000"),
      });
    });
  });
});
