// A reader's folder, in which `speaksfor` is this checkout's source.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "./pages.ts";

const cleanups = [];
afterAll(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
});

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

export function newFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), "speaksfor-docs-")));
  cleanups.push(() => rmSync(path, { recursive: true, force: true }));
  const read = (name) => readFileSync(join(path, name), "utf8");
  function write(name, text) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), text);
  }
  symlinkSync(join(root, "node_modules"), join(path, "node_modules"), "junction");
  write("package.json", '{ "type": "module" }');
  write("tsconfig.json", JSON.stringify({ extends: join(root, "tsconfig.base.json") }));

  // No page may reach the developer's own database.
  const { DATABASE_URL: _, ...inherited } = process.env;
  const optionsWith = (env) => ({ cwd: path, env: { ...inherited, NO_COLOR: "1", ...env } });

  const run = (args) =>
    new Promise((resolve) => {
      const options = { ...optionsWith(), timeout: 120_000 };
      execFile(process.execPath, ["--import", "tsx", ...args], options, (error, stdout, stderr) =>
        resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
      );
    });

  /** Starts a server, and gives its origin and the function that stops it. */
  async function serve(name, env) {
    const PORT = await freePort();
    const child = spawn(process.execPath, ["--import", "tsx", name], optionsWith({ ...env, PORT }));
    const closed = once(child, "close");
    const stop = () => (child.kill() ? closed : undefined);
    cleanups.push(stop);
    let stderr = "";
    child.stdout.resume();
    child.stderr.on("data", (chunk) => (stderr += chunk));
    const origin = `http://127.0.0.1:${PORT}`;
    while (!(await fetch(origin).catch(() => undefined))) {
      if (child.exitCode !== null || child.signalCode !== null) throw new Error(`${name} ended:\n${stderr}`);
      await sleep(100);
    }
    return { origin, stop };
  }

  return { path, read, write, run, serve };
}
