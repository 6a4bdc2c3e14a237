import { invalidArgument, SpeaksforError } from "@speaksfor/core";
import { createMonitor } from "@speaksfor/guard";
import type { Principal } from "@speaksfor/monitor";
import { getRuntime } from "@speaksfor/monitor/runtime";
import type { Command } from "commander";
import { CANNOT_RUN, Exit, NO } from "../exit.ts";
import { formatPosition } from "../findings.ts";
import { NOT_A_TIME, parseTime, policyOption, readMapping, readSoundPolicy, readToken } from "../input.ts";
import { createLoaders, readTables, requireTable } from "../objects.ts";
import { paint, print, printable, printError, printEvent } from "../output.ts";
import { pathOfRule, rulesIn } from "../rule-coverage.ts";

interface Options {
  policy: string;
  identity?: string;
  token?: string[];
  principal?: string;
  object?: string;
  objects?: string;
  request?: string;
  now?: string;
}

async function explain(operation: string, options: Options, command: Command): Promise<void> {
  if (options.identity !== undefined && options.principal !== undefined)
    throw invalidArgument("give --identity or --principal, not both");
  const now = options.now === undefined ? Date.now() : parseTime(options.now);
  if (now === undefined) throw invalidArgument(`--now ${NOT_A_TIME}`);
  const { policy, locate } = await readSoundPolicy(options.policy);
  const tables = await readTables(options.objects, policy);
  const loaders = createLoaders(
    () => policy,
    (type) => requireTable(tables, type, "--objects"),
  );
  const monitor = createMonitor({ policy, ...loaders, clock: () => now, onEvent: printEvent });
  const runtime = getRuntime(monitor);
  runtime.findType({ operation });
  const object = (await readMapping("--object", options.object)) ?? {};
  const request = await readMapping("--request", options.request);
  const credentials = {
    identity: options.identity === undefined ? undefined : await readToken(options.identity),
    tokens: await Promise.all((options.token ?? []).map(readToken)),
    principal: (await readMapping("--principal", options.principal)) as Principal | undefined,
  };

  const caller = await monitor.caller(credentials).catch((error) => {
    const refused = error instanceof SpeaksforError && ["invalid_token", "invalid_request"].includes(error.code);
    if (!refused) throw error;
    const { code, message } = error;
    print(command, { allowed: false, reason: code, message }, [paint("error", `Rejected: ${printable(message)}`)]);
    throw new Exit(NO);
  });
  const explanation = (await caller.load(operation, object, request)).explain(operation, object, request);
  const rules = [...rulesIn(explanation).keys()].map((rule) => {
    const { file, line, column } = locate({ path: pathOfRule(policy, rule), message: "" });
    return { rule, file, line, column };
  });
  const [headline = "", ...details] = String(explanation).split("\n");
  print(command, { ...explanation, rules }, [
    paint(explanation.allowed ? "good" : "error", headline),
    ...details,
    ...(rules.length > 0 ? ["  rules"] : []),
    ...rules.map((place) => `    ${place.rule} is at ${formatPosition(place)}`),
  ]);
  if (explanation.allowed) return;
  if (!runtime.inspect(caller).incomplete) throw new Exit(NO);
  printError(["The keys of a supporting token could not be reached, so this denial is not the policy's answer."]);
  throw new Exit(CANNOT_RUN);
}

export function registerExplain(program: Command): void {
  program
    .command("explain")
    .description("judge tokens, an operation and an object, and say why")
    .argument("<operation>", "as in expense.approve")
    .addOption(policyOption())
    .option("-i, --identity <jwt>", "the identity token")
    .option("-t, --token <jwt>", "a supporting token; repeat it for more", (jwt, all: string[] = []) => [...all, jwt])
    .option("--principal <mapping>", "a caller that the app identifies: { id, groups, attributes }")
    .option("-o, --object <mapping>", "the object")
    .option("--objects <file>", "the related rows, in JSON or YAML: a list for each type")
    .option("-r, --request <mapping>", "the values of request")
    .option("--now <time>", "judge as of this time")
    .addHelpText(
      "after",
      "\nA mapping is YAML or JSON. For a mapping or a token, @file reads a file, and @- standard input.",
    )
    .action(explain);
}
