// A guarded app on a real loopback server, with real issuers and a clock that the test moves.
import { createMonitor } from "speaksfor";
import { createTestClock, createTestIssuer } from "speaksfor/testing";

const audience = "https://service.example";

export async function createWorld() {
  // A whole second, as a token's times are.
  const clock = createTestClock(1_800_000_000_000);
  const issuer = (name: string) => createTestIssuer({ issuer: `https://${name}.example`, audience, clock });
  const [login, hr, east] = await Promise.all(["login", "hr", "east"].map(issuer));
  const policy = {
    version: 1,
    audience,
    issuers: { login: { ...login.policy, namespace: "corp" }, hr: { ...hr.policy, namespace: "corp" } },
    trust: [
      { issuer: "login", attributes: ["identity", "groups"] },
      { issuer: "hr", attributes: ["groups"], policy: { permissions: ["read"] }, delegate: 8, optional: true },
    ],
    types: { doc: { attributes: { open: "boolean" }, permissions: ["read"], roles: { viewer: ["read"] } } },
    grants: [{ to: ["group:corp/staff"], permissions: ["read"] }],
  };
  return { clock, login, hr, east, policy };
}

/** `POST /docs/:id` needs `doc.read`. Supporting tokens go in the body, where large ones fit. */
export async function serve(framework, monitorOptions, options = {}) {
  const monitor = createMonitor({ objects: { doc: (id) => ({ id, open: true }) }, ...monitorOptions });
  const auth = framework.authorize({ monitor, ...options });
  const { app, router } = framework.create(auth);
  const handled = [];
  const handler = framework.handler(({ access }) => handled.push(access.caller.id));
  router.post("/docs/:id", auth.guard("doc.read"), handler);
  const url = await framework.listen(app);

  async function send(identity?: string, securityTokens: string[] = []) {
    const response = await fetch(`${url}/docs/d`, {
      method: "POST",
      headers: { "content-type": "application/json", ...(identity && { authorization: `Bearer ${identity}` }) },
      body: JSON.stringify({ securityTokens }),
    });
    return {
      status: response.status,
      challenge: response.headers.get("www-authenticate"),
      body: await response.json(),
    };
  }
  const status = async (identity?: string, tokens?: string[]) => (await send(identity, tokens)).status;
  return { monitor, handled, send, status };
}
