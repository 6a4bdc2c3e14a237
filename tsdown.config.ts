import { readdirSync, readFileSync } from "node:fs";
import { defineConfig, type Rolldown } from "tsdown";
import { policySchema } from "./packages/core/src/policy/schema.ts";
import { buildValidators } from "./scripts/build-validators.ts";

const source = (name: string): string => `packages/${name}/src/index.ts`;
const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const subpaths = Object.keys(exports).flatMap((path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? []);
const entry = { index: source("main"), ...Object.fromEntries(subpaths.map((name) => [name, source(name)])) };

/** It loads in half the time as one file. */
const inlined = ["@marcbachmann/cel-js"];
/** A CommonJS user's default Jest cannot load jose, so the CommonJS build carries its own copy. */
const inlinedInCjs = [...inlined, "jose"];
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
    deps: inline(inlined),
    outputOptions: { comments },
    plugins: [
      validators,
      emit("policy.schema.json", `${JSON.stringify(policySchema, null, 2)}\n`),
      emit("THIRD-PARTY-NOTICES.txt", inlinedInCjs.map(noticeOf).join("\n\n")),
    ],
    checks: { pluginTimings: false },
  },
  {
    entry,
    format: "cjs",
    dts: true,
    target: "es2022",
    deps: inline(inlinedInCjs),
    plugins: [validators],
    // That Jest has no `import()` either, so what loads late must load by `require`.
    outputOptions: { comments, dynamicImportInCjs: false },
    checks: { pluginTimings: false, legacyCjs: false },
  },
]);
