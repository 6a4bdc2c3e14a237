// What importing the package and compiling a policy cost, in CPU time on all threads.
import { execFileSync } from "node:child_process";
import { createMonitor } from "../../dist/index.mjs";
import { collectGarbage, countRounds, figure, printTable, ratiosOf, spreadOf, withSpread } from "./report.ts";
import { policyOf, usersOf } from "./workload.ts";

const ROUNDS = countRounds(11);

/** What an app has loaded anyway. */
const FRAMEWORKS = { koa: ["koa", "@koa/router"], express: ["express"] };

const load = (name: string): string => `(await import(${JSON.stringify(import.meta.resolve(name))}))`;

const GRANT = { to: ["authenticated"], permissions: ["p0"], when: 'object.org == "public"' };
/** The parser of conditions loads with the first one. */
const POLICIES = {
  roles: policyOf(usersOf(5)),
  "roles and a condition": policyOf(usersOf(5), { namespaces: ["corp"], grants: [GRANT] }),
};
const RIVAL = `${load("jose")}; ${load("@casl/ability")}.createMongoAbility([{ action: "p0", subject: "doc" }])`;

const toMs = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1000;

/** The pause lets other threads finish their work on the framework. */
function inNewProcess(before: string[], timed: string): number {
  const code = `${before.map(load).join("; ")}; await new Promise((resolve) => setTimeout(resolve, 50));
    const start = process.cpuUsage(); ${timed}; console.log(JSON.stringify(process.cpuUsage(start)));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", code], { encoding: "utf8" });
  return toMs(JSON.parse(output));
}

function compareImports([framework, before]: [string, string[]], [kind, policy]: [string, object]): string[] {
  const own = `${load(`../../dist/${framework}.mjs`)}.authorize({ policy: ${JSON.stringify(policy)} })`;
  const [ours, theirs]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(inNewProcess(before, own));
    theirs.push(inNewProcess(before, RIVAL));
  }
  return [before.join(", "), kind, ...[spreadOf(ours), spreadOf(theirs), ratiosOf(ours, theirs)].map(withSpread)];
}

function compile(size: number): number {
  const policy = policyOf(usersOf(size));
  collectGarbage();
  const start = process.cpuUsage();
  createMonitor({ policy });
  return toMs(process.cpuUsage(start));
}

export async function startup(): Promise<void> {
  printTable(
    "Start-up, in ms of CPU time, each in a new process",
    [
      "Loaded beforehand",
      "Policy",
      "speaksfor's import and first policy",
      "jose's and CASL's, and a first ability",
      "Ratio",
    ],
    Object.entries(FRAMEWORKS).flatMap((framework) =>
      Object.entries(POLICIES).map((policy) => compareImports(framework, policy)),
    ),
  );
  printTable(
    "Checking and compiling a policy",
    ["Assignments", "ms of CPU time"],
    [
      [figure(100_000), withSpread(spreadOf(Array.from({ length: Math.min(5, ROUNDS) }, () => compile(100_000))))],
      [`${figure(1_000_000)}, once`, figure(compile(1_000_000))],
    ],
  );
}
