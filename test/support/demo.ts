// Runs a demo server as its reader does: in a process of its own, with commands pasted into a shell.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";

const running = new Set();
afterAll(() => {
  for (const child of running) child.kill("SIGTERM");
});

/** Resolves once the demo has printed a match of `ready`, or has exited. */
export async function startDemo(name, ready, port = "0") {
  const env = { ...process.env, PORT: port };
  const child = spawn(process.execPath, ["--import", "tsx", `examples/${name}/main.ts`], { env });
  running.add(child);
  const demo = { child, stdout: "", stderr: "", url: "", exit: once(child, "close") };
  child.stderr.on("data", (text) => {
    demo.stderr += text;
  });
  const printed = new Promise((resolve) =>
    child.stdout.on("data", (text) => {
      demo.stdout += text;
      if (ready.test(demo.stdout)) resolve();
    }),
  );
  await Promise.race([printed, demo.exit]);
  demo.url = demo.stdout.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
  return demo;
}

/** Runs one curl line, after the shell's `setup`. */
export async function paste(line, setup = "", cwd = undefined) {
  const script = `${setup}\ncurl() { command curl -q -s --noproxy '*' -w '\\n%{http_code}' "$@"; }\n${line}`;
  const { stdout } = await promisify(execFile)("sh", ["-c", script], { cwd });
  return { status: Number(stdout.slice(-3)), body: stdout.slice(0, -4) };
}

export const curlLines = (text) => text.split("\n").filter((line) => line.startsWith("curl "));

/** The curl lines of a demo's README, each with the status that its comment promises. */
export const readmeLines = (name) =>
  curlLines(readFileSync(`examples/${name}/README.md`, "utf8")).map((line) => ({
    line,
    status: Number(line.match(/# (\d{3})/)[1]),
  }));
