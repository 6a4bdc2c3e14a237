// What the other packages may use of a monitor and a caller. None of it is public API.

import type {
  Awaitable,
  ChangeDenial,
  CompiledPolicy,
  Explanation,
  Filter,
  KnownRows,
  MaybePromise,
  Operation,
  Party,
  Policy,
  PolicyOutline,
  Principal,
  Rule,
  Statement,
  TrustedContext,
} from "@speaksfor/core";
import type { CheckRequest, Sender } from "@speaksfor/tokens";
import type {
  Caller,
  CallerAuthorizeOptions,
  ChangeOptions,
  Credentials,
  MonitorEvent,
  MonitorOptions,
  SecurityContext,
  WhoGap,
} from "../types.ts";
import type { StoreTrace } from "./directory.ts";

/** Credentials whose proof of possession is spent once, however often they are resolved. */
export type RequestCredentials = Omit<Credentials, "dpop" | "certificate"> & { sender?: Sender };

/** Where a caller came from, so that `authorize` can find it again. */
export interface CallerSource {
  readonly credentials: RequestCredentials | undefined;
  /** Why the credentials were refused, where an anonymous caller stands in. */
  readonly failure?: Error | undefined;
  /** For a caller that was combined from others. */
  readonly parts?: { sources: readonly CallerSource[]; combine(callers: readonly Caller[]): Caller };
}

/** One run of a guard, with no route. */
export interface Asked {
  kind: "guard" | "role" | "list";
  /** The operation, or the role. */
  name: string;
  options: CallerAuthorizeOptions;
  /** What the log says in place of the request's method and path. */
  describe?: { method: string; path: string };
}

/** What a route's guard would have put in `access`. Its caller knows the related rows that were loaded. */
export interface Passed {
  caller: Caller;
  object: object | undefined;
  request: object | undefined;
  filter: Filter | undefined;
}

/** The guard lies above the monitor, and so is handed in. */
export type Authorizer = (source: CallerSource, asked: Asked) => Promise<Passed>;

/** A guard's question: an operation, or a role. */
export type Question = { operation: string } | { role: string };

/** What an issuer of the policy says of a principal, by attribute, with no token. `null` says that it has none. */
export interface AssertedClaims {
  issuer: string;
  claims: Readonly<Record<string, unknown>>;
}

/** Whom the rules on one object could concern. */
export interface Candidates {
  /** Principals, groups, `authenticated` and `anyone`, in the order of their code units. */
  names: string[];
  gaps: WhoGap[];
  /** Whether a rule gives something here to every signed-in caller. */
  open: boolean;
}

export interface Runtime {
  readonly timeoutMs: number;
  clock(): number;
  emit(event: MonitorEvent): void;
  readonly onDecision: MonitorOptions["onDecision"];
  /** The policy in force. It is a new object after each reload. */
  policy(): PolicyOutline;
  /** The same, with its rules and its types compiled. Given a caller, the policy that it was made under. */
  compiled(caller?: Caller): CompiledPolicy;
  /** The checked copy of the principal that a caller was made from. */
  findPrincipal(caller: Caller): Principal | undefined;
  /** The headers (in lower case) and cookies that issuers name as the carriers of their identity tokens. */
  carriers(): { headers: readonly string[]; cookies: readonly string[] };
  /** False when no issuer could have made the token: the policy has none, and it names no registered one. */
  isForIssuers(token: string): MaybePromise<boolean>;
  /** The type that the question is about. Throws `unknown_operation`, with the nearest valid name. */
  findType(question: Question): string;
  /** Whether objects of the type have no attributes and no scope, so that a guard needs to load nothing. */
  isBare(type: string): boolean;
  /** The app's loader; else, with a store, one that builds the object from its stored scope. It has no time limit. */
  loader(type: string): ((id: string) => Awaitable<object | null | undefined>) | undefined;
  hasOwnLoader(type: string): boolean;
  /** The name of a way in which the monitor learns of a caller what the bearer of its tokens cannot read, if any. */
  privateSource(): string | undefined;
  /** `monitor.caller`, without a promise when all is cached. It may throw as well as reject. */
  resolve(credentials: RequestCredentials): MaybePromise<Caller>;
  /** The two stages of `resolve`. */
  context(credentials: RequestCredentials): MaybePromise<SecurityContext>;
  trust(context: SecurityContext): MaybePromise<Caller>;
  /** An anonymous caller that asked nobody, for a public route whose tokens were refused. */
  anonymous(): Caller;
  /**
   * A principal that has presented no token, with what an issuer says of it pruned by the trust policy. Undefined
   * when that issuer is not trusted to speak of the principal.
   */
  callerWithoutToken(id: string, asserted?: AssertedClaims): Promise<Caller | undefined>;
  /** The names that `monitor.who` would judge, and its gaps. */
  findCandidates(operation: string, object: object, request?: object): Promise<Candidates>;
  /** Whether the directory would refuse a token that was made from these, with this actor. */
  isActorRevoked(actor: string, lineage: Statement["lineage"]): Promise<boolean>;
  /** Whether the caller is unexpired and was made under the policy, keys and directory in force. */
  isCurrent(caller: Caller): boolean;
  /** The same caller, for one request: its `authorize` goes by this source. */
  withSource(caller: Caller, source: CallerSource): Caller;
  /** What a caller was made from, and the questions that only guards ask of it. */
  inspect(caller: Caller): CallerDetails;
  /** Checks and spends a request's signature. All middleware on one monitor shares what is spent. */
  readonly checkSignedRequest: CheckRequest;
  /** A monitor with this one's options and another policy. It leaves the store attached to this one. */
  shadow(policy: Policy): Runtime;
}

