import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig, type Rolldown } from "tsdown";
import { policySchema } from "./packages/core/src/policy/schema.ts";
import { buildValidators } from "./scripts/build-validators.ts";

const source = (name: string): string => `packages/${name}/src/index.ts`;
const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const subpaths = Object.keys(exports).flatMap((path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? []);
const entry = { index: source("main"), ...Object.fromEntries(subpaths.map((name) => [name, source(name)])) };

/** It has no CommonJS build, so dist/cel.cjs is one. */
const CEL = "@marcbachmann/cel-js";
/** A CommonJS user's default Jest cannot load jose, so the CommonJS build carries its own copy. */
const JOSE = "jose";
const inline = (names: string[]) => ({
  alwaysBundle: names.map((name) => new RegExp(`^${name}(/|$)`)),
  onlyBundle: names,
});

/** Each start reads them. The declaration files keep theirs. */
const comments = { jsdoc: false };

const validators: Rolldown.Plugin = {
  name: "validators",
  load: { filter: { id: /core.src.policy.validators\.ts$/ }, handler: buildValidators },
};

/** Only `require` can load late without a promise. In a file of its own it serves both builds, and bundlers follow it. */
const LIBRARIES = "libraries.cjs";
const LIBRARIES_CODE = `let cel, re2;
exports.loadCel = () => (cel ??= require("./cel.cjs"));
exports.loadRe2 = () => (re2 ??= require("re2js"));
`;

const libraries: Rolldown.Plugin = {
  name: "libraries",
  load: {
    filter: { id: /core.src.condition.libraries\.ts$/ },
    handler: () => `export { loadCel, loadRe2 } from "./${LIBRARIES}";`,
  },
  resolveId: (id) => (id === `./${LIBRARIES}` ? { id, external: true } : undefined),
};

function noticeOf(name: string): string {
  const folder = `node_modules/${name}`;
  const { version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} is inlined, and has no licence file to ship with it.`);
  return `The files here include ${name} ${version}:\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
}

const emit = (fileName: string, text: string): Rolldown.Plugin => ({
  name: fileName,
  generateBundle() {
    this.emitFile({ type: "asset", fileName, source: text });
  },
});

export default defineConfig([
  {
    entry: { ...entry, cli: source("cli") },
    format: "esm",
    dts: true,
    target: "es2022",
    deps: inline([]),
    outputOptions: { comments },
    plugins: [
      validators,
      libraries,
      emit(LIBRARIES, LIBRARIES_CODE),
      emit("policy.schema.json", `${JSON.stringify(policySchema, null, 2)}\n`),
      emit("THIRD-PARTY-NOTICES.txt", [CEL, JOSE].map(noticeOf).join("\n\n")),
    ],
    checks: { pluginTimings: false },
  },
  {
    entry,
    format: "cjs",
    dts: true,
    target: "es2022",
    deps: inline([JOSE]),
    plugins: [validators, libraries],
    // That Jest has no `import()` either, so what loads late must load by `require`.
    outputOptions: { comments, dynamicImportInCjs: false },
    checks: { pluginTimings: false, legacyCjs: false },
  },
  {
    entry: { cel: fileURLToPath(import.meta.resolve(CEL)) },
    format: "cjs",
    dts: false,
    target: "es2022",
    deps: inline([CEL]),
    outputOptions: { comments, exports: "named" },
    checks: { legacyCjs: false },
  },
]);
