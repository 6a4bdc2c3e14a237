// Tells `onDecision`, and mounted routes that have subscribed, of a decision that an endpoint made without a guard.
import { withTimeout } from "@speaksfor/core";
import type { Decision } from "@speaksfor/guard";
import type { RequestState } from "../request-state.ts";
import type { Call, OwnDecision } from "./endpoint.ts";

/** The answer waits for no listener, and no listener's fault changes it. */
export function reportDecision<R>(
  state: RequestState<R>,
  own: OwnDecision,
  judged: Parameters<Call["report"]>[1],
): void {
  const { runtime, monitor, options, subscribers } = state.config;
  const build = (): Decision => ({
    time: new Date(runtime.clock()),
    ...state.describe(),
    policyVersion: monitor.policyVersion,
    explain: () => undefined,
    claimIssuers: () => undefined,
    ...own,
  });
  async function tell(listener: (decision: Decision) => unknown): Promise<void> {
    try {
      await withTimeout(listener(build()), runtime.timeoutMs, "onDecision");
    } catch (error) {
      runtime.emit({ type: "callback_failed", message: "onDecision failed, so a decision may be unrecorded", error });
    }
  }
  const { onDecision } = options;
  const grounds = {
    question: { operation: own.operation },
    request: undefined,
    isList: false,
    isDirect: false,
    own: false,
  };
  if (onDecision) tell((decision) => onDecision(decision, state.native));
  for (const subscriber of subscribers) {
    tell((decision) => subscriber(decision, { ...grounds, caller: judged?.caller, object: judged?.object }));
  }
}
