// Serves one framework-free endpoint: the body, then its guard, then its handler.

import { SpeaksforError } from "@speaksfor/core";
import { AUTHENTICATED, asError, findRefusal, type Guard } from "@speaksfor/guard";
import type { Access } from "../access.ts";
import { Answer } from "../answer.ts";
import { readBody } from "../body.ts";
import { type AuthConfig, refuse } from "../config.ts";
import { type GuardTag, PUBLIC } from "../coverage.ts";
import { findRequestState, RequestState } from "../request-state.ts";
import { compileRouteGuard, guardRequest } from "../route-guard.ts";
import { type Call, ENDPOINTS, type Endpoint, type Host, type Reply, type Routes } from "./endpoint.ts";
import { reportDecision } from "./report.ts";

export interface Served<R> extends Pick<Endpoint, "method" | "path"> {
  mark: GuardTag;
  /** It does not reject. */
  serve(request: R): Promise<Answer | Error>;
}

export const isRoutes = (value: unknown): value is Routes =>
  typeof (value as Partial<Routes> | undefined)?.[ENDPOINTS] === "function";

function toAnswer({ status = 200, headers: given = {}, body }: Reply): Answer {
  const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  if (body === undefined) return new Answer(status, headers, "");
  const isText = typeof body === "string";
  headers["content-type"] ??= isText ? "text/plain; charset=utf-8" : "application/json";
  return new Answer(status, headers, isText ? body : JSON.stringify(body));
}

async function readCall<R>(state: RequestState<R>): Promise<Call> {
  const { view } = state;
  const url = state.url() + (/\?[^#]*/.exec(view.target())?.[0] ?? "");
  if (!URL.canParse(url)) throw new SpeaksforError("invalid_request", "The Host header is malformed.");
  const body = await readBody(view);
  // So that the guard finds any `securityTokens`.
  if (body !== undefined) view.setBody(body);
  const params = { ...view.params() } as Call["params"];
  const report: Call["report"] = (decision, judged) => reportDecision(state, decision, judged);
  return { method: view.method, url: new URL(url), params, headers: view.headers, body, view, report };
}

export function compileEndpoints<R extends object>(config: AuthConfig<R>, routes: Routes): Served<R>[] {
  const guards = new Set<Guard<R>>();
  const host: Host = {
    monitor: config.monitor,
    runtime: config.runtime,
    subscribe(listener) {
      config.subscribers.push(listener);
      config.subscribe((decision, { guard, request, judgedCaller, object, values, isGathered }) => {
        const caller = judgedCaller ?? request.caller;
        return listener(decision, {
          question: guard.question,
          isList: guard.kind === "list" && isGathered,
          isDirect: guard.where.startsWith("caller.authorize("),
          caller,
          object: judgedCaller && object,
          request: values,
          own: guards.has(guard),
        });
      });
    },
    routes: (call) => call.view.routes(),
  };

  function compileEndpointGuard({ guard, authenticated }: Endpoint): Guard<R> | undefined {
    if (guard === PUBLIC) return authenticated ? { ...AUTHENTICATED } : undefined;
    const object = (request: R) => (guard.object ? guard.object(findRequestState(config, request)?.call as Call) : {});
    return compileRouteGuard(config, "guard", guard.operation, { object });
  }

  async function serve(endpoint: Endpoint, guard: Guard<R> | undefined, request: R): Promise<Answer | Error> {
    try {
      const view = config.view(request);
      for (const name of endpoint.echo ?? []) {
        const value = view.headers[name];
        if (value !== undefined) view.setResponseHeader(name, value);
      }
      // Mounted routes know their middleware, so they work in an app that has no `app.use(auth)`.
      const state = findRequestState(config, request) ?? new RequestState(config, request);
      const call = await readCall(state);
      state.call = call;
      if (!state.access || state.hasNewTokens()) await state.resolve();
      if (!guard) state.reportFault();
      const outcome = guard && (await guardRequest(config, guard, request));
      if (outcome) return outcome;
      const { caller, object } = state.access as Access;
      // With the request as its source, its `authorize` has the request's values.
      const own = state.caller ? config.runtime.withSource(state.caller, state) : caller;
      return toAnswer(await endpoint.handle(call, own, guard && object));
    } catch (thrown) {
      const refusal = findRefusal(thrown, true);
      return refusal ? refuse(config, request, refusal) : asError(thrown, `${endpoint.method} ${endpoint.path}`);
    }
  }

  return routes[ENDPOINTS](host).map((endpoint) => {
    const guard = compileEndpointGuard(endpoint);
    if (guard) guards.add(guard);
    const { method, path } = endpoint;
    return {
      method,
      path,
      mark: { label: guard?.label ?? PUBLIC },
      serve: (request) => serve(endpoint, guard, request),
    };
  });
}
