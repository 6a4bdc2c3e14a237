import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { main } from "../src/index.ts";

const home = process.cwd();

// Each test works in an empty folder of its own, as a user would.
beforeEach(() => process.chdir(mkdtempSync(join(tmpdir(), "speaksfor-cli-"))));
afterEach(() => {
  const folder = process.cwd();
  process.chdir(home);
  if (folder !== home) rmSync(folder, { recursive: true });
});

export const repository = home;

export const write = (name, content) =>
  writeFileSync(name, typeof content === "string" ? content : JSON.stringify(content, null, 2));

/** Runs the command in this process, and collects what it prints. */
export async function speaksfor(...argv) {
  const result = { stdout: "", stderr: "" };
  const terminal = argv.at(-1)?.terminal === true;
  const restore = ["stdout", "stderr"].map((name) => {
    const stream = process[name];
    const { write: original, isTTY } = stream;
    stream.isTTY = terminal;
    stream.write = (text) => {
      result[name] += text;
      return true;
    };
    return () => Object.assign(stream, { write: original, isTTY });
  });
  try {
    const code = await main(terminal ? argv.slice(0, -1) : argv, "1.2.3");
    return { code, ...result, json: argv.includes("--json") ? JSON.parse(result.stdout) : undefined };
  } finally {
    for (const undo of restore) undo();
  }
}
