// The monitor and the caller, as users see them.
import type {
  Awaitable,
  Explanation,
  Filter,
  Limits,
  OperationName,
  PermissionReport,
  Policy,
  Principal,
  RoleName,
  TokenReport,
  TypeName,
  TypeShape,
  Value,
} from "@speaksfor/core";
import type { DpopOptions, SenderProof, TokenEvent } from "@speaksfor/tokens";
import type { Decision } from "./decision.ts";
import type { DirectoryFunction, ListableDirectory, StoredDirectory } from "./runtime/directory.ts";

/** What a request brings. With neither `identity` nor `principal`, the caller is anonymous. */
export interface Credentials extends SenderProof {
  /** The identity token. */
  identity?: string | undefined;
  /** Supporting tokens. */
  tokens?: readonly string[] | undefined;
  /** Used only when there is no identity token. */
  principal?: Principal | undefined;
  /** A revision that a write to the directory returned. The caller will reflect that write. */
  revision?: string | undefined;
}

/** Finds an object by its id. `null` or `undefined`: there is none. */
export type Loader<T = object> = (id: string) => Awaitable<T | null | undefined>;
export type Loaders<P extends Policy = Policy> = { readonly [T in TypeName<P>]?: Loader<TypeShape<P, T>["object"]> };

/** Finds the rows of a `many` relation whose key is `id`. It may leave out those that `filter` does not cover. */
export type RelatedLoader = (id: string, options: { filter: Filter }) => Awaitable<readonly object[]>;

/** Asks an issuer about the caller. `subject` is the `sub` that the issuer knows the caller by. */
export type ClaimSource = (subject: string, options: { signal: AbortSignal }) => Awaitable<string | null | undefined>;

/** Something that an operator should hear of. */
export type MonitorEvent =
  | TokenEvent
  | { type: "policy_reloaded"; message: string; policyVersion: string }
  | { type: "client_unprefixed"; message: string }
  /** `attribute` is as a condition names it, such as `object.amount`. */
  | { type: "value_unreadable"; message: string; objectType?: string; attribute: string }
  | {
      type: "policy_rejected" | "claim_source_failed" | "directory_failed" | "callback_failed" | "route_unguarded";
      message: string;
      error?: unknown;
    };

export interface MonitorOptions<P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> {
  policy: P;
  objects?: O;
  /** For each `many` relation, by its full name, such as `org.memberships`. */
  related?: Readonly<Record<string, RelatedLoader>>;
  directory?: DirectoryFunction | ListableDirectory | StoredDirectory;
  /** By the issuer's name in the policy. */
  claimSources?: Readonly<Record<string, ClaimSource>>;
  /** Private JWKs, for supporting tokens that are encrypted to this service. */
  decryptionKeys?: readonly object[];
  /** Makes the requests to issuers, as through a proxy or with a private CA. The default is the global `fetch`. */
  fetch?: typeof fetch;
  dpop?: DpopOptions;
  limits?: Partial<Limits>;
  /** How long a loader, `identify`, the directory, a claim source or an issuer may take. The default is 5,000 ms. */
  timeoutMs?: number;
  /** How many sets of tokens to remember. The default is 10,000, and 0 remembers none. */
  cacheSize?: number;
  /** Milliseconds since 1970. The default is `Date.now`. */
  clock?: () => number;
  onEvent?: (event: MonitorEvent) => void;
  /** Hears of each decision of `caller.authorize`, and of each middleware on this monitor. It changes no answer. */
  onDecision?: (decision: Decision) => unknown;
}

/** Who said what, before the trust policy has pruned it. */
export interface SecurityContext {
  readonly tokens: readonly TokenReport[];
}

/** For an object that is not at hand. */
export interface OperationOutlook<Name = string> {
  always: Name[];
  maybe: Name[];
  never: Name[];
}

/** By operation, the refusal of the forbid that holds it back. */
export type Refusals<Name extends string = string> = { [Key in Name]?: { code: string; status: number } };

/** How `canChange` judges a write. */
export interface ChangeOptions {
  /** A field that is sent with the value that it already has is no change. */
  ignoreUnchanged?: boolean;
  /** The operation must also be allowed on the object as changed. */
  checkResult?: boolean;
}

