// The reference monitor: what a guard does with one request, from top to bottom. Each step ends by calling the next,
// or stops by giving a refusal or throwing. `andThen` waits only for a promise, so with a cached token and a
// synchronous loader the whole run is synchronous. Every reason for which a guard refuses is here (rules H3 and on).

import {
  clockTolerance,
  describeKind,
  holdsFields,
  idProperty,
  isPromise,
  type MaybePromise,
  mistake,
  plainSpelling,
  readId,
  readProperty,
  readSentKeys,
  SpeaksforError,
  type TypePolicy,
} from "@speaksfor/core";
import type { Caller } from "@speaksfor/monitor";
import type { Runtime } from "@speaksfor/monitor/runtime";
import { logDecision } from "./audit.ts";
import { andThen, callApp } from "./callbacks.ts";
import { addChallengeScopes } from "./challenge-scopes.ts";
import { missingLoader } from "./compile.ts";
import { isCreation, markIfNew } from "./missing-id.ts";
import { findPolicyRefusal } from "./policy-refusal.ts";
import { type Failure, listIss, openRefusal, Refusal, toFailure } from "./refusal.ts";
import { judgeWithRows, needsRows } from "./related.ts";
import { telemetry } from "./telemetry.ts";
import type { AccessRequest, Gathered, Guard, GuardConfig, GuardRun, Judgement } from "./types.ts";

const INCOMPLETE = new Refusal("unavailable", "a supporting token's keys or a claim source could not be reached");
const ANONYMOUS = new Refusal("unauthenticated", "the caller is anonymous");
const MISSING = new Refusal("not_found", "there is no such object");
const HIDDEN = new Refusal("not_found", "the policy denies it, and the guard hides the object");
const DENIED = new Refusal("forbidden", "the policy denies it");
const MOVE_DENIED = new Refusal("forbidden", "the policy denies it in the scope that the object would move to");
const KEY_DENIED = new Refusal(
  "forbidden",
  "a key of the object names no row, or one that the caller may not attach it to",
);
const RESULT_DENIED = new Refusal("forbidden", "the policy denies it on the object as it would be afterwards");

/** Nothing, when the request is allowed. */
type Result = MaybePromise<Failure | undefined>;

/** Gives nothing when the request is allowed, and else why it is not. It neither throws nor rejects. */
export function runGuard<R>(config: GuardConfig<R>, guard: Guard<R>, request: AccessRequest<R>): Result {
  const run: GuardRun<R> = {
    config,
    guard,
    request,
    objectId: undefined,
    object: undefined,
    original: undefined,
    values: undefined,
    guardValues: undefined,
    changes: undefined,
    creates: false,
    isGathered: false,
    judgedCaller: undefined,
    filter: undefined,
  };
  const tracing = telemetry();
  return andThen(tracing ? tracing.guard(guard.label, () => runSteps(run)) : runSteps(run), run, finish);
}

function runSteps<R>(run: GuardRun<R>): Result {
  try {
    const result = findCaller(run, checkMessage);
    return isPromise(result) ? result.catch(toFailure) : result;
  } catch (thrown) {
    return toFailure(thrown);
  }
}

// 1. Who is calling?

/** The caller was found before the guard ran, but a body that was read since may hold more tokens. */
function findCaller<R>(run: GuardRun<R>, next: (run: GuardRun<R>) => Result): Result {
  return run.request.hasNewTokens() ? andThen(run.request.resolve(), run, next) : next(run);
}

/** Throws whatever went wrong while the caller was being found, such as a bad token. */
function requireCaller<R>({ request, guard }: GuardRun<R>): Caller {
  if (request.failure) throw request.failure;
  if (request.caller) return request.caller;
  throw new SpeaksforError("invalid_argument", `${guard.label}: auth.trust() has not run`);
}

/** A signed request is verified before any function of the app reads it. */
function checkMessage<R>(run: GuardRun<R>): Result {
  const { message } = run.guard;
  if (!message) return checkToken(run);
  if (requireCaller(run).id === undefined && message.needsIdentity) return ANONYMOUS;
  return message.check(run.request.native).then(() => findCaller(run, checkToken));
}

// 2. What must the identity token have? No object is loaded for a token that falls short.

function checkToken<R>(run: GuardRun<R>): Result {
  return judgeToken(run.config.runtime, run.guard, requireCaller(run)) ?? askSharedValues(run);
}

