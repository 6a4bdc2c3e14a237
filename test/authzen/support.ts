import { authzenRoutes } from "speaksfor/authzen";
import { says, world } from "../support/world.ts";

export const doc = {
  attributes: { org: "string", owner: "principal:corp", amount: "number", locked: "boolean" },
  scope: ["org"],
  permissions: ["read", "write", "create"],
};

export const user = (id, properties = undefined) => ({ type: "user", id, properties });
export const resource = (id = "d", properties = { org: "acme" }) => ({ type: "doc", id, properties });
export const question = (subject, name = "read", more = {}) => ({
  subject,
  action: { name },
  resource: resource(),
  ...more,
});

/** The callers `partner/gateway` and `corp/eve` may ask, and `partner/meter` may evaluate alone. */
export async function pdp(framework, { policy = {}, options = {}, routes = {}, parsers = true, mount = {} } = {}) {
  const { trust = [], grants = [], ...rest } = policy;
  const made = world(
    {
      types: { doc, authzen: { permissions: ["evaluate", "search"] } },
      trust: [{ issuer: "partner", attributes: ["identity"] }, ...trust],
      grants: [
        ...grants,
        { to: ["partner/gateway", "corp/eve"], permissions: ["evaluate", "search"] },
        { to: ["partner/meter"], permissions: ["evaluate"] },
      ],
      ...rest,
    },
    options,
  );
  const auth = framework.authorize({ monitor: made.monitor });
  const { app, router, errors } = framework.create(auth, { parsers });
  auth.mount(router, authzenRoutes({ subjectTypes: { user: "corp" }, ...routes }), mount);
  const url = await framework.listen(app);
  const gateway = await says("partner", "gateway");

  async function post(api, body, { token = gateway, headers = {}, base = "" } = {}) {
    const response = await fetch(`${url}${base}/access/v1/${api}`, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...(token && { authorization: `Bearer ${await token}` }),
        ...headers,
      },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: text.startsWith("{") ? JSON.parse(text) : text };
  }
  const decide = async (...asked) => (await post("evaluation", ...asked)).body.decision;
  return { ...made, url, errors, post, decide };
}
