import type { Policy, PolicyProblem } from "@speaksfor/core";
import { listDeadRules, Solver } from "@speaksfor/diff";
import { readPolicyFiles } from "@speaksfor/monitor/runtime";
import type { Command } from "commander";
import { Exit, NO } from "../exit.ts";
import { findingLines, toFindings } from "../findings.ts";
import { DEFAULT_POLICY, parseSeconds, timeoutOption } from "../input.ts";
import { count, paint, print } from "../output.ts";
import { suggestionsFor } from "../suggestions.ts";
import { listWarnings } from "../warnings.ts";

interface Options {
  strict?: boolean;
  withDirectory?: boolean;
  prove?: boolean;
  timeout: string;
}

async function prove(policy: Policy, timeoutMs: number): Promise<PolicyProblem[]> {
  const solver = new Solver();
  return listDeadRules(policy, solver, timeoutMs).finally(() => solver.close());
}

async function checkFile(file: string, options: Options) {
  const timeoutMs = parseSeconds(options.timeout);
  const { policy, problems, sources, locate } = await readPolicyFiles(file);
  const dead = policy && options.prove ? await prove(policy, timeoutMs) : [];
  const warnings = policy ? [...listWarnings(policy, options.withDirectory), ...dead].map(locate) : [];
  const suggestions = policy ? suggestionsFor(policy).map(locate) : [];
  return {
    problems: toFindings(problems, sources),
    warnings: toFindings(warnings, sources),
    suggestions: toFindings(suggestions, sources),
  };
}

export function registerCheck(program: Command): void {
  program
    .command("check")
    .description("print every mistake in a policy, and warn of what is seldom meant")
    .argument("[files...]", "policies, in YAML or JSON", [DEFAULT_POLICY])
    .option("--strict", "fail on warnings too")
    .option(
      "--with-directory",
      "a directory gives roles and groups, so do not warn of those that the policy gives nobody",
    )
    .option("--prove", "with z3-solver, warn of grants that can never allow and forbids that can never apply")
    .addOption(timeoutOption())
    .action(async (files: string[], options: Options, command: Command) => {
      const results = [];
      for (const file of files) results.push(await checkFile(file, options));
      const problems = results.flatMap((result) => result.problems);
      const warnings = results.flatMap((result) => result.warnings);
      const suggestions = results.flatMap((result) => result.suggestions);
      const ok = problems.length === 0 && !(options.strict && warnings.length > 0);
      const summary = `${count(problems.length, "mistake")}, ${count(warnings.length, "warning")}`;
      print(command, { ok, problems, warnings, suggestions }, [
        ...problems.flatMap((finding) => findingLines(finding, "error")),
        ...warnings.flatMap((finding) => findingLines(finding, "warning")),
        ...suggestions.flatMap((finding) => findingLines(finding, "suggestion")),
        paint(ok ? "good" : "error", summary),
      ]);
      if (!ok) throw new Exit(NO);
    });
}
