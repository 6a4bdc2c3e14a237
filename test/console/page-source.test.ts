// The page's script and styles are text, which the project's own checks pass over. So they are checked here.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { script, styles } from "../../packages/console/src/page/shell.ts";

const folder = mkdtempSync(join(tmpdir(), "speaksfor-console-"));
afterAll(() => rmSync(folder, { recursive: true }));

const compilerOptions = { strict: true, checkJs: true, noEmit: true, skipLibCheck: true, types: [], target: "es2022" };
// Without backticks there are no template literals; and the order of the styles is by part of the page.
const rules = { style: { useTemplate: "off", noDescendingSpecificity: "off" } };
const files = {
  "page.mjs": script,
  "page.css": styles,
  "tsconfig.json": JSON.stringify({ compilerOptions, files: ["page.mjs"] }),
  "biome.json": JSON.stringify({ linter: { rules } }),
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

function run(tool, ...args) {
  const path = fileURLToPath(new URL(`../../node_modules/${tool}`, import.meta.url));
  const { status, stdout, stderr } = spawnSync(process.execPath, [path, ...args], { cwd: folder, encoding: "utf8" });
  return status === 0 ? "passed" : stdout + stderr;
}

test("the script type-checks against the DOM", () => {
  expect(run("typescript/bin/tsc", "-p", ".")).toBe("passed");
});

test("the script and the styles pass the linter", () => {
  expect(run("@biomejs/biome/bin/biome", "lint", "--error-on-warnings", "page.mjs", "page.css")).toBe("passed");
});
