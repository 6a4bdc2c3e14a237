// `createMonitor`: a monitor whose callers can run a guard.
import type { Policy } from "@speaksfor/core";
import type { Loaders, Monitor, MonitorOptions } from "@speaksfor/monitor";
import { buildMonitor, getRuntime } from "@speaksfor/monitor/runtime";
import { authorize } from "./authorize.ts";
import { toRefusalError } from "./challenge.ts";
import type { GuardConfig } from "./types.ts";

const CONFIG = Symbol("speaksfor.guards");

/** What `authorize` goes by on the monitor's own callers. A middleware that makes the monitor fills it in further. */
export const getMonitorConfig = <R>(monitor: object): GuardConfig<R> =>
  (monitor as { [CONFIG]: GuardConfig<R> })[CONFIG];

/**
 * The reference monitor, for use away from HTTP or to share between middleware. Throws at once on a bad policy.
 *
 * @example
 * const monitor = createMonitor({ policy, objects });
 * const caller = await monitor.caller({ identity: jwt });
 * const expense = await caller.authorize("expense.approve", { id });
 */
export function createMonitor<const P extends Policy, O extends Loaders<P> = Loaders<P>>(
  options: MonitorOptions<P, O>,
): Monitor<P, O> {
  const monitor = buildMonitor(options as MonitorOptions, (source, asked) => authorize(config, source, asked));
  const { onDecision } = options;
  const config: GuardConfig<unknown> = {
    monitor,
    runtime: getRuntime(monitor),
    values: undefined,
    shadow: undefined,
    listeners: onDecision ? [(decision) => onDecision(decision)] : [],
    toError: (refusal) => toRefusalError(refusal, { dpop: false, metadataUrl: undefined }, true),
  };
  return Object.defineProperty(monitor, CONFIG, { value: config }) as unknown as Monitor<P, O>;
}
