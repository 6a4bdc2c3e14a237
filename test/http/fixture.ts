// The policy, rows and client that the HTTP suites share.
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { createTestIssuer } from "speaksfor/testing";

export const audience = "https://docs.example";
export const login = await createTestIssuer({ issuer: "https://login.example", audience });
export const hr = await createTestIssuer({ issuer: "https://hr.example", audience });

/** Ann edits in acme and pays up to the limit that HR gives her. Bob reads in acme. Eve has nothing. */
export const policy = {
  version: 1,
  audience,
  issuers: { login: { ...login.policy, namespace: "corp" }, hr: { ...hr.policy, namespace: "corp" } },
  namespaces: ["app"],
  attributes: { limit: "number" },
  request: { network: "string", urgent: "boolean" },
  trust: [
    { issuer: "login", attributes: ["identity", "groups"] },
    { issuer: "hr", attributes: ["limit"] },
  ],
  types: {
    doc: {
      attributes: { org: "string", open: "boolean", price: "number" },
      scope: ["org"],
      permissions: ["read", "write", "pay", "price", "rush"],
      roles: { viewer: ["read"], editor: { includes: ["viewer"], permissions: ["write"] } },
      fields: { price: { write: "price" } },
    },
    admin: { permissions: ["enter"] },
  },
  assignments: [
    { to: ["corp/ann", "app/1"], role: "editor", type: "doc", scope: ["acme"] },
    { to: ["corp/ann"], role: "editor", type: "doc", scope: ["beta"] },
    { to: ["corp/bob"], role: "viewer", type: "doc", scope: ["acme"] },
    { to: ["corp/root"], role: "viewer", type: "doc" },
  ],
  grants: [
    { to: ["anyone"], permissions: ["read"], type: "doc", when: "object.open" },
    { to: ["role:editor"], permissions: ["pay"], type: "doc", when: "object.price <= principal.limit" },
    { to: ["role:editor"], permissions: ["rush"], type: "doc", when: "request.urgent && request.network == 'office'" },
    { to: ["corp/ann"], permissions: ["enter"], type: "admin" },
    { to: ["corp/bob"], permissions: ["enter"], type: "admin", object: "reports" },
  ],
};

export const rows = new Map(
  [
    { id: "plan", org: "acme", open: false, price: 100 },
    { id: "news", org: "acme", open: true, price: 1 },
    { id: "7", org: "zeta", open: false, price: 1 },
    { id: "broken", open: false },
  ].map((row) => [row.id, row]),
);
export const objects = { doc: (id) => rows.get(id) };

export const [ann, bob, eve, root] = await Promise.all(["ann", "bob", "eve", "root"].map((sub) => login.sign({ sub })));
export const annsLimit = await hr.sign({ sub: "ann", limit: 500 });

/** Unlike `fetch`, it sends a repeated header as it is given, and a path as it is written. */
export async function send(url, { method, token, headers = {}, json, body, ...more } = {}, open = request) {
  const { origin } = new URL(url);
  const content = json === undefined ? body : JSON.stringify(json);
  const sent = open(origin, {
    path: url.slice(origin.length),
    method: method ?? (content === undefined ? "GET" : "POST"),
    agent: false,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(json !== undefined && { "content-type": "application/json" }),
      ...headers,
    },
    ...more,
  });
  const [response] = await once(sent.end(content), "response");
  sent.on("error", () => {});
  const answer = await text(response);
  return {
    status: response.statusCode,
    headers: response.headers,
    challenge: response.headers["www-authenticate"],
    text: answer,
    body: answer && /json/.test(response.headers["content-type"]) ? JSON.parse(answer) : undefined,
  };
}

/**
 * Serves the routes that `build` adds. `handler` answers with the caller and the object, and `ran` counts its runs.
 * `events` and `errors` gather what the operator and the app's error handling get.
 */
export async function start(framework, options, build, appOptions) {
  const events = [];
  const ran = [];
  const base = options.monitor ? {} : { policy, objects, onEvent: (event) => events.push(event) };
  const auth = framework.authorize({ ...base, ...options });
  const { app, router, errors } = framework.create(appOptions?.use ? appOptions.use(auth) : auth, appOptions);
  const handler = framework.handler(({ access }) => {
    ran.push(access);
    return { caller: access?.caller.id, object: access?.object };
  });
  build({ auth, app, router, handler });
  const url = await framework.listen(app);
  const call = (path, request) => send(url + path, request);
  const status = async (path, token, more) => (await call(path, { token, ...more })).status;
  return { auth, app, router, handler, url, events, errors, ran, call, status };
}

/** Waits for something that happens after the answer has been sent. */
export async function until(test) {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 5));
}
