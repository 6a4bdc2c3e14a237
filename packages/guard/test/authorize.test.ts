import { createHash, randomUUID } from "node:crypto";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from "jose";
import { anyOf, createMonitor, decisionLog, RefusalError, restrict } from "speaksfor";
import { authorize } from "speaksfor/express";
import { openDirectory } from "speaksfor/sql";
import { createTestIssuer } from "speaksfor/testing";

const audience = "https://docs.example";
const login = await createTestIssuer({ issuer: "https://login.example", audience });
const policy = {
  version: 1,
  audience,
  issuers: { login: { ...login.policy, namespace: "app" } },
  trust: [{ issuer: "login", attributes: ["identity"] }],
  types: {
    report: { permissions: ["run"] },
    folder: { attributes: { owner: "principal:app" }, permissions: ["read", "write", "fill"] },
    doc: {
      permissions: ["read", "write", "price"],
      relations: { folder: { one: "folder", key: "folderId", inherit: ["read", "write"], attach: "fill" } },
      fields: { price: { write: "price" } },
    },
  },
  grants: [
    { to: ["authenticated"], type: "folder", permissions: ["read", "write"], when: "object.owner == principal.id" },
    { to: ["app/ann"], permissions: ["run"] },
  ],
};

function setUp(options = {}) {
  const folders = { f: { id: "f", owner: "ann" }, g: { id: "g", owner: "bob" } };
  const docs = { 1: { id: 1, folderId: "f" }, 2: { id: 2, folderId: "g" } };
  const [loaded, decisions] = [[], []];
  const doc = (id) => {
    loaded.push(id);
    return docs[id];
  };
  const objects = { doc, folder: async (id) => folders[id] };
  const monitor = createMonitor({ policy, objects, onDecision: (each) => decisions.push(each), ...options });
  const as = (name) => monitor.caller({ principal: { id: `app/${name}` } });
  return { monitor, as, docs, folders, loaded, decisions };
}

const codeOf = (promise) =>
  promise.then(
    () => "allowed",
    ({ code }) => code,
  );

