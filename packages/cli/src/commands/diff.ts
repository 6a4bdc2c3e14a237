import { readFile, writeFile } from "node:fs/promises";
import { dirname, relative } from "node:path";
import { invalidArgument, type Policy, pathText } from "@speaksfor/core";
import {
  type Change,
  type Citation,
  type CompareOptions,
  type Comparison,
  code,
  comparePolicies,
  plain,
  Solver,
  type Verdict,
} from "@speaksfor/diff";
import type { Command } from "commander";
import { Exit, NO } from "../exit.ts";
import { alreadyThere, parseSeconds, readSoundPolicy, type SoundPolicy, timeoutOption } from "../input.ts";
import { paint, print, printable, printError } from "../output.ts";
import { testFileProblems } from "../policy-tests/check.ts";
import type { TestCase } from "../policy-tests/format.ts";

interface Options {
  tests?: string;
  withoutDirectory?: boolean;
  timeout: string;
}

type Files = Record<Citation["policy"], SoundPolicy>;

const HEADLINES: Record<Verdict, string> = {
  same: "every request has the same answer.",
  narrower: "no request is newly allowed.",
  wider: "some requests are newly allowed.",
  undecided: "no request was found to be newly allowed, and none was ruled out.",
};
const TITLES = { wider: "Newly allowed", undecided: "Undecided", narrower: "Newly denied" };

const passes = (verdict: Verdict): boolean => verdict === "same" || verdict === "narrower";

function locate({ policy, path }: Citation, files: Files) {
  const { file, line } = files[policy].locate({ path: [...path], message: "" });
  const [kind, index] = path as [keyof Policy, number];
  const isRule = kind === "assignments" || kind === "grants" || kind === "forbids";
  return {
    rule: pathText([...path]),
    name: isRule ? files[policy].policy[kind]?.[index]?.name : undefined,
    policy,
    file,
    line,
  };
}

function changeLines({ message, rules, example }: Change, files: Files): string[] {
  const places = rules.map((rule) => {
    const { name, policy, file, line } = locate(rule, files);
    return `${name ? `${plain(name)}, ` : ""}${policy === "old" ? "was " : ""}${plain(`${file}:${line}`)}`;
  });
  const sentence = `- ${message}${places.length > 0 ? ` (${places.join("; ")})` : ""}`;
  return [sentence, ...(example ? [`  Example: ${code(example.text)}`] : [])].map(printable);
}

function resultLines({ verdict, changes }: Comparison, files: Files): string[] {
  const sections = Object.entries(TITLES).flatMap(([effect, title]) => {
    const own = changes.filter((change) => change.effect === effect);
    const heading = effect === verdict ? [] : [`${title}:`, ""];
    return own.length > 0 ? ["", ...heading, ...own.flatMap((change) => changeLines(change, files))] : [];
  });
  return [`${paint(passes(verdict) ? "good" : "error", verdict)}: ${HEADLINES[verdict]}`, ...sections];
}

/** Says so where the comparison fails only because of what a directory could hold. */
async function adviceLines({ verdict, changes }: Comparison, files: Files, options: CompareOptions): Promise<string[]> {
  const isPlainlyWider = changes.some(({ effect, example }) => effect === "wider" && !example?.caller.directory);
  if (passes(verdict) || isPlainlyWider || !options.withDirectory || options.timeoutMs <= 0) return [];
  const settings = { ...options, withDirectory: false, isBrief: true };
  const without = (await comparePolicies(files.old.policy, files.new.policy, settings)).verdict;
  const advice = "If the service has no directory, or you know that it holds no such rows, pass `--without-directory`";
  return passes(without) ? ["", `This takes rows in a directory. ${advice}: the verdict is then \`${without}\`.`] : [];
}

async function compareFiles(files: Files, timeoutMs: number, withDirectory: boolean, isAdvising: boolean) {
  const deadline = Date.now() + timeoutMs;
  const solver = new Solver();
  try {
    const comparison = await comparePolicies(files.old.policy, files.new.policy, { solver, timeoutMs, withDirectory });
    const rest = { solver, timeoutMs: deadline - Date.now(), withDirectory };
    return { comparison, advice: isAdvising ? await adviceLines(comparison, files, rest) : [] };
  } finally {
    await solver.close();
  }
}

const MARK = "# Written by speaksfor diff. Each request is allowed by the new policy, and was not by the old.";

/** A policy test cannot hold a role's guard, a field, a delegate's identity token or an unreadable value. */
function listTests(changes: readonly Change[], policy: Policy): TestCase[] {
  return changes.flatMap(({ effect, message, example }) => {
    if (effect !== "wider" || example?.operation === undefined || example.caller.delegatedIdentity) return [];
    const { caller, operation, object, request, now } = example;
    const test: TestCase = { name: message, caller, operation, object, request, now, expect: "allow" };
    return testFileProblems({ tests: [test] }, policy).length === 0 ? [test] : [];
  });
}

/** It replaces only a file that this command wrote. */
async function writeTests(file: string, changes: readonly Change[], policyFile: string, policy: Policy): Promise<void> {
  const tests = listTests(changes, policy);
  const left = changes.filter(({ effect }) => effect === "wider").length - tests.length;
  if (left > 0) printError([`A policy test cannot show ${left} of the widenings.`]);
  if (tests.length === 0) return printError([`There is no test to write to ${printable(file)}.`]);
  const { stringify } = await import("yaml");
  const content = { policy: relative(dirname(file), policyFile), tests };
  const text = stringify(content, { aliasDuplicateObjects: false, lineWidth: 0 });
  await writeFile(file, `${MARK}\n${text}`);
}

async function checkReplaceable(file: string): Promise<void> {
  if (/\.json$/i.test(file)) throw invalidArgument("--tests writes YAML, so name a .yaml file");
  const text = await readFile(file, "utf8").catch((error) => (error.code === "ENOENT" ? MARK : Promise.reject(error)));
  if (!text.startsWith(MARK)) throw alreadyThere(file);
}

export function registerDiff(program: Command): void {
  program
    .command("diff")
    .description("prove that a change to a policy widens nobody's access, or show whose it does")
    .argument("<old>", "the policy before the change")
    .argument("<new>", "the policy after it")
    .option("--tests <file>", "write the newly allowed requests as policy tests")
    .option("--without-directory", "the service has no directory to give groups, attributes, roles and grants")
    .addOption(timeoutOption())
    .action(async (oldFile: string, newFile: string, options: Options, command: Command) => {
      const timeoutMs = parseSeconds(options.timeout);
      const files = { old: await readSoundPolicy(oldFile), new: await readSoundPolicy(newFile) };
      if (options.tests !== undefined) await checkReplaceable(options.tests);
      const isText = !command.optsWithGlobals().json;
      const { comparison, advice } = await compareFiles(files, timeoutMs, !options.withoutDirectory, isText);
      const { verdict, changes } = comparison;
      if (options.tests !== undefined) await writeTests(options.tests, changes, newFile, files.new.policy);
      const located = changes.map((change) => ({ ...change, rules: change.rules.map((rule) => locate(rule, files)) }));
      print(command, { verdict, changes: located }, [...resultLines(comparison, files), ...advice]);
      if (!passes(verdict)) throw new Exit(NO);
    });
}