/** Where a rule that is to be handed out counts, and until when. An integer counts as its decimal text. */
interface HandedOut {
  type?: string;
  object?: string | number | bigint;
  scope?: readonly (string | number | bigint)[];
  expiresAt?: Date | string | null | undefined;
}

/** What `load` fetches beside what the operation needs. */
export interface LoadOptions extends ChangeOptions {
  /** Also what `canChange` needs to judge these changes. */
  changes?: object;
}

/** The options of a route's guard, with values in place of functions. */
export interface CallerAuthorizeOptions<T extends object = object, Hide extends string = string> extends ChangeOptions {
  /** For the type's loader. Anything but text or an integer is refused, `undefined` too. */
  id?: string | number | bigint;
  /** In place of the loader's. It is taken for a client's, so its related rows are loaded. `null`: there is none. */
  object?: T | null;
  /** `object` is about to be created, so its keys need `attach` even if it has an id. */
  creates?: boolean;
  /** The fields that are about to be written, with their new values. */
  changes?: object;
  /** Refuses with 404: always, or when the named operation of the type (`"read"`) is denied too. */
  hide?: boolean | Hide;
  /** Values of `request` in conditions, on top of those that the middleware gives. */
  request?: object;
  /** OAuth scopes that the identity token must have, all of them. */
  oauthScopes?: readonly string[];
  /** The identity token's `acr` must be one of these. */
  acrValues?: readonly string[];
  /** The identity token's `auth_time` may be no older than this. */
  maxAgeSeconds?: number;
}

/** What the loaders `O` give for an operation, or else what the policy says of its objects. */
type Loaded<P extends Policy, O, Name extends string> = Name extends `${infer Type extends keyof O & string}.${string}`
  ? NonNullable<O[Type]> extends (id: string) => infer Found
    ? NonNullable<Awaited<Found>>
    : TypeShape<P, Name>["object"]
  : TypeShape<P, Name>["object"];

/** A caller with its trusted context. It is a snapshot: get a new one for each request or job. */
// biome-ignore lint/suspicious/noExplicitAny: so that the caller of any typed policy is a plain `Caller` too
export interface Caller<P extends Policy = any, O = unknown> {
  /** As in `corp/alice`. Undefined when anonymous. */
  readonly id: string | undefined;
  /** The full names of the agents that act for it, the latest first. */
  readonly actors: readonly string[];
  readonly groups: readonly string[];
  /** The trusted attributes that have a value. Timestamps are milliseconds since 1970. */
  readonly attributes: Readonly<Record<string, Value>>;
  readonly oauthScopes: readonly string[];
  /** When the first of its tokens expires. From then on it is allowed nothing. */
  readonly expiresAt: Date | undefined;

  can<Name extends OperationName<P>>(operation: Name, object: TypeShape<P, Name>["object"], request?: object): boolean;
  /**
   * What a route's guard does: finds the caller again, loads, decides and logs. It gives the object, or rejects with
   * the `RefusalError` that a route would have answered.
   */
  authorize<Name extends OperationName<P>, T extends TypeShape<P, Name>["object"] = never>(
    operation: Name,
    options?: CallerAuthorizeOptions<T, NoInfer<TypeShape<P, Name>["operation"]>>,
  ): Promise<NoInfer<[T] extends [never] ? Loaded<P, O, Name> : T>>;
  /** Whether the caller holds a role there, within its restrictions, and none of the role's permissions is forbidden. */
  hasRole<Name extends RoleName<P>>(role: Name, object: TypeShape<P, Name>["object"], request?: object): boolean;
  /** The decision of `can`, with why. It prints readably. */
  explain<Name extends OperationName<P>>(
    operation: Name,
    object: TypeShape<P, Name>["object"],
    request?: object,
  ): Explanation;
  /**
   * A new caller that knows the related rows which these objects need: for the operation, or with a type's name, for
   * all its operations, roles and fields. The objects are left as they are.
   */
  load<Name extends OperationName<P> | TypeName<P>>(
    typeOrOperation: Name,
    objects: TypeShape<P, Name>["object"] | readonly TypeShape<P, Name>["object"][],
    request?: object,
    options?: LoadOptions,
  ): Promise<Caller<P, O>>;
  /** The condition on rows that `can` allows, as data. */
  filter(operation: OperationName<P>, request?: object): Filter;

