// Usage: node run.js [core] [tokens] [--incremental] [--mutate <glob>] [--concurrency <n>]
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";

const TARGET = 90;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
process.chdir(here(".."));

const testsIn = (name) =>
  readdirSync(`packages/${name}/test`, { recursive: true })
    .filter((file) => file.endsWith(".test.ts"))
    .map((file) => `packages/${name}/test/${file}`)
    .sort();

/**
 * A survivor costs a run of every test that reaches it, and nearly every test loads a policy. So a folder of the core
 * is tried only against the test files whose names start so. That can lower the score, and never raise it.
 */
const ENGINE = ["compile", "decision", "explain", "trust"];
const TESTS_OF_FOLDER = {
  condition: ["condition"],
  filter: ["filter"],
  policy: ["policy", "issuer"],
  compile: ENGINE,
  decision: ENGINE,
  trust: ENGINE,
};

/** Each takes longer than all the other tests of its folder. */
const SLOW_TESTS = ["any value in any place gives problems, never a crash"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    incremental: { type: "boolean", default: false },
    mutate: { type: "string", multiple: true },
    concurrency: { type: "string", default: "2" },
  },
});

for (const name of positionals.length > 0 ? positionals : ["core", "tokens"]) {
  const start = Date.now();
  const mutants = await new Stryker({
    mutate: values.mutate ?? [`packages/${name}/src/**/*.ts`],
    plugins: [here("runner.js"), here("prose.js")],
    ignorers: ["prose"],
    testRunner: "in-process",
    inProcess: { testFiles: testsIn(name), testsOfFolder: TESTS_OF_FOLDER, slowTests: SLOW_TESTS },
    coverageAnalysis: "perTest",
    concurrency: Number(values.concurrency),
    timeoutMS: 90_000,
    incremental: values.incremental,
    incrementalFile: `reports/mutation/${name}-incremental.json`,
    ignorePatterns: ["/*", "!/packages", "!/test", "!/tsconfig.base.json"],
    // The sandbox lies inside the repository, and nothing checks types there.
    symlinkNodeModules: false,
    disableTypeChecks: false,
    reporters: ["progress-append-only", "json", "html"],
    jsonReporter: { fileName: `reports/mutation/${name}.json` },
    htmlReporter: { fileName: `reports/mutation/${name}.html` },
    warnings: { slow: false },
  }).runMutationTest();

  const count = (...statuses) => mutants.filter(({ status }) => statuses.includes(status)).length;
  const score = (100 * count("Killed", "Timeout")) / (mutants.length - count("Ignored"));
  console.table({
    [name]: {
      mutants: mutants.length,
      killed: count("Killed"),
      "timed out": count("Timeout"),
      survived: count("Survived"),
      "not covered": count("NoCoverage"),
      errors: count("RuntimeError", "CompileError"),
      ignored: count("Ignored"),
      score: Number(score.toFixed(2)),
      seconds: Math.round((Date.now() - start) / 1000),
    },
  });
  if (!(score >= TARGET)) process.exitCode = 1;
}
