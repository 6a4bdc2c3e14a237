// Serves the expense demo on loopback, plays a tour of it, and prints what to try next.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createApp } from "./app.ts";
import { headersOf, people, policy } from "./people.ts";
import { explanations, paint, playTour } from "./tour.ts";

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

const port = process.env.PORT || "3000";
if (!/^\d+$/.test(port) || Number(port) > 65_535) fail(`PORT must be a number from 0 to 65535, not "${port}".`);

const app = createApp(policy, (decision, req) => {
  const { operation, method, path, caller = "anonymous", allowed, code } = decision;
  const step = req.get("Tour-Step");
  if (step) explanations.set(step, decision.explain());
  // An open console polls, which would drown the rest.
  else if (operation !== "console.view") console.log(`${caller}: ${method} ${path}: ${allowed ? "allowed" : code}`);
});

const server = app.listen(Number(port), "127.0.0.1");
await once(server, "listening").catch((error: NodeJS.ErrnoException) => {
  const cause = error.code === "EADDRINUSE" ? "it is in use" : error.message;
  fail(`Cannot listen on port ${port}: ${cause}. Set PORT to another, or to 0 for any free one.`);
});
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

console.log("An expense service with sample people, under examples/expenses/policy.yaml. First, a tour.");
await playTour(url);

// Tokens are too long to read in a command, so each person's headers go in a file for `curl -H @file`.
const folder = mkdtempSync(join(tmpdir(), "speaksfor-"));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => {
    rmSync(folder, { recursive: true, force: true });
    server.close();
    server.closeAllConnections();
  });
}

function as(name: keyof typeof people): string {
  const lines = Object.entries(headersOf(people[name])).map(([header, value]) => `${header}: ${value}\n`);
  writeFileSync(join(folder, name), lines.join(""));
  return `-H "@${join(folder, name)}"`;
}

console.log(`
${paint("bold", "Try it.")} Each file holds a person's Authorization and Security-Token headers, good for 12 hours.

curl ${url}/health
curl ${as("bob")} ${url}/expenses/e1
curl ${as("bob")} ${url}/expenses/e3
curl ${as("bob")} ${url}/teams/sales/expenses -H "Content-Type: application/json" -d '{"title":"Train","amount":80}'
curl ${as("alice")} ${url}/expenses/e6/approval -X POST
curl ${as("pat")} ${url}/expenses

${paint("bold", "The console")} shows why each request got its answer:

${url}/console#token=${people.olivia[0]}

Listening on ${url}. Ctrl-C stops it.`);
