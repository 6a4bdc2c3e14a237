import { SpeaksforError } from "@speaksfor/core";
import { Command, CommanderError } from "commander";
import { registerCheck } from "./commands/check.ts";
import { registerDiff } from "./commands/diff.ts";
import { registerExplain } from "./commands/explain.ts";
import { registerInit } from "./commands/init.ts";
import { registerKeys } from "./commands/keys.ts";
import { registerServe } from "./commands/serve.ts";
import { registerTest } from "./commands/test.ts";
import { registerToken } from "./commands/token.ts";
import { registerTypes } from "./commands/types.ts";
import { CANNOT_RUN, Exit, FileMistakes } from "./exit.ts";
import { findingLines } from "./findings.ts";
import { paint, printable, printError, printJson } from "./output.ts";

function createProgram(version: string | undefined): Command {
  const program = new Command("speaksfor")
    .description("Write, check and test authorization policies.")
    .option("--json", "print the result as JSON")
    .configureHelp({ showGlobalOptions: true })
    .allowExcessArguments(false)
    .addHelpText(
      "after",
      "\nExit codes: 0 for yes; 1 for no (a mistake, a failed test, a denial); 2 if it could not run.",
    )
    .exitOverride();
  if (version) program.version(version);
  registerInit(program);
  registerCheck(program);
  registerTest(program);
  registerDiff(program);
  registerExplain(program);
  registerTypes(program);
  registerServe(program);
  registerKeys(program);
  registerToken(program);
  return program;
}

function reportFailure(error: unknown, json: boolean): void {
  const { message, stack } = error as Error;
  if (json) {
    const known = error instanceof CommanderError ? "invalid_argument" : "failed";
    const problems = error instanceof FileMistakes ? error.findings : undefined;
    printJson({ error: { code: error instanceof SpeaksforError ? error.code : known, message, problems } });
  } else if (error instanceof FileMistakes) {
    printError(error.findings.flatMap((finding) => findingLines(finding, "error", process.stderr)));
  } else if (!(error instanceof CommanderError)) {
    // Commander has said its own piece. A stack helps only where the fault is ours.
    const text = error instanceof SpeaksforError || "syscall" in Object(error) ? message : String(stack);
    printError([`${paint("error", "error", process.stderr)}: ${text.split("\n").map(printable).join("\n")}`]);
  }
}

/** Runs the command with the arguments that follow its name, and gives its exit code. */
export async function main(argv: readonly string[], version?: string): Promise<number> {
  try {
    await createProgram(version).parseAsync(argv, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.code;
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    reportFailure(error, argv.includes("--json"));
    return CANNOT_RUN;
  }
}