export function judgeToken(runtime: Runtime, guard: Guard, caller: Caller): Refusal | undefined {
  const { oauthScopes, acrValues, maxAgeSeconds } = guard;
  if (oauthScopes) {
    const lacking = oauthScopes.find((scope) => !caller.oauthScopes.includes(scope));
    if (caller.id === undefined || lacking !== undefined) {
      const challenge = { scope: oauthScopes.join(" ") };
      if (caller.id === undefined) return new Refusal("unauthenticated", ANONYMOUS.reason, { challenge });
      return new Refusal("insufficient_scope", `the token lacks ${lacking}`, { challenge });
    }
  }
  if (!acrValues && maxAgeSeconds === undefined) return undefined;
  const reason = caller.id === undefined ? ANONYMOUS.reason : describeWeakSignIn(runtime, guard, caller);
  if (reason === undefined) return undefined;
  const challenge = { acr_values: acrValues?.join(" "), max_age: maxAgeSeconds?.toString() };
  const code = caller.id === undefined ? "unauthenticated" : "insufficient_user_authentication";
  return new Refusal(code, reason, { challenge });
}

function describeWeakSignIn(runtime: Runtime, { acrValues, maxAgeSeconds }: Guard, caller: Caller): string | undefined {
  const { acr, auth_time: signedIn } = runtime.inspect(caller).identity?.payload ?? {};
  if (acrValues && !acrValues.includes(acr as string)) return "the token's acr is not among the guard's acrValues";
  if (maxAgeSeconds === undefined) return undefined;
  if (typeof signedIn !== "number") return "the token has no auth_time";
  const tolerance = clockTolerance(runtime.policy());
  const age = runtime.clock() / 1000 - signedIn;
  return age >= -tolerance && age <= maxAgeSeconds + tolerance ? undefined : "the sign-in is not recent";
}

// 3. Ask the app for the request values and the changes. That comes before the object is sought, so that a fault here
// tells nobody whether it exists.

const ask = <R>({ config, request }: GuardRun<R>, callback: (native: R) => unknown, what: string): unknown =>
  callApp(callback, request.native, config.runtime.timeoutMs, what);

function askSharedValues<R>(run: GuardRun<R>): Result {
  if (run.guard.kind === "authenticated") return refreshCaller(run);
  const { values } = run.config;
  return values ? andThen(ask(run, values, '"request"'), run, askGuardValues) : askGuardValues(run, undefined);
}

function askGuardValues<R>(run: GuardRun<R>, sharedValues: unknown): Result {
  run.values = readValues(sharedValues);
  const { values } = run.guard;
  return values ? andThen(ask(run, values, '"request"'), run, askChanges) : askChanges(run, undefined);
}

function askChanges<R>(run: GuardRun<R>, guardValues: unknown): Result {
  if (run.values) run.guardValues = readValues(guardValues);
  else run.values = readValues(guardValues);
  const { changes } = run.guard;
  return changes ? andThen(ask(run, changes, '"changes"'), run, findObject) : findObject(run, undefined);
}

function readValues(values: unknown): object | undefined {
  if (values === undefined || values === null) return undefined;
  if (holdsFields(values)) return values;
  throw new SpeaksforError("callback_failed", `"request" must give an object, not ${describeKind(values)}`);
}

// 4. Load the object.

function findObject<R>(run: GuardRun<R>, changes: unknown): Result {
  run.changes = changes;
  const { kind, object, id, isBare, where } = run.guard;
  if (kind === "list") return keepObject(run, undefined);
  if (object) return andThen(ask(run, object, '"object"'), run, keepObject);
  if (typeof id === "function") return andThen(ask(run, id, '"id"'), run, loadObject);
  const value = run.request.parameter(id ?? "id");
  if (value !== undefined || (isBare && id === undefined)) return loadObject(run, value);
  throw mistake(where, `the route has no parameter "${id ?? "id"}"; give the guard an "id" or an "object"`);
}

function loadObject<R>(run: GuardRun<R>, givenId: unknown): Result {
  const { guard } = run;
  const { runtime } = run.config;
  const id = readId(givenId);
  // A list or an object from a query string must not reach a loader, which may hand it to a database.
  if (id === undefined && givenId !== undefined && givenId !== null) {
    return openRefusal("invalid_request", "The id must be a single value.");
  }
  run.objectId = id;
  // The loader and the type are looked up for each request, since a reload can change them.
  const loader = guard.isBare ? undefined : runtime.loader(guard.type);
  if (loader) {
    const found = id === undefined ? undefined : callApp(loader, id, runtime.timeoutMs, guard.loaderName);
    return andThen(found, run, keepObject);
  }
  if (!runtime.isBare(guard.type)) throw missingLoader(guard);
  if (id === undefined) return keepObject(run, guard.id === undefined ? {} : undefined);
  return keepObject(run, { [idProperty(runtime.policy().types[guard.type] as TypePolicy)]: id });
}

