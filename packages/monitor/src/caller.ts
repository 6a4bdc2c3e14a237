// The caller that apps hold: each of its methods puts one question to the core.

import {
  ANY,
  allows,
  allowsThroughRelations,
  BOOLEAN,
  type ChangeDenial,
  type CompiledPolicy,
  checkHoldsFields,
  checkObject,
  checkOptions,
  checkRequest,
  denyChange,
  type Explanation,
  explain,
  explainCombination,
  type Field,
  type Filter,
  filterFor,
  invalidArgument,
  isRecord,
  type KeyJudge,
  liftRefusals,
  listStops,
  type ObjectType,
  type Operation,
  outlookFor,
  type Party,
  type Principal,
  type Rule,
  readChanges,
  readObjectId,
  redact,
  refusedFields,
  type Stop,
  type Subject,
  type TrustedContext,
  type Value,
} from "@speaksfor/core";
import { listActors } from "./actors.ts";
import { canHandOut } from "./handing-out.ts";
import type { LoadedPolicy } from "./loaded-policy.ts";
import { findOperation, findQuestion, findRole, findType } from "./names.ts";
import { findStopEverywhere, rankStops } from "./refusals.ts";
import { listFieldAttempts, listRightAttempts } from "./related/attempts.ts";
import { changesReferencedId, RowsAfterChange } from "./related/changed-row.ts";
import { type Attempt, RowLoader } from "./related/row-loader.ts";
import { maySendObject } from "./related/sent-object.ts";
import type { StoreTrace } from "./runtime/directory.ts";
import type { Asked, CallerDetails, CallerSource, Passed, RequestCredentials, RowLoading } from "./runtime/types.ts";
import type {
  Caller,
  CallerAuthorizeOptions,
  ChangeOptions,
  LoadOptions,
  OperationOutlook,
  Refusals,
} from "./types.ts";

/** What a caller was made from. */
export interface Origin {
  loaded: LoadedPolicy;
  /** One for each subject of its party. */
  contexts: readonly TrustedContext[];
  /** The checked copy of the principal that the app gave. */
  principal?: Principal | undefined;
  incomplete: boolean;
  expiresAt: number;
  keysVersion: number;
  storeVersion: number;
  /** With one, the caller outlasts the writes that do not concern it. */
  trace?: StoreTrace | undefined;
}

function listUnsettled({ principal: { attributes } }: Subject): string[] {
  const names: string[] = [];
  for (const name in attributes) if (!attributes[name]?.settled) names.push(name);
  return names;
}

/** One instance may serve many requests, so it hands out nothing through which it could be changed. */
export class TrustedCaller implements Caller {
  readonly id: string | undefined;
  readonly #party: Party;
  readonly #policy: CompiledPolicy;
  readonly #clock: () => number;
  readonly #origin: Origin;
  /** Only a caller that `load` or a guard made has one, and that caller serves one request. */
  readonly #rows: RowLoader | undefined;
  #runtime: CallerDetails | undefined = undefined;
  #source: CallerSource | undefined;

  constructor(party: Party, origin: Origin, rows?: RowLoader, source?: CallerSource, id?: string) {
    this.#source = source;
    this.#rows = rows;
    this.#party = party;
    this.#policy = origin.loaded.policy;
    this.#clock = origin.loaded.settings.clock;
    this.#origin = origin;
    this.id = id ?? this.#first.principal.id;
    // Freezing is slow, and one that is made with a source is a copy that no cache shares.
    if (source === undefined) Object.freeze(this);
  }

