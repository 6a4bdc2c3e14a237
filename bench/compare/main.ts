// Runs each part in a process of its own, so that one's heap and compiled code do not colour the next.
// `main.ts` runs all and redraws the chart; `main.ts decisions 100000` or `main.ts http koa session` runs one.
// `decisions 1000000`, and `tokens` with its full million, take a minute or more each, and run only when named.
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { chartOf, decisionPanel, routePanels } from "./chart.ts";

const FILES: Record<string, string> = {
  decisions: "decisions",
  conditions: "conditions",
  memory: "memory",
  tokens: "memory",
  startup: "startup",
  http: "http",
};

async function part<Result>(...args: string[]): Promise<Result> {
  const start = performance.now();
  const child = fork(fileURLToPath(import.meta.url), args, {
    execArgv: ["--import", "tsx", "--expose-gc", "--max-old-space-size=12000"],
  });
  let result = {} as Result;
  child.on("message", (message) => {
    result = message as Result;
  });
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`The part "${args.join(" ")}" failed`);
  console.error(`\n"${args.join(" ")}" took ${Math.round((performance.now() - start) / 1000)} s.`);
  return result;
}

const [name, ...args] = process.argv.slice(2);
if (name !== undefined && !Object.hasOwn(FILES, name))
  throw new Error(`The parts are ${Object.keys(FILES).join(", ")}`);
if (process.send) {
  const result = await (await import(`./${FILES[name]}.ts`))[name](...args);
  process.send(result ?? {}, () => process.exit());
} else if (name !== undefined) await part(name, ...args);
else {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  await part("decisions", "1000");
  const times = await part<Record<string, number>>("decisions", "100000");
  const panels = [decisionPanel(times), ...routePanels("Koa", await part("http", "koa"))];
  writeFileSync(new URL("../../docs/performance.svg", import.meta.url), chartOf(panels));
  for (const each of ["startup", "conditions", "memory"]) await part(each);
  await part("tokens", "100000");
  for (const framework of ["express", "fastify", "hono"]) await part("http", framework);
  if (existsSync(new URL("../../test/libraries/node_modules", import.meta.url))) {
    for (const framework of ["nest-express", "nest-fastify"]) await part("http", framework);
  } else console.log("\nNestJS is skipped: it needs `npm run setup:libraries`.");
}
