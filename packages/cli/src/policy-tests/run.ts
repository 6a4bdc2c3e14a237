// Runs tests through the real monitor. Only the issuers' keys are swapped, so every token is signed and verified.
import { type Explanation, NotLoadedError, type Policy, roleNamed, SpeaksforError, subjectPart } from "@speaksfor/core";
import { createMonitor } from "@speaksfor/guard";
import type { Caller } from "@speaksfor/monitor";
import { getRuntime } from "@speaksfor/monitor/runtime";
import { type TestIssuer, withTestIssuers } from "@speaksfor/testing";
import { parseTime } from "../input.ts";
import { createLoaders, requireTable, type Tables } from "../objects.ts";
import { printEvent } from "../output.ts";
import { addRule, pathOfRule, rulesIn } from "../rule-coverage.ts";
import type { Outcome, TestCaller, TestCase, TestFile, TestToken } from "./format.ts";

export interface TestResult {
  /** `error`: the monitor could not judge it, which no test may expect. */
  actual: Outcome | "error";
  /** The code of the forbid's refusal that the caller is shown. */
  refusal?: string | undefined;
  explanation?: Explanation;
  message?: string;
}

export interface Runner {
  run(test: TestCase, file: TestFile, related: Tables): Promise<TestResult>;
  /** The rules that the tests so far have met, and whether each applied. */
  rules: Map<string, boolean>;
}

export async function createRunner(real: Policy): Promise<Runner> {
  const { policy, issuers, clock } = await withTestIssuers(real);
  const rules = new Map<string, boolean>();
  let directory: (id: string) => TestCaller["directory"];
  let tables: Tables;
  const monitor = createMonitor({
    policy,
    ...createLoaders(
      () => policy,
      (type) => requireTable(tables, type, '"related"'),
    ),
    clock,
    cacheSize: 0,
    directory: ({ id }) => directory(id),
    onEvent: printEvent,
  });
  const runtime = getRuntime(monitor);

  const sign = ({ issuer, sub, claims }: TestToken, header?: { typ: string }): Promise<string> =>
    (issuers[issuer] as TestIssuer).sign({ sub, ...claims }, { header });

  async function createCaller({ identity, tokens = [], principal, directory: answer }: TestCaller): Promise<Caller> {
    const sub = identity?.sub ?? (principal && subjectPart(principal.id));
    const credentials = {
      identity: identity && (await sign(identity)),
      tokens: await Promise.all(tokens.map((token) => sign({ sub, ...token }, { typ: "speaksfor+jwt" }))),
      principal,
    };
    // The members of a restriction are asked about too, after the caller, and the answer is not theirs.
    let first: string | undefined;
    directory = (id) => {
      first ??= id;
      return id === first ? answer : undefined;
    };
    return monitor.caller(credentials);
  }

  /** An explanation says that a forbid's exception held, but not which assignment gave the role for it. */
  function addExceptions(
    caller: Caller,
    { permissions, object: { type } }: Explanation,
    object: object,
    request?: object,
  ): void {
    const excepted = permissions
      .flatMap(({ passedOver }) => passedOver)
      .filter((rule) => rule.kind === "forbid" && rule.note);
    for (const selector of excepted.flatMap(
      ({ source }) => policy.forbids?.[pathOfRule(policy, source)[1]]?.except ?? [],
    )) {
      const role = roleNamed(selector);
      if (role === undefined || !Object.hasOwn(policy.types[type]?.roles ?? {}, role)) continue;
      try {
        const [report] = runtime.inspect(caller).explain({ role: `${type}.${role}` }, object, request).permissions;
        addRule(rules, report?.grantedBy, true);
      } catch (error) {
        // The decision did without this role, and so without the rows that it turns on.
        if (!(error instanceof NotLoadedError)) throw error;
      }
    }
  }

  async function run(test: TestCase, file: TestFile, related: Tables): Promise<TestResult> {
    tables = related;
    const now = test.now ?? file.now;
    clock.set(now === undefined ? Date.now() : (parseTime(now) as number));
    const object = (typeof test.object === "string" ? file.objects?.[test.object] : test.object) ?? {};
    try {
      const bare = await createCaller(
        typeof test.caller === "string" ? (file.callers?.[test.caller] ?? {}) : test.caller,
      );
      const caller = await bare.load(test.operation, object, test.request);
      const explanation = caller.explain(test.operation, object, test.request);
      rulesIn(explanation, rules);
      addExceptions(caller, explanation, object, test.request);
      if (caller.can(test.operation, object, test.request)) return { actual: "allow", explanation };
      const details = runtime.inspect(caller);
      const isHeldBack =
        details.compiled.refusing.length > 0 && details.liftRefusals().can(test.operation, object, test.request);
      const [stop] = isHeldBack ? details.listStops({ operation: test.operation }, object, test.request) : [];
      return { actual: "deny", refusal: stop?.effect.refusal?.code, explanation };
    } catch (error) {
      if (!(error instanceof SpeaksforError)) throw error;
      const rejected = error.code === "invalid_token" || error.code === "invalid_request";
      return { actual: rejected ? "reject" : "error", message: error.message };
    }
  }

  return { run, rules };
}