/** How related rows come to one caller. */
export interface RowLoading {
  /** A client may have made the object, so the rows that are nested in it are not believed (R9). */
  markSent(object: object): void;
  /** The type's own loader gave the object, so it need not be loaded again. */
  addLoaded(type: string, object: object): void;
  /** Loads until no attempt throws a `NotLoadedError` that a loader can cure. */
  load(attempts: readonly (() => unknown)[]): MaybePromise<void>;
  /** Loads what `redact` and `lockedFields` will ask. */
  loadFields(type: string, object: object, request: object | undefined): MaybePromise<void>;
}

export interface CallerDetails {
  /** One for each subject of its party. */
  readonly contexts: readonly TrustedContext[];
  readonly party: Party;
  readonly compiled: CompiledPolicy;
  /** The store's version from before it was asked about this caller. */
  readonly storeVersion: number;
  /** What was read from the store for it, where that was recorded. */
  readonly trace: StoreTrace | undefined;
  /** The version of the policy that the caller was made under. */
  readonly policyVersion: string;
  /** The identity token, where there is one. */
  readonly identity: Statement | undefined;
  /** A supporting token's keys or a claim source could not be reached: a denial is then a 503 (H4). */
  readonly incomplete: boolean;
  /** The attributes, `groups` among them, that are not settled. */
  readonly unsettled: readonly string[];
  /** Whether any issuer is awaited. If none is, no explanation has `awaited` entries. */
  readonly awaits: boolean;
  explain(question: Question, object: object, request?: object): Explanation;
  operation(question: Question): Operation;
  /** The rows that the caller has loaded, if any. */
  readonly known: KnownRows | undefined;
  /** A new caller that knows what this one does, and the way to load more for it. */
  startLoading(): { caller: Caller; rows: RowLoading };
  /** Whether each key of a sent object names a row that the caller may attach it to (R9). It may need rows loaded. */
  maySend(question: Question, object: object, request: object | undefined, creates: boolean): boolean;
  /** What stands against these changes, other than the answer to the question itself. */
  denyChange(
    question: Question,
    object: object,
    changes: unknown,
    request: object | undefined,
    options: ChangeOptions,
  ): ChangeDenial | undefined;
  /** The caller as it would be without the forbids that have a `refusal`, but for `kept`. It must let nobody through. */
  liftRefusals(kept?: Rule): Caller;
  /** Those forbids that stop it on this very object, the one to show first. It may need rows loaded. */
  listStops(question: Question, object: object, request: object | undefined): Rule[];
  /** Those that are met in judging these changes, on the object as it is or as it would be. */
  listChangeStops(...change: Parameters<CallerDetails["denyChange"]>): Rule[];
}
