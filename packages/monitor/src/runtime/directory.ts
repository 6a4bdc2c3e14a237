// The two kinds of directory that a monitor takes: the app's function (N5), and a store.
import type { Assignment, Authority, Awaitable, Grant, IssuerPolicy, PolicyOutline, TokenId } from "@speaksfor/core";

export interface DirectoryQuestion {
  /** The caller's full name. For a member of a restriction, that principal's or group's full name. */
  id: string;
  /** The groups known so far. */
  groups: readonly string[];
}

/** An assignment or a grant of the caller's. It stops counting at `expiresAt`. */
export type Held<Rule> = Omit<Rule, "to"> & { expiresAt?: Date };

export interface DirectoryAnswer {
  /** Full names. */
  groups?: readonly string[];
  attributes?: Readonly<Record<string, unknown>>;
  assignments?: readonly Held<Assignment>[];
  grants?: readonly Held<Grant>[];
}

export type DirectoryFunction = (question: DirectoryQuestion) => Awaitable<DirectoryAnswer | null | undefined>;

/** A `DirectoryFunction`, with the reverse questions that let `who` find the people in the app's tables. */
export interface ListableDirectory {
  lookup: DirectoryFunction;
  /** The full names of the principals and groups that have an assignment or a grant at this object. More do no harm. */
  holders(object: { type: string; id: string | undefined; scope: readonly string[] }): Awaitable<readonly string[]>;
  /** The full names of the direct members of these groups. */
  members(groups: readonly string[]): Awaitable<readonly string[]>;
}

/** What a monitor offers to its store. */
export interface StoreHost {
  /** The policy in force. It is a new object after each reload. */
  policy(): PolicyOutline;
  clock(): number;
  /**
   * Verifies tokens for adoption, with the tokens nested in them and beside those already adopted. Gives those that
   * carry policy. Rejects with `invalid_argument` when one is invalid, its speaker has no authority to set policy or
   * delegate, or none carries policy.
   */
  validate(tokens: readonly string[]): Promise<{ token: string; id: TokenId; expiresAt: number }[]>;
  /** Whether an adopted link named this `iss` when they were last read. It asks the store nothing. */
  isDelegate(iss: string): boolean;
}

/** Rules that the policy no longer has names for are passed over. */
export interface StoredRules {
  assignments: readonly Held<Assignment>[];
  grants: readonly Held<Grant>[];
}

/** Many rules, divided by place. Parts are numbered from 0, and an unchanged one should be the same object. */
export interface StoredParts {
  count: number;
  /** The parts that can have a rule whose place matches this object, each once. */
  listAround(type: string, at: { scope: readonly string[]; id(): string | undefined }): readonly number[];
  find(index: number): StoredRules | undefined;
}

/** What a store holds for one selector. */
export interface StoredHoldings extends StoredRules {
  selector: string;
  /** The groups that contain it directly. */
  groups: readonly string[];
  /** Where it has many rules, they are all here instead. */
  parts?: StoredParts | undefined;
}

/** A record of what was read from a store, so that what was made of it can outlast the writes that do not concern it. */
export interface StoreTrace {
  /** Whether each answer still holds. Like `version`, it makes no query, and throws when the store is out of touch. */
  isCurrent(): boolean;
  /** The same, leaving out the holdings of `anyone` and `authenticated`. */
  isCurrentButForShared(): boolean;
  /** A trace that rests on the rest of this one, and on `shared` in place of those holdings. */
  withShared(shared: StoreTrace): StoreTrace;
  /** It then rests on what the other one rests on, too. */
  include(other: StoreTrace): void;
}

export interface StoredIssuer {
  /** Its namespace, which no other issuer has. */
  namespace: string;
  options: IssuerPolicy;
  authority: Authority;
}

/**
 * A directory that the monitor may cache, such as `openDirectory` of `speaksfor/sql` gives. Whatever a method throws
 * becomes `unavailable`. A method may answer without a promise when it needs no query.
 */
export interface DirectoryStore {
  /** Called once, by `createMonitor`. */
  attach(host: StoreHost): void;
  /**
   * A number that changes whenever any earlier answer may have. It is read for every request, so it makes no query.
   * It throws when the store has been out of touch for too long to vouch for its answers.
   */
  version(): number;
  /** Starts a trace, to pass to the methods below. With `everyIssuer`, any change of a registered issuer ends it. */
  trace(options?: { everyIssuer?: boolean }): StoreTrace;
  /** Resolves once this process has seen the revision that a write returned. */
  reach(revision: string): Awaitable<void>;
  /**
   * The holdings of these selectors (a principal, groups, `authenticated`, `anyone`), and of every group that the
   * store has around them, to any depth. An unchanged entry should be the same object: the monitor compiles each once.
   */
  holdings(selectors: readonly string[], trace?: StoreTrace): Awaitable<readonly StoredHoldings[]>;
  /** The issuer that was registered with this `iss`. An unchanged entry should be the same object. */
  issuer(iss: string, trace?: StoreTrace): Awaitable<StoredIssuer | undefined>;
  /** The scope that this namespace's principals are kept within, if its issuer is registered as `confined`. */
  findConfinement(namespace: string, trace?: StoreTrace): Awaitable<readonly string[] | undefined>;
  /** All adopted tokens. While they are unchanged it is the same array. */
  adopted(trace?: StoreTrace): Awaitable<readonly string[]>;
  /** Whether any of these is revoked. `principal` is the full name of the token's subject, where that is known. */
  isRevoked(
    tokens: readonly (TokenId & { principal?: string; actors?: readonly string[] })[],
    trace?: StoreTrace,
  ): Awaitable<boolean>;
  /** The scope that was stored for an object. */
  findScope(type: string, id: string): Awaitable<readonly string[] | undefined>;
  /** The selectors with an assignment or a grant whose place matches this object. */
  holders(place: { type: string; id: string | undefined; scope: readonly string[] }): Promise<readonly string[]>;
  /** The direct members of these groups. */
  members(groups: readonly string[]): Promise<readonly string[]>;
}

/** The key under which an object that is passed as `directory` keeps its `DirectoryStore`. */
export const STORE: unique symbol = Symbol.for("speaksfor.store");

export interface StoredDirectory {
  readonly [STORE]: DirectoryStore;
}
