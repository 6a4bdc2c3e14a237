// One MCP message before the guard. Its caller is that of the HTTP request which brought it.
import { type ErrorCode, isRecord, type MaybePromise, SpeaksforError } from "@speaksfor/core";
import {
  type AccessRequest,
  AUTHENTICATED,
  type Decision,
  type Failure,
  type Guard,
  type GuardRun,
  type IdHints,
  runGuard,
} from "@speaksfor/guard";
import type { Access, AuthConfig, RequestState } from "@speaksfor/http";
import type { Caller } from "@speaksfor/monitor";
import type { RequestCredentials } from "@speaksfor/monitor/runtime";

export class Message implements AccessRequest<unknown> {
  readonly state: RequestState<unknown>;
  readonly tool: string | undefined;
  /** Set once a tool's guard has allowed the call. The calls of a batch each have their own. */
  access: Access | undefined;
  /** What the client is told, once the call has been refused. */
  refusal: Error | undefined;
  #fault: Error | undefined;
  #guard: Guard<unknown> = AUTHENTICATED;
  #args: unknown;

  constructor(state: RequestState<unknown>, tool?: string) {
    this.state = state;
    this.tool = tool;
  }

  /** Runs a tool's guard, whose functions get the arguments in place of the request. */
  judge(guard: Guard<unknown>, args: unknown): MaybePromise<Failure | undefined> {
    const bind = (callback?: (args: unknown) => unknown) => callback && (() => callback(args));
    const { id, object, changes, values } = guard;
    const bound = { object: bind(object), changes: bind(changes), values: bind(values) };
    this.#guard = { ...guard, ...bound, id: typeof id === "function" ? bind(id) : id };
    this.#args = args;
    return runGuard(this.config, this.#guard, this);
  }

  /** Judges the token alone. Only a refusal is logged, since nothing is allowed yet. */
  authenticate(needs?: Partial<Guard<unknown>>): MaybePromise<Failure | undefined> {
    const { config } = this;
    const listeners = config.listeners.map(
      (listener): typeof listener =>
        (decision, run) =>
          decision.allowed || listener(decision, run),
    );
    return runGuard({ ...config, listeners }, { ...AUTHENTICATED, ...needs }, this);
  }

  /** Refuses and logs what no guard can judge. The log gives `name` as the operation. */
  async refuse(code: ErrorCode, reason: string, name: string = AUTHENTICATED.name): Promise<Failure> {
    this.#fault = new SpeaksforError(code, reason);
    return (await this.authenticate({ name, label: name })) as Failure;
  }

  get config(): AuthConfig<unknown> {
    return this.state.config;
  }

  get native(): unknown {
    return this.state.native;
  }

  get caller(): Caller | undefined {
    return this.state.caller;
  }

  get failure(): Error | undefined {
    return this.state.failure ?? this.#fault;
  }

  get credentials(): RequestCredentials | undefined {
    return this.state.credentials;
  }

  hasNewTokens(): boolean {
    return this.state.hasNewTokens();
  }

  resolve(): MaybePromise<undefined> {
    return this.state.resolve();
  }

  /** A route always has its parameters, but a client may leave out an optional argument. */
  parameter(name: string): unknown {
    const value = isRecord(this.#args) && Object.hasOwn(this.#args, name) ? this.#args[name] : undefined;
    if (value !== undefined || (this.#guard.isBare && this.#guard.id === undefined)) return value;
    throw new SpeaksforError("invalid_request", `The argument ${JSON.stringify(name)} is missing.`);
  }

  idHints(): IdHints {
    return { creates: this.#guard.object !== undefined, names: [], body: this.#args };
  }

  describe(): Pick<Decision, "method" | "path" | "tool"> {
    return { ...this.state.describe(), tool: this.tool };
  }

  finish(allowed: GuardRun<unknown> | undefined): void {
    this.access = allowed && {
      // So that the handler's own `caller.authorize` is logged with the tool's name.
      caller: this.config.runtime.withSource(allowed.judgedCaller ?? (this.caller as Caller), this),
      object: allowed.original ?? allowed.object,
      request: allowed.values,
      filter: allowed.filter,
      context: this.state.access?.context,
    };
  }
}
