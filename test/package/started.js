// Runs `npm start` as a newcomer would: it must serve, guard, and stop on a signal with nothing left behind.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const probe = createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const { port } = probe.address();
await once(probe.close(), "close");
const origin = `http://127.0.0.1:${port}`;

// In a process group of its own, so that a failed check can end all of it.
const env = { ...process.env, PORT: String(port) };
const npm = spawn("npm", ["start"], { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
let output = "";
let closed = false;
for (const stream of [npm.stdout, npm.stderr]) stream.on("data", (chunk) => (output += chunk));
npm.on("close", () => (closed = true));
process.on("exit", () => closed || process.kill(-npm.pid, "SIGKILL"));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

async function until(what, seconds, look) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(100)) {
    const wasClosed = closed;
    const found = await look();
    if (found) return found;
    if (wasClosed) throw new Error(`npm start ended before ${what}`);
  }
  throw new Error(`${seconds} seconds passed before ${what}`);
}

const statusOf = (path, headers) =>
  fetch(origin + path, { headers }).then(
    ({ status }) => status,
    () => undefined,
  );

const checks = {
  async "it serves /health at PORT"() {
    assert.equal(await until("it answered", 120, () => statusOf("/health")), 200);
  },
  async "the first curl line that it prints gets an expense, and the same request without tokens gets 401"() {
    const curl = /^curl -H "@(.+)" \S+(\/expenses\/\w+)$/m;
    const [, file, path] = await until("it printed a curl line", 60, () => curl.exec(output));
    const headers = [...readFileSync(file, "utf8").matchAll(/^(.+?): (.+)$/gm)].map((match) => match.slice(1));
    assert.deepEqual([await statusOf(path, headers), await statusOf(path)], [200, 401]);
  },
  async "SIGTERM to npm alone stops it and frees the port"() {
    const before = output.length;
    npm.kill("SIGTERM");
    await until("it stopped", 30, () => closed);
    assert.equal(await statusOf("/health"), undefined);
    assert.doesNotMatch(output.slice(before), /Error/);
  },
};

let failed = 0;
for (const [name, check] of Object.entries(checks)) {
  try {
    await check();
    console.log(`ok      ${name}`);
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message}\n`);
    failed++;
  }
}
if (failed > 0) console.log(output);
console.log(`${Object.keys(checks).length - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
