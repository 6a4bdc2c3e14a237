// One policy, compiled, with all that depends on it. A reload makes a new one, and swaps it in whole.
import { createHash } from "node:crypto";
import {
  type CompiledPolicy,
  carriedWork,
  checkPolicy,
  compilePolicy,
  createRuleChecker,
  createRuleCompiler,
  invalidArgument,
  isPromise,
  type Policy,
  type RuleCompiler,
  SpeaksforError,
  type Statement,
} from "@speaksfor/core";
import { createVerifier, type Verifier } from "@speaksfor/tokens";
import { createBareNameReporter, type ReportBareName } from "./bare-names.ts";
import { askStore } from "./directory-calls.ts";
import { checkOptionsFit, type Settings } from "./settings.ts";
import { createUnreadableReporter, type ReportUnreadable } from "./unreadable.ts";

export interface LoadedPolicy {
  readonly settings: Settings;
  readonly policy: CompiledPolicy;
  readonly verifier: Verifier;
  readonly checker: ReturnType<typeof createRuleChecker>;
  /** For rules that come from tokens and the directory. */
  readonly compile: RuleCompiler;
  readonly reportUnreadable: ReportUnreadable;
  readonly reportBareName: ReportBareName;
}

const REMEMBERED_EFFECTS = 2000;

export const digestPolicy = (policy: Policy): string =>
  createHash("sha256").update(JSON.stringify(policy)).digest("hex").slice(0, 12);

export function createLoadedPolicy(settings: Settings, document: unknown, previous?: LoadedPolicy): LoadedPolicy {
  if (isPromise(document)) throw invalidArgument("The policy is a promise; write `await loadPolicy(...)`");
  checkPolicy(document);
  checkOptionsFit(settings, document);
  const reportUnreadable = createUnreadableReporter(settings.emit);
  const policy = compilePolicy(document, digestPolicy(document), reportUnreadable);
  const { store, limits, timeoutMs, clock, emit, decryptionKeys } = settings;
  const verifier = createVerifier({
    policy: policy.outline,
    limits,
    timeoutMs,
    clock,
    emit,
    decryptionKeys,
    fetch: settings.fetch,
    previous: previous?.verifier,
    registered:
      store &&
      (async (iss) => {
        const issuer = await askStore(settings, () => store.issuer(iss));
        // A later policy may have taken the namespace, and a tenant's issuer must never speak in one of the policy's.
        return issuer && policy.namespaces.has(issuer.namespace) ? undefined : issuer;
      }),
  });
  // Tenants' namespaces are in the store, so with one a carried rule may name any.
  const checker = createRuleChecker(policy.outline, limits, store && { namespaces: () => true });
  return {
    settings,
    policy,
    verifier,
    checker,
    compile: createRuleCompiler(policy, REMEMBERED_EFFECTS),
    reportUnreadable,
    reportBareName: createBareNameReporter(policy, emit),
  };
}

/** Adopted rules are the service's own by now. Adopted links count, since they run on values that the caller brings. */
const counted = (statement: Statement): Statement =>
  statement.report.kind === "adopted" ? { ...statement, assignments: [], grants: [] } : statement;

/** The limit `conditionWork`, for statements that will be judged together. */
export function checkWork({ policy, settings }: LoadedPolicy, statements: readonly Statement[]): void {
  if (carriedWork(policy, statements.map(counted)) <= settings.limits.conditionWork) return;
  throw new SpeaksforError(
    "invalid_request",
    "The carried conditions and the claimed values are past the limit conditionWork",
  );
}
