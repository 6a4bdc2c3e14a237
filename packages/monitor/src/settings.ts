// A monitor's options, checked once and with their defaults.
import {
  checkKeys,
  checkValue,
  DEFAULT_LIMITS,
  DEFAULT_TIMEOUT_MS,
  FUNCTION,
  invalidArgument,
  isRecord,
  type Limits,
  type PolicyOutline,
  unknownName,
  wholeNumber,
} from "@speaksfor/core";
import { type DirectoryFunction, type DirectoryStore, type ListableDirectory, STORE } from "./runtime/directory.ts";
import type { Authorizer } from "./runtime/types.ts";
import type { ClaimSource, Loader, MonitorEvent, MonitorOptions, RelatedLoader } from "./types.ts";

export interface Settings extends Pick<MonitorOptions, "decryptionKeys" | "fetch" | "dpop" | "onDecision"> {
  loaders: ReadonlyMap<string, Loader>;
  relatedLoaders: ReadonlyMap<string, RelatedLoader>;
  claimSources: ReadonlyMap<string, ClaimSource>;
  directory: DirectoryFunction | undefined;
  /** Set when `directory` is its `lookup`. */
  listable: ListableDirectory | undefined;
  store: DirectoryStore | undefined;
  authorize: Authorizer;
  limits: Limits;
  timeoutMs: number;
  cacheSize: number;
  clock(): number;
  /** Never throws. */
  emit(event: MonitorEvent): void;
}

export const MONITOR_OPTIONS: readonly (keyof MonitorOptions)[] = [
  "policy",
  "objects",
  "related",
  "directory",
  "claimSources",
  "decryptionKeys",
  "fetch",
  "dpop",
  "limits",
  "timeoutMs",
  "cacheSize",
  "clock",
  "onEvent",
  "onDecision",
];

/** Past this, `setTimeout` fires at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

const whole = (name: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number =>
  checkValue(`The option ${name}`, value, wholeNumber(least, most));

const callable = <T>(name: string, value: T): T => checkValue(`The option ${name}`, value, FUNCTION);

function readFunctions<T>(name: string, record: Readonly<Record<string, T | undefined>> = {}): Map<string, T> {
  if (!isRecord(record)) throw invalidArgument(`The option ${name} must be an object of functions`);
  return new Map(Object.entries(record).map(([key, value]) => [key, callable(`${name}.${key}`, value as T)]));
}

function readLimits(given: Partial<Limits> = {}): Limits {
  checkKeys("The option limits", given, Object.keys(DEFAULT_LIMITS));
  const entries = Object.entries(given).map(([name, value]) => [name, whole(`limits.${name}`, value, 0)]);
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(entries) };
}

/** A listener's own failure must neither change an answer nor end the process. */
function quietly(listener: (event: MonitorEvent) => unknown): Settings["emit"] {
  return (event) => {
    new Promise((resolve) => resolve(listener(event))).catch(() => {});
  };
}

/** With no listener, faults would pass unseen. Each kind is raised as a process warning, once a minute at most. */
function warnings(): Settings["emit"] {
  const last = new Map<string, number>();
  return ({ type, message }) => {
    if (type === "keys_changed" || type === "policy_reloaded" || Date.now() < (last.get(type) ?? 0) + 60_000) return;
    // Each of these comes only once, so one that was held back would never be seen.
    if (!["value_unreadable", "claim_unsplit", "keys_skipped", "client_unprefixed"].includes(type))
      last.set(type, Date.now());
    process.emitWarning(message, { type: "SpeaksforWarning", code: type });
  };
}

function readDirectory(given: MonitorOptions["directory"]): Pick<Settings, "directory" | "listable" | "store"> {
  const none = { directory: undefined, listable: undefined, store: undefined };
  if (given === undefined || typeof given === "function") return { ...none, directory: given };
  if (isRecord(given) && STORE in given && given[STORE] !== undefined) return { ...none, store: given[STORE] };
  if (!isRecord(given) || !("lookup" in given)) {
    throw invalidArgument(
      "The option directory must be a function, { lookup, holders, members }, or what `await openDirectory()` gives",
    );
  }
  const listable = given as ListableDirectory;
  for (const name of ["lookup", "holders", "members"] as const) callable(`directory.${name}`, listable[name]);
  return { ...none, directory: (question) => listable.lookup(question), listable };
}

export function readSettings(options: MonitorOptions, authorize: Authorizer): Settings {
  checkKeys("The monitor's options", options, MONITOR_OPTIONS);
  const { onEvent, onDecision } = options;
  const directories = readDirectory(options.directory);
  if (options.dpop !== undefined) checkKeys("The option dpop", options.dpop, ["replay", "maxAgeSeconds"]);
  return {
    loaders: readFunctions("objects", options.objects),
    relatedLoaders: readFunctions("related", options.related),
    claimSources: readFunctions("claimSources", options.claimSources),
    ...directories,
    decryptionKeys: options.decryptionKeys,
    fetch: options.fetch === undefined ? undefined : callable("fetch", options.fetch),
    dpop: options.dpop,
    onDecision: onDecision === undefined ? undefined : callable("onDecision", onDecision),
    authorize,
    limits: readLimits(options.limits),
    timeoutMs: whole("timeoutMs", options.timeoutMs ?? DEFAULT_TIMEOUT_MS, 1, LONGEST_TIMEOUT),
    cacheSize: whole("cacheSize", options.cacheSize ?? 10_000, 0),
    // `Date.now` is looked up at each call, so that a test's fake timers are seen.
    clock: callable("clock", options.clock ?? (() => Date.now())),
    emit: onEvent === undefined ? warnings() : quietly(callable("onEvent", onEvent)),
  };
}

/** The options that name parts of a policy must fit each policy that is loaded. */
export function checkOptionsFit({ loaders, relatedLoaders, claimSources }: Settings, policy: PolicyOutline): void {
  const check = (option: string, kind: string, used: Iterable<string>, declared: object = {}): void => {
    for (const name of used) {
      if (Object.hasOwn(declared, name)) continue;
      throw invalidArgument(`The option ${option}: ${unknownName(kind, name, Object.keys(declared))}`);
    }
  };
  check("objects", "type", loaders.keys(), policy.types);
  const keyedMany = Object.entries(policy.types).flatMap(([type, { relations = {} }]) =>
    Object.entries(relations).flatMap(([name, { many, key }]) => (many && key ? [[`${type}.${name}`, many]] : [])),
  );
  check("related", "many relation", relatedLoaders.keys(), Object.fromEntries(keyedMany));
  check("claimSources", "issuer", claimSources.keys(), policy.issuers);
}

export function privateSource(settings: Settings, policy: PolicyOutline): string | undefined {
  if (settings.claimSources.size > 0) return "claimSources";
  if (settings.decryptionKeys !== undefined) return "decryptionKeys";
  if (settings.directory !== undefined || settings.store !== undefined) return "a directory";
  return Object.values(policy.issuers ?? {}).some((each) => each.introspection) ? "introspection" : undefined;
}