  static from(caller: unknown): TrustedCaller {
    if (isRecord(caller) && #origin in caller) return caller;
    throw invalidArgument("Expected a caller that a monitor made");
  }

  static origin(caller: TrustedCaller): Origin {
    return caller.#origin;
  }

  static remember(caller: TrustedCaller, credentials: RequestCredentials): void {
    if (caller.#source) return;
    // The app may use its own object again, so the checked copy is kept.
    const principal = credentials.principal && caller.#origin.principal;
    caller.#source = { credentials: principal ? { ...credentials, principal } : credentials };
  }

  static source(caller: TrustedCaller): CallerSource {
    return caller.#source ?? { credentials: caller.id === undefined ? {} : undefined };
  }

  static withSource(caller: TrustedCaller, source: CallerSource): TrustedCaller {
    return new TrustedCaller(caller.#party, caller.#origin, caller.#rows, source, caller.id);
  }

  /** The objects whose nested rows it does not believe (R9). */
  static listSent(caller: TrustedCaller): object[] {
    return [...(caller.#rows?.sent ?? [])];
  }

  static details(caller: TrustedCaller): CallerDetails {
    const { contexts, incomplete, storeVersion, trace } = caller.#origin;
    caller.#runtime ??= {
      contexts,
      party: caller.#party,
      compiled: caller.#policy,
      policyVersion: caller.#policy.version,
      identity: contexts[0]?.graph.context.identity,
      incomplete,
      storeVersion,
      trace,
      unsettled: listUnsettled(caller.#first),
      awaits: contexts.some(({ awaited }) => awaited.length > 0),
      explain: (question, object, request) => caller.#explain(findQuestion(caller.#policy, question), object, request),
      operation: (question) => findQuestion(caller.#policy, question),
      known: caller.#rows?.known,
      startLoading: () => caller.#startLoading(),
      maySend: (question, object, request, creates) =>
        maySendObject(caller.#keyJudge(request), findQuestion(caller.#policy, question).type, object, creates),
      denyChange: (question, ...rest) => caller.#denyChange(findQuestion(caller.#policy, question), ...rest),
      liftRefusals: (kept) => caller.#liftRefusals(kept),
      listStops: (question, object, request) =>
        caller.#rank(caller.#listStops(findQuestion(caller.#policy, question), object, request)),
      listChangeStops: (question, ...rest) => caller.#listChangeStops(findQuestion(caller.#policy, question), ...rest),
    };
    return caller.#runtime;
  }

  get #first(): Subject {
    return (this.#origin.contexts[0] as TrustedContext).subject;
  }

  get actors(): string[] {
    return listActors(this.#origin.contexts[0]?.graph.context.identity, this.id);
  }

  get groups(): string[] {
    return [...this.#first.groups.keys()];
  }

  get attributes(): Record<string, Value> {
    const { groups: _groups, oauthScopes: _oauthScopes, ...declared } = this.#first.principal.attributes;
    const given = Object.entries(declared).filter(([, { value }]) =>
      Array.isArray(value) ? value.length > 0 : value !== undefined,
    );
    return Object.fromEntries(
      given.map(([name, { value }]) => [name, Array.isArray(value) ? [...value] : (value as Value)]),
    );
  }

  get oauthScopes(): string[] {
    return [...((this.#first.principal.attributes.oauthScopes?.value ?? []) as string[])];
  }

  get expiresAt(): Date | undefined {
    const times = this.#origin.contexts.flatMap(({ subject }) => subject.expiresAt ?? []);
    // A token may claim an expiry past the last time that a Date can hold.
    return times.length > 0 ? new Date(Math.min(...times, 8.64e15)) : undefined;
  }

  can(operation: string, object: object, request?: object): boolean {
    return this.#allows(findOperation(this.#policy, operation), object, request);
  }

  async authorize(operation: string, options: CallerAuthorizeOptions = {}): Promise<never> {
    return (await guardCaller(this, { kind: "guard", name: operation, options })).object as never;
  }

  hasRole(role: string, object: object, request?: object): boolean {
    return this.#allows(findRole(this.#policy, role), object, request);
  }

  #allows(operation: Pick<Operation, "type" | "requires">, object: object, request: object | undefined): boolean {
    if (operation.type.isRelational) return this.#allowsRelated(operation, object, request, this.#clock);
    return allows(this.#party, operation, checkObject(operation, object), checkRequest(request), this.#clock);
  }

  #allowsRelated(
    operation: Pick<Operation, "type" | "requires">,
    object: object,
    request: object | undefined,
    clock: () => number,
  ): boolean {
    return allowsThroughRelations(
      this.#party,
      operation,
      checkObject(operation, object),
      checkRequest(request),
      clock,
      this.#rows?.known,
    );
  }

  #startLoading(): { caller: TrustedCaller; rows: RowLoading } {
    const loader = new RowLoader(this.#origin.loaded.settings, this.#party, this.#rows);
    const caller = new TrustedCaller(this.#party, this.#origin, loader, this.#source);
    const { known } = loader;
    const rows: RowLoading = {
      markSent: (object) => loader.markSent(object),
      addLoaded: (name, object) => {
        const type = findType(this.#policy, name);
        const id = readObjectId(type, object);
        if (id !== undefined) known.add(type, id, object);
      },
      load: (attempts) => loader.load(attempts),
      loadFields: (name, object, request) =>
        loader.load(listFieldAttempts(findType(this.#policy, name), object, caller.#keyJudge(request).allows, false)),
    };
    return { caller, rows };
  }

  async load(
    name: string,
    objects: object | readonly object[],
    request?: object,
    options: LoadOptions = {},
  ): Promise<Caller> {
    checkOptions("load", options, { changes: ANY, ignoreUnchanged: BOOLEAN, checkResult: BOOLEAN });
    const operation = String(name).includes(".") ? findOperation(this.#policy, name) : undefined;
    const type = operation?.type ?? findType(this.#policy, name);
    const { changes } = options;
    if (changes !== undefined && !operation) throw invalidArgument("load: changes need an operation, and not a type");
    const { caller, rows } = this.#startLoading();
    const judge = caller.#keyJudge(checkRequest(request)).allows;
    const listAttempts = (object: object): Attempt[] => {
      const operations = this.#policy.refusing.length === 0 ? [] : operation ? [operation] : type.operations.values();
      const stops = [...operations].map((each) => () => caller.#findStop(each, object, request));
      if (!operation) {
        const rights = type.isRelational ? [...type.permissions.values(), ...type.roles.values()] : [];
        return [...listRightAttempts(rights, object, judge), ...listFieldAttempts(type, object, judge, true), ...stops];
      }
      const change = () => changes !== undefined && caller.#denyChange(operation, object, changes, request, options);
      return [() => judge(operation, object), change, ...stops];
    };
    await rows.load([objects].flat().map(checkHoldsFields).flatMap(listAttempts));
    return caller;
  }

  #keyJudge(request: object | undefined): KeyJudge {
    return {
      known: this.#rows?.known,
      allows: (asked, object) => this.#allows(asked, object, request),
      hasLoader: ({ name }) => this.#origin.loaded.settings.loaders.has(name),
    };
  }

  explain(operation: string, object: object, request?: object): Explanation {
    return this.#explain(findOperation(this.#policy, operation), object, request);
  }

  #explain(operation: Operation, object: object, request: object | undefined): Explanation {
    const { contexts, loaded } = this.#origin;
    const asked = {
      operation,
      object: checkObject(operation, object),
      request: checkRequest(request),
      now: this.#clock(),
      known: this.#rows?.known,
    };
    const clock = (): number => asked.now;
    const related = operation.type.isRelational ? this.#allowsRelated(operation, object, request, clock) : undefined;
    const parts = contexts.map((context) => explain(context, asked, loaded.compile));
    if (this.#party.kind === "subject") return parts[0] as Explanation;
    return explainCombination(related ?? allows(this.#party, operation, object, request, clock), parts);
  }

  filter(operation: string, request?: object): Filter {
    return filterFor(this.#party, findOperation(this.#policy, operation), checkRequest(request), this.#clock());
  }

  operations(type: string, object: object, request?: object): string[];
  operations(type: string, object?: undefined, request?: object): OperationOutlook;
  operations(type: string, object?: object, request?: object): string[] | OperationOutlook {
    const all = [...findType(this.#policy, type).operations];
    if (object !== undefined)
      return all.filter(([, { name }]) => this.can(name, object, request)).map(([name]) => name);
    const outlook: OperationOutlook = { always: [], maybe: [], never: [] };
    const [values, now] = [checkRequest(request), this.#clock()];
    for (const [name, operation] of all) outlook[outlookFor(this.#party, operation, values, now)].push(name);
    return outlook;
  }

  refusals(type: string, object?: object, request?: object): Refusals {
    const [values, now] = [checkRequest(request), this.#clock()];
    const found = [...findType(this.#policy, type).operations].flatMap(([name, operation]) => {
      const rule =
        object === undefined
          ? findStopEverywhere(TrustedCaller.details(this), operation, values, now)
          : this.#findStop(operation, object, request);
      return rule ? [[name, { ...rule.effect.refusal }]] : [];
    });
    return Object.fromEntries(found);
  }

  #findStop(operation: Operation, object: object, request: object | undefined): Rule | undefined {
    if (this.#allows(operation, object, request) || this.#policy.refusing.length === 0) return undefined;
    if (!this.#liftRefusals().#allows(operation, object, request)) return undefined;
    return this.#rank(this.#listStops(operation, object, request))[0];
  }

  #liftRefusals(kept?: Rule): TrustedCaller {
    const contexts = this.#origin.contexts.map((each) => ({ ...each, subject: liftRefusals(each.subject, kept) }));
    return new TrustedCaller(liftRefusals(this.#party, kept), { ...this.#origin, contexts }, this.#rows);
  }

  #listStops(asked: Pick<Operation, "type" | "requires">, object: object, request: object | undefined): Stop[] {
    if (this.#allows(asked, object, request)) return [];
    return listStops(this.#party, asked, object, { request, clock: this.#clock, known: this.#rows?.known });
  }

  #rank(stops: readonly Stop[]): Rule[] {
    return rankStops(this.#policy, stops, this.id === undefined);
  }

  #listChangeStops(
    operation: Operation,
    object: object,
    changes: unknown,
    request: object | undefined,
    options: ChangeOptions,
  ): Rule[] {
    const { type } = operation;
    const stops: Stop[] = [];
    const judge = this.#keyJudge(request);
    const allows: KeyJudge["allows"] = (asked, each) => {
      const isSameObject = asked.type === type && readObjectId(type, each) === readObjectId(type, object);
      if (isSameObject) stops.push(...this.#listStops(asked, each, request));
      return judge.allows(asked, each);
    };
    this.#denyChange(operation, object, changes, request, options, { ...judge, allows });
    return this.#rank(stops);
  }

  #refused(type: ObjectType, access: "read" | "write", object: object, request: object | undefined): Field[] {
    checkHoldsFields(object);
    checkRequest(request);
    return refusedFields(type, access, (right) => this.#allows({ type, requires: [right] }, object, request));
  }

  redact<T extends object>(typeName: string, object: T, request?: object): Partial<T> {
    const type = findType(this.#policy, typeName);
    return redact(type, checkHoldsFields(object), (each, row) =>
      this.#refused(each, "read", row, request),
    ) as Partial<T>;
  }

  lockedFields(type: string, object: object, request?: object): string[] {
    return this.#refused(findType(this.#policy, type), "write", object, request).map(({ name }) => name);
  }

  canChange(name: string, object: object, changes: object, request?: object, options: ChangeOptions = {}): boolean {
    checkOptions("canChange", options, { ignoreUnchanged: BOOLEAN, checkResult: BOOLEAN });
    const operation = findOperation(this.#policy, name);
    const denial = this.#denyChange(operation, object, changes, request, options);
    return denial === undefined && this.#allows(operation, object, request);
  }

  canAssign(assignment: object): boolean {
    return canHandOut(this.#origin.loaded, TrustedCaller.details(this), "assignment", assignment);
  }

  canGrant(grant: object): boolean {
    return canHandOut(this.#origin.loaded, TrustedCaller.details(this), "grant", grant);
  }

  #denyChange(
    operation: Operation,
    object: object,
    changes: unknown,
    request: object | undefined,
    { ignoreUnchanged, checkResult }: ChangeOptions,
    judge = this.#keyJudge(request),
  ): ChangeDenial | undefined {
    const { type } = operation;
    const writes = readChanges(type, changes);
    const change = { operation, object: checkObject(operation, object), writes, ignoreUnchanged, checkResult };
    const { known } = judge;
    // Both must allow it, so the changed object can take a right away and never give one.
    const allowsAfter: KeyJudge["allows"] = (asked, each) => {
      if (!judge.allows(asked, each)) return false;
      if (!known || each === object || asked.type !== type || !type.isRelational) return true;
      const after = new RowsAfterChange(known, type, each);
      return allowsThroughRelations(this.#party, asked, each, checkRequest(request), this.#clock, after);
    };
    const denial = denyChange(change, { ...judge, allows: allowsAfter });
    return denial ?? (changesReferencedId(this.#policy, type, object, writes) ? { kind: "move" } : undefined);
  }
}

/** `caller.authorize` for adapters: for a role or a list too, and with all that a route's handler would be given. */
export async function guardCaller(given: Caller, asked: Asked): Promise<Passed> {
  const caller = TrustedCaller.from(given);
  return TrustedCaller.origin(caller).loaded.settings.authorize(TrustedCaller.source(caller), asked);
}
