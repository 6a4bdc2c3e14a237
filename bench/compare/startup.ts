// What importing the package and compiling a policy cost, each in a new process.
import { execFileSync } from "node:child_process";
import { createMonitor } from "../../dist/index.mjs";
import { collectGarbage, figure, printTable, spreadOf, withSpread } from "./report.ts";
import { policyOf, usersOf } from "./workload.ts";

const FIRST_POLICY = 'createMonitor({ policy: { version: 1, types: { doc: { permissions: ["read"] } } } })';

function inNewProcess(setup: string, timed: string): number {
  const code = `${setup}; const start = performance.now(); ${timed}; console.log(performance.now() - start);`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "--eval", code], { encoding: "utf8" }));
}

function compile(size: number): number {
  const policy = policyOf(usersOf(size));
  collectGarbage();
  const start = performance.now();
  createMonitor({ policy });
  return performance.now() - start;
}

export async function startup(): Promise<void> {
  const times = (count: number, run: () => number): string => withSpread(spreadOf(Array.from({ length: count }, run)));
  printTable(
    "Start-up",
    ["Step", "ms"],
    [
      ["Import `speaksfor/express`", times(9, () => inNewProcess("", 'await import("speaksfor/express")'))],
      ["Import `express`, for scale", times(9, () => inNewProcess("", 'await import("express")'))],
      [
        "The first, small policy",
        times(9, () => inNewProcess('import { createMonitor } from "speaksfor"', FIRST_POLICY)),
      ],
      ...[100_000, 1_000_000].map((size) => [
        `Check and compile ${figure(size)} assignments`,
        times(3, () => compile(size)),
      ]),
    ],
  );
}
