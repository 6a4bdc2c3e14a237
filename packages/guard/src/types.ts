// What a guard is, what it needs of a request, and what it gathers on its way through guard.ts.
import type { Filter, MaybePromise, PolicyOutline } from "@speaksfor/core";
import type { Caller, ChangeOptions, Monitor } from "@speaksfor/monitor";
import type { Question, RequestCredentials, Runtime } from "@speaksfor/monitor/runtime";
import type { Decision } from "./decision.ts";
import type { Failure, Refusal, RefusalError } from "./refusal.ts";

export type GuardKind = "guard" | "role" | "list";

/** A guard's arguments, checked once. `R` is what the app's functions are given, such as Express's `req`. */
export interface Guard<R = never> {
  /** An `authenticated` guard asks for an identity, and asks the policy nothing. */
  readonly kind: GuardKind | "authenticated";
  /** The operation, or the role. */
  readonly name: string;
  /** How route reports, the messages of mistakes, and those of a failed loader name it. */
  readonly label: string;
  readonly where: string;
  readonly loaderName: string;
  readonly type: string;
  readonly question: Question;
  /** `true`, or the operation whose denial hides the object. */
  readonly hide: boolean | string;
  /** The object is nothing but an id from the request, which no loader has seen. */
  readonly isBare: boolean;
  readonly message?: MessageCheck<R>;
  readonly oauthScopes?: readonly string[];
  readonly acrValues?: readonly string[];
  readonly maxAgeSeconds?: number;
  readonly values?: (native: R) => unknown;
  readonly changes?: (native: R) => unknown;
  readonly changeOptions?: ChangeOptions;
  readonly object?: (native: R) => unknown;
  readonly id?: string | ((native: R) => unknown);
}

/** The transport's own check of a request, such as that of its signature. It refuses by rejecting. */
export interface MessageCheck<R> {
  readonly needsIdentity: boolean;
  check(native: R): Promise<void>;
}

/** What a set of guards shares. */
export interface GuardConfig<R> {
  readonly monitor: Monitor;
  readonly runtime: Runtime;
  /** Gives the values of `request` in conditions. A guard's own go on top. */
  readonly values: ((native: R) => unknown) | undefined;
  readonly shadow: Shadow | undefined;
  readonly listeners: ((decision: Decision, run: GuardRun<R>) => unknown)[];
  /** What `caller.authorize` rejects with. */
  toError(refusal: Refusal, native: R | undefined): RefusalError;
}

/** All that a guard needs of a request, by whatever way it came. */
export interface AccessRequest<R> {
  /** The guard hands it to the app's functions, and never looks inside. */
  readonly native: R;
  readonly caller: Caller | undefined;
  /** The same caller, with the related rows that an earlier guard of this request has loaded. */
  readonly loadedCaller?: Caller | undefined;
  /** Why there is no caller. */
  readonly failure: Error | undefined;
  /** What the caller was made from. A shadow policy makes its own caller of them. */
  readonly credentials: RequestCredentials | undefined;
  /** Whether tokens have come to light since the caller was made. */
  hasNewTokens(): boolean;
  /** Finds the caller again, and sets `caller` or `failure`. It neither throws nor rejects. */
  resolve(): MaybePromise<undefined>;
  parameter(name: string): unknown;
  idHints(): IdHints;
  /** What the log says of the request. */
  describe(): Pick<Decision, "method" | "path" | "tool">;
  /** Hears that a guard is done, before any listener does. It is given the run only if that was allowed. */
  finish(allowed: GuardRun<R> | undefined): void;
}

/** What a request tells of an object that has no id. */
export interface IdHints {
  /** It is of a kind that creates objects, as a POST is. */
  creates: boolean;
  /** Any of these could be an id, as the segments of a path could. */
  names: readonly string[];
  /** Its properties that are named like an id could be one. */
  body: unknown;
}

/** What the policy is asked about. */
export interface Gathered {
  objectId: string | undefined;
  object: object | undefined;
  /** The values of `request` in conditions. */
  values: object | undefined;
  changes: unknown;
  /** The request is taken to create the object that it sent, whatever id that has. */
  creates: boolean;
}

export interface Judgement {
  /** Absent when allowed. */
  failure?: Failure;
  /** The caller who knows the related rows that were loaded for it. */
  caller?: Caller;
  /** The object that the answer is about, if there is one. */
  object?: object;
  /** The rows that a list guard allows. */
  filter?: Filter;
}

/** One request before one guard. The steps fill it in. */
export interface GuardRun<R> extends Gathered {
  readonly config: GuardConfig<R>;
  readonly guard: Guard<R>;
  readonly request: AccessRequest<R>;
  /** The app's own object, where `object` is a copy that is marked as new. */
  original: object | undefined;
  /** The guard's own values, until they are merged with the shared ones. */
  guardValues: object | undefined;
  isGathered: boolean;
  /** The caller, once the policy has been asked about them and an object. */
  judgedCaller: Caller | undefined;
  filter: Filter | undefined;
}

export interface Shadow {
  readonly policy: PolicyOutline;
  /** Throws when the shadow policy could not serve a guard. */
  check(question: Question): void;
  /** It copies what it needs and returns. It never throws. */
  compare<R>(run: GuardRun<R>, failure: Failure | undefined): void;
}