function keepObject<R>(run: GuardRun<R>, object: unknown): Result {
  // A query's list of rows, even an empty one, would otherwise be judged as an object with no attributes.
  if (object !== undefined && object !== null && !holdsFields(object)) {
    const found = describeKind(object);
    throw new SpeaksforError("invalid_object", `${run.guard.label}: expected an object or null, but got ${found}`);
  }
  run.object = object ?? undefined;
  run.isGathered = true;
  return refreshCaller(run);
}

// 5. Find the caller again if they have gone stale. An upload or a loader can take long enough for a token to expire,
// or for a role to be taken away.

function refreshCaller<R>(run: GuardRun<R>): Result {
  return run.config.runtime.isCurrent(requireCaller(run)) ? decide(run) : andThen(run.request.resolve(), run, decide);
}

// 6. Decide.

function decide<R>(run: GuardRun<R>): Result {
  const { config, guard } = run;
  const caller = requireCaller(run);
  if (guard.kind === "authenticated") return caller.id === undefined ? ANONYMOUS : undefined;
  if (run.guardValues) run.values = mergeValues(config, run.values, run.guardValues);
  const { runtime } = config;
  const compiled = runtime.compiled(caller);
  const marked =
    run.object && compiled.forbidsById && markIfNew(runtime.inspect(caller), guard, run.object, run.request);
  if (marked) [run.original, run.object] = [run.object, marked];
  if (run.object && guard.object) run.creates = isCreation(compiled, guard, run.object, run.request);
  if (run.object && needsRows(compiled, guard)) return decideWithRows(run, run.object, true);
  return keepJudgement(run, judge(runtime, guard, caller, run));
}

/** Related rows take time to load, so a caller who has gone stale meanwhile is found again, once. */
function decideWithRows<R>(run: GuardRun<R>, object: object, mayRefresh: boolean): Result {
  const { guard, request } = run;
  const { runtime } = run.config;
  const caller = requireCaller(run);
  const judgement = judgeWithRows(runtime, guard, request.loadedCaller ?? caller, { ...run, object }, (loaded) =>
    judge(runtime, guard, loaded, run),
  );
  if (!isPromise(judgement)) return keepJudgement(run, judgement);
  const wasCurrent = mayRefresh && runtime.isCurrent(caller);
  return judgement.then((settled) => {
    if (!wasCurrent || runtime.isCurrent(caller)) return keepJudgement(run, settled);
    return andThen(request.resolve(), run, () => decideWithRows(run, object, false));
  });
}

function keepJudgement<R>(run: GuardRun<R>, { failure, object, filter, caller }: Judgement): Failure | undefined {
  if (object) run.judgedCaller = caller ?? run.request.caller;
  run.object = object;
  run.filter = filter;
  return failure;
}

/** A spread alone would lose a class's getters, and let an `undefined` take a value away. */
function mergeValues<R>({ runtime, shadow }: GuardConfig<R>, shared: object | undefined, own: object): object {
  const merged: Record<string, unknown> = { ...shared, ...own };
  for (const name of Object.keys({ ...runtime.policy().request, ...shadow?.policy.request })) {
    const ownValue = readProperty(own, name);
    const value = ownValue === undefined ? readProperty(shared, name) : ownValue;
    if (value !== undefined) merged[name] = value;
  }
  return merged;
}

/** Asks the policy about what was gathered. It calls no function of the app and changes nothing, so a shadow can too. */
export function judge(runtime: Runtime, guard: Guard, caller: Caller, gathered: Gathered): Judgement {
  const judgement = judgePlainly(runtime, guard, caller, gathered);
  if (!judgement.failure || runtime.inspect(caller).compiled.refusing.length === 0) return judgement;
  const judgeOther = (other: Caller) => judgePlainly(runtime, guard, other, gathered).failure;
  const failure = findPolicyRefusal(runtime.inspect(caller), guard, gathered, judgement, judgeOther);
  return failure ? { ...judgement, failure } : judgement;
}