  /** The operations that are allowed on this object, without the type's name. */
  operations<Name extends TypeName<P>>(
    type: Name,
    object: TypeShape<P, Name>["object"],
    request?: object,
  ): TypeShape<P, Name>["operation"][];
  operations<Name extends TypeName<P>>(
    type: Name,
    object?: undefined,
    request?: object,
  ): OperationOutlook<TypeShape<P, Name>["operation"]>;

  /**
   * The operations that would be allowed but for forbids with a `refusal`: on this object, or with none, on every one.
   */
  refusals<Name extends TypeName<P>>(
    type: Name,
    object?: TypeShape<P, Name>["object"],
    request?: object,
  ): Refusals<TypeShape<P, Name>["operation"]>;

  /** A plain copy of the object without the fields that the caller may not read. */
  redact<T extends TypeShape<P, Name>["object"], Name extends TypeName<P> = TypeName<P>>(
    type: Name,
    object: T,
    request?: object,
  ): Partial<T>;
  /** The fields of this object that the caller may not change. */
  lockedFields<Name extends TypeName<P>>(
    type: Name,
    object: TypeShape<P, Name>["object"],
    request?: object,
  ): TypeShape<P, Name>["field"][];
  /** `can`, for a write: it touches no locked field, and a move is also allowed in the new scope. */
  canChange<Name extends OperationName<P>>(
    operation: Name,
    object: TypeShape<P, Name>["object"],
    changes: object,
    request?: object,
    options?: ChangeOptions,
  ): boolean;

  /** Whether the caller holds this role throughout the place, until `expiresAt` or for good, and so may hand it out. */
  canAssign(assignment: HandedOut & { role: string }): boolean;
  /** The same, for each of these permissions. */
  canGrant(grant: HandedOut & { permissions: readonly string[] }): boolean;
}

export interface WhoOptions {
  /** The values of `request` in conditions. */
  request?: object;
  /** The most entries on a page, up to 1,000. The default is 100. */
  limit?: number;
  /** The `next` of the page before. */
  after?: string | undefined;
}

export interface WhoEntry {
  /** A principal, a group, `authenticated` or `anyone`. */
  name: string;
  /** For an entry of `maybe`: the names of `principal` that would settle it, such as `groups` or `limit`. */
  dependsOn: string[];
  /** The reason: for each permission that the operation requires, the rules that grant and forbid it. */
  permissions: PermissionReport[];
}

/** A way in which people who cannot be listed may be allowed, or forbidden. */
export type WhoGap =
  /** A rule's condition reads these names of `principal`. */
  | { kind: "condition"; rule: string; when: string; reads: string[] }
  /** These issuers may put anyone in the group. With none, `identify` or a tenant's issuer may. */
  | { kind: "group"; group: string; issuers: string[] }
  /** Tokens of these issuers, or of their delegates, may carry rules for this object. */
  | { kind: "carried"; issuers: string[] }
  /** The directory is a function, which cannot be listed. */
  | { kind: "directory" };

export interface WhoPage {
  allowed: WhoEntry[];
  /** Allowed or not, according to what their tokens say. */
  maybe: WhoEntry[];
  /** The exceptions to an allowed group: those that a forbid stops, or a condition that singles them out. */
  denied: WhoEntry[];
  /** Unless this is empty, the lists are not the whole answer. It is the same on every page. */
  gaps: WhoGap[];
  /** Undefined on the last page. A page before that may be short, or empty. */
  next: string | undefined;
}

/** The reference monitor. */
export interface Monitor<P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> {
  /** A digest of the policy in force. */
  readonly policyVersion: string;
  readonly objects: O;

  /**
   * `context`, then `trust`. Rejects with a `SpeaksforError`: `invalid_request`, `invalid_token`,
   * `invalid_dpop_proof` or `unavailable`.
   */
  caller(credentials?: Credentials): Promise<Caller<P, O>>;
  /** Verifies the tokens. */
  context(credentials?: Credentials): Promise<SecurityContext>;
  /** Prunes the context by the trust policy, and asks the directory and the claim sources. */
  trust(context: SecurityContext): Promise<Caller<P, O>>;
  /** The principals and groups that the service knows of and that may do this, with where that list has to stop. */
  who<Name extends OperationName<P>>(
    operation: Name,
    object: TypeShape<P, Name>["object"],
    options?: WhoOptions,
  ): Promise<WhoPage>;
  /** Swaps the policy in one step. A bad one throws, and the old one stays. */
  reload(policy: P): void;
}
