// Asks a second policy what it would have decided. Nothing here can reach the request or its answer.
import {
  asJson,
  checkOptions,
  FUNCTION,
  holdsFields,
  isRecord,
  mistake,
  type Policy,
  type Shape,
  SpeaksforError,
  snapshot,
  snapshotObject,
} from "@speaksfor/core";
import type { RequestCredentials, Runtime } from "@speaksfor/monitor/runtime";
import { buildDecision, describeFailure } from "./audit.ts";
import { asError, callApp } from "./callbacks.ts";
import type { ShadowComparison } from "./decision.ts";
import { judge, judgeToken } from "./guard.ts";
import { type Failure, findRefusal, Refusal } from "./refusal.ts";
import { judgeWithRows, needsRows } from "./related.ts";
import { telemetry } from "./telemetry.ts";
import type { Gathered, Guard, GuardRun, Judgement, Shadow } from "./types.ts";

const MOST_UNDER_WAY = 100;
const NOT_LOADED = "it accepts the tokens that the enforced policy refused, and so no object was loaded";

export interface ShadowOptions {
  /** It is never enforced. */
  policy: Policy;
  /** Hears what it would have decided, such as `decisionLog(logger)`. */
  onComparison: (comparison: ShadowComparison) => unknown;
}

const SHADOW_OPTIONS: Record<keyof ShadowOptions, Shape> = {
  policy: ["a policy", isRecord],
  onComparison: FUNCTION,
};

function findDifference(
  enforced: Failure | undefined,
  shadow: Failure | undefined,
  sameFilter: boolean,
): ShadowComparison["difference"] {
  if (shadow === undefined) return enforced ? "would_allow" : sameFilter ? "none" : "other_filter";
  if (!(shadow instanceof Refusal) || shadow.code === "unavailable") return "unknown";
  if (enforced === undefined) return "would_refuse";
  return (enforced as Refusal).code === shadow.code ? "none" : "other_refusal";
}

export function createShadow(enforcing: Runtime, options: ShadowOptions): Shadow {
  checkOptions("authorize: logOnlyShadow", options, SHADOW_OPTIONS);
  const { policy, onComparison } = options;
  if (!policy || !onComparison) throw mistake("authorize: logOnlyShadow", 'it needs a "policy" and "onComparison"');
  const runtime = enforcing.shadow(policy);
  const policyVersion = runtime.compiled().version;
  let underWay = 0;
  let skipped = 0;

  const report = (error: unknown): void =>
    enforcing.emit({ type: "callback_failed", message: "A comparison with the shadow policy was lost", error });

  /** The handler is about to get the originals, and may change them. */
  function copyGathered(guard: Guard, { objectId, object, values, changes, creates }: Gathered): Gathered {
    const outlines = [enforcing.policy(), runtime.policy()];
    const types = [enforcing, runtime].flatMap((each) => each.compiled().types.get(guard.type) ?? []);
    const requestNames = outlines.flatMap((each) => Object.keys(each.request ?? {}));
    const others = guard.changeOptions?.ignoreUnchanged ? asJson(object) : undefined;
    return {
      objectId,
      creates,
      object: object && Object.assign({ ...(others as object) }, ...types.map((type) => snapshotObject(type, object))),
      values: values && snapshot(values, requestNames),
      changes: holdsFields(changes) ? { ...changes } : changes,
    };
  }

  async function judgeAgain(
    guard: Guard,
    credentials: RequestCredentials,
    gathered: Gathered | undefined,
  ): Promise<Judgement> {
    try {
      // The credentials hold their sender, so a DPoP proof is not spent again.
      const caller = await runtime.resolve(credentials);
      if (!gathered) return { failure: new SpeaksforError("invalid_argument", NOT_LOADED) };
      const failure = judgeToken(runtime, guard, caller);
      if (failure) return { failure };
      const { object } = gathered;
      if (!object || !needsRows(runtime.compiled(caller), guard))
        return { ...judge(runtime, guard, caller, gathered), caller };
      return await judgeWithRows(runtime, guard, caller, { ...gathered, object }, (loaded) =>
        judge(runtime, guard, loaded, gathered),
      );
    } catch (thrown) {
      return { failure: findRefusal(thrown) ?? asError(thrown, "The shadow policy") };
    }
  }

  function prepare<R>(
    run: GuardRun<R>,
    failure: Failure | undefined,
    credentials: RequestCredentials,
  ): () => Promise<unknown> {
    const { guard, filter, isGathered } = run;
    const gathered = copyGathered(guard, run);
    const { object, values } = gathered;
    // The log explains this copy, which is no more to be believed than what it was made from.
    if (guard.object && object && run.judgedCaller) enforcing.inspect(run.judgedCaller).known?.markSent(object);
    const enforced = buildDecision({ ...run, object, values }, failure);
    return async () => {
      const judgement = await judgeAgain(guard, credentials, isGathered ? gathered : undefined);
      const { failure: found, caller } = judgement;
      const difference = findDifference(failure, found, JSON.stringify(filter) === JSON.stringify(judgement.filter));
      const { code, reason } = describeFailure(found);
      const explain = () => caller && object && runtime.inspect(caller).explain(guard.question, object, values);
      const wouldAllow = difference === "unknown" ? undefined : found === undefined;
      const shadow = { wouldAllow, code: reason === NOT_LOADED ? undefined : code, reason, policyVersion, explain };
      const comparison = { difference, enforced, shadow, skipped };
      skipped = 0;
      telemetry()?.compared(guard.label, difference);
      return callApp(onComparison, comparison, enforcing.timeoutMs, "onComparison");
    };
  }

  return {
    policy: runtime.policy(),
    check(question) {
      try {
        runtime.findType(question);
      } catch (error) {
        throw new SpeaksforError("unknown_operation", `The policy of logOnlyShadow: ${(error as Error).message}`);
      }
    },
    compare(run, failure) {
      const { credentials } = run.request;
      // An outage, a fault of the app or a bad signature is no policy's doing, so there is nothing to compare.
      const code = failure instanceof Refusal ? failure.code : undefined;
      if (!credentials || (failure !== undefined && (code === undefined || code === "unavailable"))) return;
      if (!run.isGathered && code !== "invalid_token") return;
      if (underWay >= MOST_UNDER_WAY) {
        skipped++;
        telemetry()?.compared(run.guard.label, "skipped");
        return;
      }
      try {
        const compare = prepare(run, failure, credentials);
        underWay++;
        setImmediate(() =>
          compare()
            .catch(report)
            .finally(() => underWay--),
        );
      } catch (error) {
        report(error);
      }
    },
  };
}