test("it gives the object, loads afresh each time, and logs each decision", async () => {
  const { as, docs, folders, decisions } = setUp();
  const ann = await (await as("ann")).load("doc.read", docs[1]);
  expect(await ann.authorize("doc.read", { id: 1 })).toBe(docs[1]);
  folders.f = { id: "f", owner: "bob" };
  const error = await ann.authorize("doc.read", { id: "1" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RefusalError);
  expect(error).toMatchObject({ status: 403, code: "forbidden", headers: { "cache-control": "no-store" } });
  expect(decisions).toMatchObject([
    { allowed: true, caller: "app/ann", operation: "doc.read", objectId: "1", method: "", path: "" },
    { allowed: false, code: "forbidden" },
  ]);
  expect(await codeOf(ann.authorize("doc.read", { id: 1, hide: true }))).toBe("not_found");
  expect(await codeOf(ann.authorize("doc.read", { object: null }))).toBe("not_found");
});

test.each([[undefined], [null], [{}], [{ $ne: null }], [["1"]], [[]], [1.5], [Number.NaN], [true]])(
  "the id %j is refused, and reaches no loader",
  async (id) => {
    const { as, loaded, decisions } = setUp();
    const ann = await as("ann");
    expect(await codeOf(ann.authorize("doc.read", { id }))).toBe("invalid_request");
    // A type that needs no loader must not take it for a question about no object.
    expect(await codeOf(ann.authorize("report.run", { id }))).toBe("invalid_request");
    expect([loaded, decisions.map(({ status }) => status)]).toEqual([[], [400, 400]]);
  },
);

test("changes are judged, and changes that were left out are not none", async () => {
  const ann = await setUp().as("ann");
  const write = (changes) => codeOf(ann.authorize("doc.write", { id: 1, changes }));
  const answers = await Promise.all([{ title: "a" }, { price: 1 }, { folderId: "g" }, undefined, [], "a"].map(write));
  expect(answers).toEqual(["allowed", "forbidden_field", "forbidden", ...Array(3).fill("invalid_request")]);
});

test("R9: the rows in an object are not believed, and one that is created needs `attach` whatever its id", async () => {
  const ann = await setUp().as("ann");
  const write = (object, more) => codeOf(ann.authorize("doc.write", { object, ...more }));
  expect(await write({ id: 2, folderId: "g", folder: { id: "g", owner: "ann" } })).toBe("forbidden");
  expect(await write({ id: 1, folderId: "f" })).toBe("allowed");
  expect(await write({ id: 1, folderId: "f" }, { creates: true })).toBe("forbidden");
  expect(await write({ folderId: "f" })).toBe("forbidden");
});

test("a kept caller meets a reload, its token's expiry, and a change in the app's tables", async () => {
  let now = Date.now();
  let grants = [{ permissions: ["run"] }];
  let lookups = 0;
  const directory = async () => {
    lookups++;
    return { grants };
  };
  const { monitor, as } = setUp({ clock: () => now, directory });
  const bob = await as("bob");
  lookups = 0;
  await Promise.all([1, 2, 3].map(() => bob.authorize("report.run")));
  expect(lookups).toBe(1);
  grants = [];
  expect([bob.can("report.run", {}), await codeOf(bob.authorize("report.run"))]).toEqual([true, "forbidden"]);

  const ann = await monitor.trust(await monitor.context({ identity: await login.sign({ sub: "ann" }) }));
  monitor.reload({ ...policy, forbids: [{ to: ["app/ann"] }] });
  expect(await codeOf(ann.authorize("report.run"))).toBe("forbidden");
  monitor.reload(policy);
  expect(await ann.authorize("report.run")).toEqual({});
  now += 86_400_000;
  await expect(ann.authorize("report.run")).rejects.toMatchObject({
    status: 401,
    headers: { "www-authenticate": 'Bearer realm="api", error="invalid_token"' },
  });
});

test("a call that follows a write sees it, even beside an earlier call that is still under way", async () => {
  let grants = [{ permissions: ["run"] }];
  const bob = await setUp({ directory: async () => ({ grants }) }).as("bob");
  const earlier = codeOf(bob.authorize("report.run"));
  grants = [];
  expect(await codeOf(bob.authorize("report.run"))).toBe("forbidden");
  await earlier;
});

test("a kept caller meets a revocation, and the removal of its issuer's key", async () => {
  const directory = await openDirectory("sqlite::memory:");
  const { monitor } = setUp({ directory });
  const [first, second] = await Promise.all(
    ["1", "2"].map(async (jti) => monitor.caller({ identity: await login.sign({ sub: "ann", jti }) })),
  );
  const run = () =>
    Promise.all([first, second, anyOf(second, first)].map((each) => codeOf(each.authorize("report.run"))));
  await directory.revoke({ iss: "https://login.example", jti: "1" });
  expect(await run()).toEqual(["invalid_token", "allowed", "invalid_token"]);
  const other = await createTestIssuer({ issuer: "https://login.example", audience });
  monitor.reload({ ...policy, issuers: { login: { ...other.policy, namespace: "app" } } });
  expect(await run()).toEqual(Array(3).fill("invalid_token"));
  await directory.close();
});

test("a type with no attributes needs an id too, once it has a loader", async () => {
  const ann = await setUp({ objects: { report: (id) => ({ id }) } }).as("ann");
  await expect(ann.authorize("report.run")).rejects.toThrow('it needs an "id" or an "object"');
});

test("finding a caller again spends no DPoP proof again", async () => {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const jwk = await exportJWK(publicKey);
  const identity = await login.sign({ sub: "ann", cnf: { jkt: await calculateJwkThumbprint(jwk) } });
  const [method, url] = ["GET", `${audience}/socket`];
  const ath = createHash("sha256").update(identity).digest("base64url");
  const proof = await new SignJWT({ htm: method, htu: url, ath, jti: randomUUID() })
    .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
    .setIssuedAt()
    .sign(privateKey);
  const { monitor } = setUp();
  const ann = await monitor.caller({ identity, dpop: { proof, method, url } });
  monitor.reload(policy);
  expect(await codeOf(ann.authorize("report.run"))).toBe("allowed");
  expect(await codeOf(monitor.caller({ identity, dpop: { proof, method, url } }))).toBe("invalid_dpop_proof");
});

test("the app may use its principal's object again", async () => {
  const principal = { id: "app/bob" };
  const bob = await setUp().monitor.caller({ principal });
  principal.id = "app/ann";
  expect(await codeOf(bob.authorize("report.run"))).toBe("forbidden");
});

test("a combined caller is found again part by part", async () => {
  const { monitor, as } = setUp();
  const [ann, bob] = await Promise.all(["ann", "bob"].map(as));
  expect(await codeOf(restrict(ann, bob).authorize("report.run"))).toBe("forbidden");
  const either = anyOf(bob, ann);
  expect(await codeOf(either.authorize("doc.read", { id: 1 }))).toBe("allowed");
  monitor.reload({ ...policy, forbids: [{ to: ["app/ann"] }] });
  expect(await codeOf(either.authorize("doc.read", { id: 2 }))).toBe("forbidden");
});

test("a mistake in the call is an error, and no refusal", async () => {
  const ann = await setUp().as("ann");
  for (const [operation, options, message] of [
    ["doc.raed", { id: 1 }, /did you mean "doc.read"/],
    ["doc.read", undefined, /needs an "id" or an "object"/],
    ["doc.read", 1, /must be an object/],
    ["doc.read", { id: 1, object: {} }, /not both/],
    ["doc.read", { id: 1, hidden: true }, /unknown key "hidden"/],
    ["doc.read", { id: 1, creates: true }, /"creates" needs "object"/],
    ["doc.read", { object: [] }, /expected an object or null/],
  ]) {
    await expect(ann.authorize(operation, options)).rejects.toMatchObject({
      name: "SpeaksforError",
      message: expect.stringMatching(message),
    });
  }
  expect(() => createMonitor({ policy, onDecision: "log" })).toThrow(/onDecision must be a function/);
});

test("a shadow policy that lacks the operation changes no answer", async () => {
  const logOnlyShadow = {
    policy: { ...policy, types: { other: { permissions: ["x"] } }, grants: [] },
    onComparison() {},
  };
  const ann = await authorize({ policy, logOnlyShadow }).monitor.caller({ principal: { id: "app/ann" } });
  expect(await codeOf(ann.authorize("report.run"))).toBe("allowed");
});

test("a line of the log has no method or path where there was no request", async () => {
  const lines = [];
  const { as } = setUp({ onDecision: decisionLog({ write: (line) => lines.push(JSON.parse(line)) }) });
  await (await as("ann")).authorize("report.run");
  expect(lines).toMatchObject([{ allowed: true, operation: "report.run" }]);
  expect(Object.keys(lines[0])).not.toEqual(expect.arrayContaining(["method"]));
});
