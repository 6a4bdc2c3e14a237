import { existsSync } from "node:fs";
import { defineConfig } from "tsdown";

const source = (name: string): string => `packages/${name}/src/index.ts`;
const subpaths = ["express", "koa", "testing", "sts", "client", "sql", "authzen", "console"];
const entry = {
  index: source("monitor"),
  ...Object.fromEntries(subpaths.filter((name) => existsSync(source(name))).map((name) => [name, source(name)])),
};

/** A CommonJS user's default Jest cannot load these, so the CommonJS build carries its own copy. */
const esmOnly = ["jose", "@marcbachmann/cel-js"];

export default defineConfig([
  {
    entry: { ...entry, ...(existsSync(source("cli")) && { cli: source("cli") }) },
    format: "esm",
    dts: true,
    target: "es2022",
    deps: { onlyBundle: [] },
  },
  {
    entry,
    format: "cjs",
    dts: true,
    target: "es2022",
    deps: { alwaysBundle: esmOnly.map((name) => new RegExp(`^${name}(/|$)`)), onlyBundle: esmOnly },
  },
]);
