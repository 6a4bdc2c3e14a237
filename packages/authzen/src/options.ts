import { type Explanation, type Filter, isPrincipal, SpeaksforError, unknownName } from "@speaksfor/core";
import { type Awaitable, checkKeys, type MonitorInternals } from "@speaksfor/monitor/internal";
import { isRecord } from "./wire.ts";

export interface SubjectQuery {
  /** The id to go on after. It comes from the client, so bind it like any other value. */
  after: string | undefined;
  /** How many to give. Fewer will do: only an empty answer ends the search. */
  limit: number;
}

export interface ResourceQuery extends SubjectQuery {
  /** The rows that the subject is allowed, for `toSql`. Each row is checked again, so it may be ignored. */
  filter: Filter;
}

/** One decision that was served. */
export interface Evaluation {
  /** The service that asked. */
  caller: string;
  /** The principal that it asked about. */
  subject: string;
  operation: string;
  objectId: string;
  allowed: boolean;
  explain(): Explanation;
}

export interface AuthzenOptions {
  /** The namespace of each subject type. By default, each namespace is a type of its own name. */
  subjectTypes?: Readonly<Record<string, string>>;
  /**
   * By a caller's full name, the issuer of the policy that it speaks for. A subject's `properties` count as that
   * issuer's claims. From any other caller they are ignored.
   */
  speaksFor?: Readonly<Record<string, string>>;
  /** Operations on an object that does not exist yet. Where the loader finds none, `properties` describe it. */
  creates?: readonly string[];
  /** By type, the rows for a resource search: in the order of their ids, each with its id and its attributes. */
  resources?: Readonly<Record<string, (query: ResourceQuery) => Awaitable<readonly object[]>>>;
  /** By subject type, the ids for a subject search, in order. By default, those that `monitor.who` knows of. */
  subjects?: Readonly<Record<string, (query: SubjectQuery) => Awaitable<readonly (string | number | bigint)[]>>>;
  /** Hears of each evaluation that reached a decision. Nothing that it does changes the answer. */
  onEvaluation?: (evaluation: Evaluation) => unknown;
  /** The path of the decision point, as in `/pdp`. Unlike a mount's prefix, it goes after the well-known path. */
  path?: string;
  /** The most evaluations in one request. The default is 100. */
  maxEvaluations?: number;
  /** The most results on one page. The default is 100. */
  maxPageSize?: number;
}

const RECORDS = { subjectTypes: "string", speaksFor: "string", resources: "function", subjects: "function" } as const;
const COUNTS = ["maxEvaluations", "maxPageSize"] as const;

const mistake = (message: string): SpeaksforError =>
  new SpeaksforError("invalid_argument", `authzenRoutes: ${message}`);

export const entryOf = <T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

export function checkOptions(options: AuthzenOptions): void {
  const keys = [...Object.keys(RECORDS), ...COUNTS, "creates", "onEvaluation", "path"];
  checkKeys("The options of authzenRoutes", options, keys);
  for (const [name, kind] of Object.entries(RECORDS)) {
    const record = options[name as keyof typeof RECORDS] ?? {};
    if (!isRecord(record) || Object.values(record).some((value) => typeof value !== kind)) {
      throw mistake(`${name} must be an object of ${kind}s`);
    }
  }
  for (const name of COUNTS) {
    const count = options[name] ?? 1;
    if (!Number.isSafeInteger(count) || count < 1) throw mistake(`${name} must be a whole number, 1 or more`);
  }
  const { speaksFor = {}, creates = [], onEvaluation = () => {}, path = "" } = options;
  const stray = Object.keys(speaksFor).find((name) => !isPrincipal(name));
  if (stray !== undefined) throw mistake(`speaksFor: "${stray}" is not a principal, such as "services/gateway"`);
  if (!Array.isArray(creates)) throw mistake("creates must be a list of operations");
  if (typeof onEvaluation !== "function") throw mistake("onEvaluation must be a function");
  if (typeof path !== "string" || !/^(\/[\w-][\w.-]*)*$/.test(path)) throw mistake('path must be like "/pdp"');
}

/** A mistake shows when the routes are mounted, and not at the first request. */
export function checkFit(options: AuthzenOptions, internals: MonitorInternals): void {
  const { outline, operations, namespaces, types } = internals.edition().policy;
  if (!operations.has("authzen.evaluate") || !operations.has("authzen.search")) {
    throw mistake("the policy needs this among its types: authzen: { permissions: [evaluate, search] }");
  }
  const check = (option: string, kind: string, used: readonly string[], valid: Iterable<string>): void => {
    const names = [...valid];
    const stray = used.find((name) => !names.includes(name));
    if (stray !== undefined) throw mistake(`${option}: ${unknownName(kind, String(stray), names)}`);
  };
  const { subjectTypes, speaksFor = {}, creates = [], resources = {}, subjects = {} } = options;
  check("subjectTypes", "namespace", Object.values(subjectTypes ?? {}), namespaces);
  check("speaksFor", "issuer", Object.values(speaksFor), Object.keys(outline.issuers ?? {}));
  check("creates", "operation", creates, operations.keys());
  check("resources", "type", Object.keys(resources), types.keys());
  check("subjects", "subject type", Object.keys(subjects), subjectTypes ? Object.keys(subjectTypes) : namespaces);
}
