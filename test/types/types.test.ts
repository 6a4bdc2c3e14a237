// Compiles the programs in ./programs as a user's tsc would. They mark each line that must not compile.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { ann, bob, eve, start } from "../http/fixture.ts";
import { latestFrameworks } from "../support/frameworks.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { config } = ts.readConfigFile(here("../../tsconfig.base.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, here("../.."));
const files = ["express", "koa", "controller", "strict", "loose", "authorize"].map((name) =>
  here(`programs/${name}.ts`),
);

/** Parses each library file once for all programs. */
const parsed = new Map();
function compile(more = {}, edit = (text) => text) {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getSourceFile = (name, version) => {
    if (files.includes(name)) return ts.createSourceFile(name, edit(readFileSync(name, "utf8")), version);
    if (!parsed.has(name)) parsed.set(name, parse(name, version));
    return parsed.get(name);
  };
  const program = ts.createProgram(files, { ...options, ...more }, host);
  return (name) =>
    [
      ...program.getSyntacticDiagnostics(program.getSourceFile(name)),
      ...program.getSemanticDiagnostics(program.getSourceFile(name)),
    ].map(
      ({ file, start, messageText }) =>
        `${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
}

test("names and objects are typed on both frameworks, and standard decorators compile", () => {
  expect(files.flatMap(compile())).toEqual([]);
}, 180_000);

test("and so they are under exactOptionalPropertyTypes, which `tsc --init` turns on", () => {
  expect(files.flatMap(compile({ exactOptionalPropertyTypes: true }))).toEqual([]);
}, 180_000);

test("legacy decorators compile, and an unmarked mistake is reported", () => {
  const errorsIn = compile({ experimentalDecorators: true }, (text) =>
    text.replace('guard("doc.publish")', 'guard("doc.publsh")'),
  );
  expect(errorsIn(files[2])).toEqual([]);
  expect(errorsIn(files[0])).toContainEqual(expect.stringContaining("doc.publsh"));
}, 180_000);

test("an object of the wrong shape is reported by the attribute's name", () => {
  const errors = compile({}, (text) => text.replaceAll("@ts-expect-error", ""))(files[3]).join("\n");
  expect(errors).toContain("Property 'locked' is missing");
  expect(errors).toContain("Type 'Date' is not assignable to type 'NumberValue'");
  expect(errors).not.toContain("type 'never'");
}, 180_000);

test.each([
  ["standard", false],
  ["legacy", true],
])("%s decorators run as tsc compiles them", async (_kind, experimentalDecorators) => {
  const compilerOptions = { target: "es2022", module: "es2022", experimentalDecorators };
  const { outputText } = ts.transpileModule(readFileSync(files[2], "utf8"), { compilerOptions });
  expect(outputText).toContain(experimentalDecorators ? "__decorate(" : "__esDecorate(");
  const folder = mkdtempSync(here("../../node_modules/.decorators-"));
  writeFileSync(join(folder, "controller.mjs"), outputText);
  const { Docs, Stricter, Moved, KoaDocs } = await import(join(folder, "controller.mjs")).finally(() =>
    rmSync(folder, { recursive: true }),
  );

  const [express, koa] = latestFrameworks;
  const site = await start(express, {}, ({ auth, router }) => {
    auth.mount(router, new Docs());
    auth.mount(router, new Stricter(), { prefix: "/strict" });
    expect(() => auth.mount(router, new Moved())).toThrow("Moved.health (GET /secrets) has neither");
  });
  for (const [method, path, token, expected] of [
    ["GET", "/health", undefined, "docs"],
    ["GET", "/strict/health", undefined, "docs"],
    ["GET", "/docs", bob, "condition"],
    ["GET", "/docs/plan", ann, "corp/ann"],
    ["GET", "/docs/plan", bob, 403],
    ["GET", "/docs/7", ann, 403],
    ["PUT", "/docs/plan", bob, "written"],
    ["PUT", "/strict/docs/plan", bob, 403],
    ["PUT", "/strict/docs/plan", ann, "written"],
  ]) {
    const { status, body } = await site.call(path, { method, token });
    expect([method, path, status === 200 ? body : status]).toEqual([method, path, expected]);
  }
  const other = await start(koa, {}, ({ auth, router }) => auth.mount(router, new KoaDocs()));
  expect([await other.status("/docs/plan", bob), await other.status("/docs/plan", eve)]).toEqual([200, 403]);
});
