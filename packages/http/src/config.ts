// What one call of `authorize` keeps.
import { checkOptions, mistake } from "@speaksfor/core";
import {
  type ChallengeOptions,
  createMonitor,
  createShadow,
  type Decision,
  type GuardConfig,
  type GuardRun,
  getMonitorConfig,
  type Refusal,
  toRefusalError,
} from "@speaksfor/guard";
import type { MonitorOptions } from "@speaksfor/monitor";
import { getRuntime, type Runtime } from "@speaksfor/monitor/runtime";
import { importSigningKey, type SigningKey } from "@speaksfor/tokens";
import { type Answer, render } from "./answer.ts";
import { usesDpop } from "./credentials.ts";
import { createMetadata, type Metadata } from "./metadata.ts";
import type { Subscriber } from "./mount/endpoint.ts";
import { type AuthorizeOptions, HTTP_OPTIONS, type HttpOptions, PASSED_ON } from "./options.ts";
import type { RequestView } from "./view.ts";

/** `R` is the framework's own request, such as Express's `req` or Koa's `ctx`. */
export interface AuthConfig<R> extends GuardConfig<R> {
  readonly view: (request: R) => RequestView;
  readonly options: Pick<HttpOptions<R>, "token" | "identify" | "forwardRefusals" | "certificate" | "onDecision">;
  /** Without a final slash. */
  readonly baseUrl: string | undefined;
  readonly metadata: Metadata | undefined;
  readonly signingKey: SigningKey | undefined;
  /** Hears this middleware's guards, and `authorize` on the monitor's own callers. */
  subscribe(listener: (decision: Decision, run: GuardRun<R>) => unknown): void;
  /** Mounted routes that hear of what an endpoint decides without a guard. */
  readonly subscribers: Subscriber[];
}

export function createConfig<R>(given: AuthorizeOptions<R>, view: AuthConfig<R>["view"]): AuthConfig<R> {
  checkOptions("authorize", given, { ...PASSED_ON, ...HTTP_OPTIONS });
  const forMonitor = Object.entries(given).filter(([key, value]) => key in PASSED_ON && value !== undefined);
  if (given.monitor && forMonitor[0]) {
    throw mistake("authorize", `"${forMonitor[0][0]}" cannot stand beside "monitor"; pass it to createMonitor`);
  }
  if (!given.monitor && !given.policy) throw mistake("authorize", 'it needs a "policy" or a "monitor"');
  const monitor = given.monitor ?? createMonitor(Object.fromEntries(forMonitor) as unknown as MonitorOptions);
  const runtime = getRuntime(monitor);
  const { token, identify, request, onDecision, forwardRefusals, baseUrl, certificate, resourceMetadata } = given;
  const own = getMonitorConfig<R>(monitor);
  const { onDecision: ofMonitor } = runtime;
  // A monitor that was made here has one list with its middleware, so that `auth.monitor`'s callers are heard too.
  const listeners: AuthConfig<R>["listeners"] = given.monitor ? [] : own.listeners;
  if (ofMonitor) listeners.push((decision) => ofMonitor(decision));
  if (onDecision) listeners.push((decision, run) => onDecision(decision, run.request.native));
  const config: AuthConfig<R> = {
    view,
    monitor,
    runtime,
    values: request,
    options: { token, identify, forwardRefusals, certificate, onDecision: joinListeners(ofMonitor, onDecision) },
    baseUrl: baseUrl?.replace(/\/+$/, ""),
    metadata: resourceMetadata ? createMetadata(resourceMetadata, baseUrl, runtime) : undefined,
    signingKey: given.signingKey && importSigningKey("authorize: signingKey", given.signingKey),
    shadow: given.logOnlyShadow && createShadow(runtime, given.logOnlyShadow),
    listeners,
    subscribers: [],
    subscribe(listener) {
      for (const list of new Set([listeners, own.listeners])) list.push(listener);
    },
    toError: (refusal, native) => toRefusalError(refusal, readChallengeOptions(config, native), !forwardRefusals),
  };
  if (!given.monitor) Object.assign(own, { shadow: config.shadow, toError: config.toError });
  return config;
}

/** Neither's fault keeps the other from hearing. */
function joinListeners<R>(first: Runtime["onDecision"], second: HttpOptions<R>["onDecision"]): typeof second {
  if (!first) return second;
  return (decision, request) =>
    Promise.all([async () => first(decision), async () => second?.(decision, request)].map((tell) => tell()));
}

const readChallengeOptions = <R>({ view, metadata }: AuthConfig<R>, request: R | undefined): ChallengeOptions => ({
  dpop: request !== undefined && usesDpop(view(request)),
  metadataUrl: metadata?.url,
});

export function refuse<R>(config: AuthConfig<R>, request: R, refusal: Refusal): Answer | Error {
  if (config.options.forwardRefusals) return config.toError(refusal, request);
  return render(refusal, readChallengeOptions(config, request));
}
