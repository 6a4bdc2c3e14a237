// `caller.authorize`: one run of a guard that is made on the spot, with values where a route's guard has functions.
import { ANY, BOOLEAN, checkOptions, mistake, readId, SpeaksforError } from "@speaksfor/core";
import type { Caller, CallerAuthorizeOptions } from "@speaksfor/monitor";
import { type Asked, type CallerSource, findAgain, type Passed, type Runtime } from "@speaksfor/monitor/runtime";
import { asError } from "./callbacks.ts";
import { compileGuard, OBJECT_OPTIONS, REQUEST_OPTIONS } from "./compile.ts";
import { runGuard } from "./guard.ts";
import { Refusal } from "./refusal.ts";
import type { AccessRequest, Guard, GuardConfig, GuardRun, IdHints } from "./types.ts";

const LIST_OPTIONS = { ...REQUEST_OPTIONS, request: ANY };
const OPTIONS = { ...LIST_OPTIONS, ...OBJECT_OPTIONS, id: ANY, object: ANY, changes: ANY, creates: BOOLEAN };
const NO_REQUEST = { method: "", path: "" };

/** A middleware's request is the source of its `access.caller`. */
type RequestSource = CallerSource & AccessRequest<unknown> & { readonly config: GuardConfig<unknown> };

function findRequest(source: CallerSource): RequestSource | undefined {
  if (source.parts) return source.parts.sources.map(findRequest).find(Boolean);
  return "config" in source ? (source as RequestSource) : undefined;
}

const aboutToStart = new WeakMap<CallerSource, Promise<Caller>>();

/** A list's resolvers all ask at once, and one look-up serves them. It starts after them all, so it is stale for none. */
function findOnce(runtime: Runtime, source: CallerSource): Promise<Caller> {
  const found =
    aboutToStart.get(source) ??
    Promise.resolve().then(() => {
      aboutToStart.delete(source);
      return findAgain(runtime, source);
    });
  aboutToStart.set(source, found);
  return found;
}

/** It leaves the `access` of the request that it is part of as it was. */
class DirectRequest implements AccessRequest<unknown> {
  readonly native: unknown;
  readonly credentials: CallerSource["credentials"];
  caller: Caller | undefined = undefined;
  failure: Error | undefined = undefined;
  allowed: GuardRun<unknown> | undefined = undefined;
  readonly #runtime: Runtime;
  readonly #source: CallerSource;
  readonly #asked: Asked;
  readonly #request: RequestSource | undefined;

  constructor(runtime: Runtime, source: CallerSource, asked: Asked, request: RequestSource | undefined) {
    this.native = request?.native;
    this.credentials = source.credentials;
    this.#runtime = runtime;
    this.#source = source;
    this.#asked = asked;
    this.#request = request;
  }

  /** The caller may have been held for hours, and nothing tells when the app's own directory changes. */
  hasNewTokens(): boolean {
    return this.caller === undefined;
  }

  async resolve(): Promise<undefined> {
    try {
      this.caller = await findOnce(this.#runtime, this.#source);
    } catch (thrown) {
      this.caller = undefined;
      this.failure = asError(thrown, "Finding the caller");
    }
  }

  parameter(): undefined {}

  idHints(): IdHints {
    return { creates: this.#asked.options.creates === true, names: [], body: undefined };
  }

  describe(): { method: string; path: string } {
    return this.#asked.describe ?? this.#request?.describe() ?? NO_REQUEST;
  }

  finish(allowed: GuardRun<unknown> | undefined): void {
    this.allowed = allowed;
  }
}

function requireId(id: unknown): string {
  const text = readId(id);
  if (text === undefined) throw new SpeaksforError("invalid_request", "The id must be text or an integer.");
  return text;
}

/** A key that is there counts, whatever its value: an `id` or `changes` that a client left out must not lift a check. */
function compileAsked(config: GuardConfig<unknown>, { kind, name, options }: Asked): Guard<unknown> {
  const where = `caller.authorize(${typeof name === "string" ? JSON.stringify(name) : ""})`;
  checkOptions(where, options, kind === "list" ? LIST_OPTIONS : OPTIONS);
  const { id, object, changes, request, creates, ...rest }: CallerAuthorizeOptions = options;
  const hasId = id !== undefined || ("id" in options && object === undefined);
  const hasObject = object !== undefined || ("object" in options && !hasId);
  if (creates && !hasObject) throw mistake(where, '"creates" needs "object"');
  // An operation that the shadow policy lacks must not change the answer.
  const guard = compileGuard(
    { ...config, shadow: undefined },
    { kind, name, where },
    {
      ...rest,
      id: hasId ? () => requireId(id) : undefined,
      object: hasObject ? () => object : undefined,
      changes: "changes" in options ? () => changes : undefined,
      request: request === undefined ? undefined : () => request,
    },
  );
  if (kind !== "list" && !hasId && !hasObject && !guard.isBare) throw mistake(where, 'it needs an "id" or an "object"');
  return guard;
}

/** `own` serves the callers that no middleware has handed out. */
export async function authorize(own: GuardConfig<unknown>, source: CallerSource, asked: Asked): Promise<Passed> {
  const outer = findRequest(source);
  const config = outer?.config ?? own;
  const guard = compileAsked(config, asked);
  const request = new DirectRequest(config.runtime, source, asked, outer);
  const failure = await runGuard(config, guard, request);
  if (failure) throw failure instanceof Refusal ? config.toError(failure, request.native) : failure;
  const { original, object, filter, values, judgedCaller } = request.allowed as GuardRun<unknown>;
  const caller = config.runtime.withSource(judgedCaller ?? (request.caller as Caller), source);
  return { caller, object: original ?? object, request: values, filter };
}
