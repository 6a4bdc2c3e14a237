// Tells `onDecision`, and mounted routes that have subscribed, of a decision.

import { type Explanation, idProperty, isPromise, readId, readProperty, SpeaksforError } from "@speaksfor/core";
import { callApp } from "./callbacks.ts";
import { findClaimIssuers } from "./claim-issuers.ts";
import type { Decision } from "./decision.ts";
import { type Failure, Refusal } from "./refusal.ts";
import { describeToken } from "./token-details.ts";
import type { GuardRun } from "./types.ts";

export function describeFailure(failure: Failure | undefined): Pick<Decision, "status" | "code" | "reason"> {
  if (failure === undefined) return {};
  if (failure instanceof Refusal) return { status: failure.status, code: failure.code, reason: failure.reason };
  if (failure instanceof SpeaksforError) return { status: 500, code: failure.code, reason: failure.message };
  // The app's own error may quote anything, and it reaches the app's error handling whole.
  return { status: 500, code: "callback_failed", reason: `a function of the app failed with ${failure.name}` };
}

function findForbidName(names: ReadonlySet<string>, explain: () => Explanation | undefined): string | undefined {
  let explanation: Explanation | undefined;
  try {
    if (names.size > 0) explanation = explain();
  } catch {
    // An explanation reads more of the object than the decision did, and a fault there must not cost the record.
  }
  return (explanation?.parts ?? [explanation])
    .flatMap((part) => part?.permissions ?? [])
    .flatMap((each) => [each, ...each.restrictions.flatMap(({ stopped = [] }) => stopped)])
    .flatMap(({ forbiddenBy }) => forbiddenBy?.source ?? [])
    .find((source) => names.has(source));
}

export function buildDecision<R>(run: GuardRun<R>, failure: Failure | undefined): Decision {
  const { config, guard, request, object, values, judgedCaller } = run;
  const { runtime } = config;
  const { caller } = request;
  const type = runtime.policy().types[guard.type];
  const objectId = run.objectId ?? (type && readId(readProperty(object, idProperty(type))));
  let explanation: Explanation | undefined;
  const explain = (): Explanation | undefined => {
    if (judgedCaller && object) explanation ??= runtime.inspect(judgedCaller).explain(guard.question, object, values);
    return explanation;
  };
  const rule = failure instanceof Refusal && (failure.rule ?? findForbidName(runtime.compiled().forbidNames, explain));
  return {
    time: new Date(runtime.clock()),
    allowed: failure === undefined,
    ...describeFailure(failure),
    ...(rule && { rule }),
    operation: guard.name,
    objectId,
    caller: caller?.id,
    ...describeToken(runtime, caller),
    ...request.describe(),
    policyVersion: caller ? runtime.inspect(caller).policyVersion : config.monitor.policyVersion,
    explain,
    claimIssuers: () => caller && findClaimIssuers(runtime, caller),
  };
}

/** The answer waits for no listener, and no listener's fault changes it. */
export function logDecision<R>(run: GuardRun<R>, failure: Failure | undefined): void {
  const { runtime, listeners } = run.config;
  const report = (error: unknown): void =>
    runtime.emit({ type: "callback_failed", message: "onDecision failed, so a decision may be unrecorded", error });
  let decision: Decision | undefined;
  for (const listener of listeners) {
    try {
      decision ??= buildDecision(run, failure);
      const heard = callApp((made) => listener(made, run), decision, runtime.timeoutMs, "onDecision");
      if (isPromise(heard)) heard.catch(report);
    } catch (error) {
      report(error);
    }
  }
}
