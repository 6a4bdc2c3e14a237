import { dirname, isAbsolute, join, resolve } from "node:path";
import { idProperty, type Policy, type PolicyProblem, pathText, shapeProblems } from "@speaksfor/core";
import { readSource, type Source } from "@speaksfor/monitor/runtime";
import type { Command } from "commander";
import { Exit, FileMistakes, NO } from "../exit.ts";
import { formatPosition, toFindings } from "../findings.ts";
import { DEFAULT_POLICY, readSoundPolicy, type SoundPolicy } from "../input.ts";
import { toTables } from "../objects.ts";
import { count, paint, print, printable } from "../output.ts";
import { testFileProblems } from "../policy-tests/check.ts";
import { type Outcome, type TestCase, type TestFile, testFileSchema } from "../policy-tests/format.ts";
import { createRunner, type Runner, type TestResult } from "../policy-tests/run.ts";
import { RULE_KINDS } from "../rule-coverage.ts";

export const DEFAULT_TESTS = "policy.test.yaml";

type Position = Pick<PolicyProblem, "file" | "line" | "column">;
type Result = Position &
  TestResult & { name: string; passed: boolean; expected: Outcome; expectedRefusal?: string | null };
type Gap = Position & { rule: string };
/** A policy, which several files may test. */
type Tested = SoundPolicy & { runner: Runner };

function refuse(source: Source, problems: readonly PolicyProblem[]): void {
  if (problems.length > 0) throw new FileMistakes("invalid_argument", toFindings(problems, [source]));
}

function describeTest({ name, caller, operation, object }: TestCase, { types }: Policy): string {
  const who = typeof caller === "string" ? caller : (caller.identity?.sub ?? caller.principal?.id ?? "anonymous");
  const type = Object.entries(types).find(([each]) => operation.startsWith(`${each}.`))?.[1];
  const what = typeof object === "string" ? object : ((type && object?.[idProperty(type)]) ?? undefined);
  return name ?? `${who}: ${operation}${what === undefined ? "" : ` on ${what}`}`;
}

/** Tests that differ only in claims or in an object's values get the same name, so each of those gets its number. */
function toldApart(results: readonly Result[]): Result[] {
  const counts = new Map<string, number>();
  for (const { name } of results) counts.set(name, (counts.get(name) ?? 0) + 1);
  return results.map((result, index) =>
    counts.get(result.name) === 1 ? result : { ...result, name: `${result.name} (test ${index + 1})` },
  );
}

async function runFile(path: string, override: string | undefined, policies: Map<string, Tested>): Promise<Result[]> {
  const source = await readSource(path, { schema: testFileSchema });
  refuse(source, source.problems);
  refuse(source, shapeProblems(testFileSchema, source.value).map(source.locate));
  const tests = source.value as TestFile;
  const named = tests.policy ?? DEFAULT_POLICY;
  const policyFile = override ?? (isAbsolute(named) ? named : join(dirname(path), named));

  let tested = policies.get(resolve(policyFile));
  if (!tested) {
    const files = await readSoundPolicy(policyFile);
    tested = { ...files, runner: await createRunner(files.policy) };
    policies.set(resolve(policyFile), tested);
  }
  refuse(source, testFileProblems(tests, tested.policy).map(source.locate));

  const related = toTables(`${path}: related`, tests.related ?? {}, tested.policy);
  const results: Result[] = [];
  for (const [index, test] of tests.tests.entries()) {
    const { actual, ...why } = await tested.runner.run(test, tests, related);
    const { file, line, column } = source.locate({ path: ["tests", index], message: "" });
    const passed = actual === test.expect && (test.refusal === undefined || test.refusal === (why.refusal ?? null));
    results.push({
      name: describeTest(test, tested.policy),
      file,
      line,
      column,
      passed,
      expected: test.expect,
      expectedRefusal: test.refusal,
      actual,
      ...(!passed && why),
    });
  }
  return toldApart(results);
}

/** The rules that no test met (`undefined`), or that tests only came close to (`false`). */
function gapsIn({ policy, runner, locate }: Tested, state: false | undefined): Gap[] {
  return RULE_KINDS.flatMap((kind) =>
    (policy[kind] ?? []).flatMap((rule, index) => {
      const name = "name" in rule ? rule.name : undefined;
      if (runner.rules.get(name ?? pathText([kind, index])) !== state) return [];
      const { path, file, line, column } = locate({ path: [kind, index], message: "" });
      return { rule: name ?? pathText(path), file, line, column };
    }),
  );
}

function resultLines(result: Result): string[] {
  const { name, passed, expected, expectedRefusal, actual, refusal, explanation, message } = result;
  const describe = (outcome: string, code: string | null | undefined): string =>
    expectedRefusal === undefined || outcome !== "deny" ? outcome : `deny with ${code ?? "no refusal"}`;
  const title = `${expected.padEnd("reject".length)} ${printable(name)}`;
  if (passed) return [`${paint("good", "ok")}   ${title}`];
  const why = String(explanation ?? message).split("\n");
  return [
    `${paint("error", "FAIL")} ${title}`,
    `     ${formatPosition(result)}: expected ${describe(expected, expectedRefusal)}, got ${describe(actual, refusal)}`,
    ...why.map((line) => `     ${printable(line)}`),
  ];
}

const gapLines = (title: string, gaps: readonly Gap[]): string[] =>
  gaps.length === 0 ? [] : ["", paint("warning", title), ...gaps.map((gap) => `  ${formatPosition(gap)}: ${gap.rule}`)];

export function registerTest(program: Command): void {
  program
    .command("test")
    .description("run policy tests, and name the rules that no test reached")
    .argument("[files...]", "tests, in YAML or JSON", [DEFAULT_TESTS])
    .option("-p, --policy <file>", "test this policy, not the one that the files name")
    .option("--strict", "fail also when a rule applied in no test")
    .action(async (files: string[], options: { policy?: string; strict?: boolean }, command: Command) => {
      const policies = new Map<string, Tested>();
      let tests: Result[] = [];
      for (const file of files) tests = tests.concat(await runFile(file, options.policy, policies));
      const unreached = [...policies.values()].flatMap((tested) => gapsIn(tested, undefined));
      const neverApplied = [...policies.values()].flatMap((tested) => gapsIn(tested, false));
      const failed = tests.filter(({ passed }) => !passed).length;
      const gaps = unreached.length + neverApplied.length;
      const ok = failed === 0 && !(options.strict && gaps > 0);
      const coverage = gaps === 0 ? "every rule applied in some test" : `${count(gaps, "rule")} applied in no test`;
      print(command, { ok, passed: tests.length - failed, failed, tests, unreached, neverApplied }, [
        ...tests.flatMap(resultLines),
        ...gapLines("No test reached these rules:", unreached),
        ...gapLines("Tests reached these rules, but they never applied:", neverApplied),
        "",
        paint(ok ? "good" : "error", `${tests.length - failed} passed, ${failed} failed; ${coverage}`),
      ]);
      if (!ok) throw new Exit(NO);
    });
}