function judgePlainly(runtime: Runtime, guard: Guard, caller: Caller, gathered: Gathered): Judgement {
  const { object, values } = gathered;
  if (guard.kind === "list") return judgeList(runtime, guard, caller, values);
  if (object === undefined) return { failure: refuseMissing(runtime, guard, caller) };
  const details = guard.object && runtime.inspect(caller);
  // A key that is no id is the client's fault, where the decision would take it for the app's.
  if (details?.known) readSentKeys(details.operation(guard.question).type, object);
  const allowed =
    guard.kind === "role" ? caller.hasRole(guard.name, object, values) : caller.can(guard.name, object, values);
  try {
    const denied = allowed ? findForbiddenSpelling(runtime, guard, caller, gathered) : object;
    if (denied) return { failure: refuseDenied(runtime, guard, caller, denied, values), object: denied };
    if (details?.known && !details.maySend(guard.question, object, values, gathered.creates)) {
      return { failure: details.incomplete ? INCOMPLETE : caller.id === undefined ? ANONYMOUS : KEY_DENIED, object };
    }
    return { failure: judgeChanges(runtime, guard, caller, object, gathered), object };
  } catch (thrown) {
    // The policy has been asked about the object, so the log can still explain that answer.
    return { failure: toFailure(thrown), object };
  }
}

function judgeList(runtime: Runtime, guard: Guard, caller: Caller, values: object | undefined): Judgement {
  const filter = caller.filter(guard.name, values);
  // What could not be reached might have added rows, and a list must not be cut short in silence.
  if (filter.kind !== "always" && runtime.inspect(caller).incomplete) return { failure: INCOMPLETE };
  return filter.kind === "never" && caller.id === undefined ? { failure: ANONYMOUS } : { filter };
}

/** No loader has turned a bare object's id into the stored one, so another spelling of it must not dodge a forbid. */
function findForbiddenSpelling(runtime: Runtime, guard: Guard, caller: Caller, gathered: Gathered): object | undefined {
  const { objectId, values } = gathered;
  if (!guard.isBare || objectId === undefined) return undefined;
  const details = runtime.inspect(caller);
  const id = details.compiled.forbids.size === 0 ? objectId : plainSpelling(objectId);
  if (id === objectId) return undefined;
  const respelled = { [details.operation(guard.question).type.idProperty]: id };
  const { permissions } = details.explain(guard.question, respelled, values);
  const isForbidden = permissions.some((each) => each.forbiddenBy || each.restrictions.some((set) => set.stopped));
  return isForbidden ? respelled : undefined;
}

// 7. If it is denied: hide the object, or ask for the claims that could change the answer.

function refuseMissing(runtime: Runtime, { hide }: Guard, caller: Caller): Refusal {
  // Where a denial would be a 503, a 401 or 404 here would show which objects exist.
  if ((hide !== false || caller.id === undefined) && runtime.inspect(caller).incomplete) return INCOMPLETE;
  return caller.id === undefined ? ANONYMOUS : MISSING;
}

function refuseDenied(runtime: Runtime, guard: Guard, caller: Caller, object: object, values?: object): Refusal {
  const details = runtime.inspect(caller);
  if (details.incomplete) return INCOMPLETE;
  if (caller.id === undefined) return ANONYMOUS;
  if (guard.hide === true || (guard.hide !== false && !caller.can(guard.hide, object, values))) return HIDDEN;
  if (!details.awaits) return DENIED;
  const awaited = details.explain(guard.question, object, values).awaited.map(({ issuer }) => issuer);
  if (awaited.length === 0) return DENIED;
  const problem = { issuers: listIss(runtime.policy(), awaited) };
  return new Refusal("claims_required", `it awaits a token from ${[...new Set(awaited)].join(", ")}`, { problem });
}

// 8. If it is allowed: judge the changes. The caller may act on the object as it stands, so nothing is left to hide.

function judgeChanges(
  runtime: Runtime,
  { question, changeOptions }: Guard,
  caller: Caller,
  object: object,
  { changes, values }: Gathered,
): Refusal | undefined {
  if (!changeOptions) return undefined;
  // A body that nothing has parsed yet is not a body that changes nothing.
  if (!holdsFields(changes)) return openRefusal("invalid_request", "The changes must be given as an object of fields.");
  const details = runtime.inspect(caller);
  const denial = details.denyChange(question, object, changes, values, changeOptions);
  if (denial === undefined) return undefined;
  if (details.incomplete) return INCOMPLETE;
  if (caller.id === undefined) return ANONYMOUS;
  if (denial.kind !== "fields") return denial.kind === "move" ? MOVE_DENIED : RESULT_DENIED;
  const { fields } = denial;
  return new Refusal("forbidden_field", `the caller may not change ${fields.join(", ")}`, { problem: { fields } });
}

// 9. Log. Every run ends here, wherever it stopped.

function finish<R>(run: GuardRun<R>, failure: Failure | undefined): Failure | undefined {
  const { listeners, shadow } = run.config;
  run.request.finish(failure ? undefined : run);
  if (listeners.length > 0) logDecision(run, failure);
  shadow?.compare(run, failure);
  return failure && addChallengeScopes(run, failure);
}
