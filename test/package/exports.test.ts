// The public API, by name. After a deliberate change: UPDATE_EXPORTS=1 npm run jest -- test/package/exports
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const entries = Object.keys(JSON.parse(readFileSync(here("../../package.json"), "utf8")).exports)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => `speaksfor${subpath.slice(1)}`);

const { config } = ts.readConfigFile(here("../../tsconfig.base.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, here("../.."));
const fileOf = (entry) => here(`../../packages/${entry.split("/")[1] ?? "main"}/src/index.ts`);
const program = ts.createProgram(entries.map(fileOf), { ...options, noLib: true, types: [] });
const checker = program.getTypeChecker();

async function linesOf(entry) {
  const values = await import(entry);
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));
  const names = new Set([...Object.keys(values), ...symbols.map(({ name }) => name)]);
  return [...names].map((name) => `${entry}: ${name in values ? name : `type ${name}`}`).sort();
}

test("the entry points export what exports.txt records, and nothing else", async () => {
  const lines = [];
  for (const entry of entries) lines.push(...(await linesOf(entry)));
  if (process.env.UPDATE_EXPORTS) writeFileSync(here("exports.txt"), `${lines.join("\n")}\n`);
  expect(lines).toEqual(readFileSync(here("exports.txt"), "utf8").trim().split(/\r?\n/));
});
