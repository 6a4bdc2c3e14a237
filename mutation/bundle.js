// The instrumented source and its tests as one function. Each call gives a fresh copy of every module, in a few
// milliseconds, where a new Jest environment takes seconds.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

/** Gives a function that gives, for each test file, a function that loads it. */
export async function bundle(testFiles) {
  // Dependencies are not mutated, so all copies share them. They are the repository's, not Stryker's own versions.
  const require = createRequire(`${process.cwd()}/`);
  const dependency = (name) => (name === "@jest/globals" ? globalThis : require(name));
  const share = {
    name: "share",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^[^./]/ }, ({ path }) =>
        /^@?speaksfor/.test(path) ? undefined : { path, namespace: "shared" },
      );
      onLoad({ filter: /./, namespace: "shared" }, ({ path }) => ({
        contents: `module.exports = dependency("${path}");`,
      }));
    },
  };
  const loaders = testFiles.map((file) => `"${file}": () => import("./${file}")`);
  const { outputFiles } = await build({
    stdin: { contents: `Object.assign(loaders, { ${loaders} });`, resolveDir: process.cwd() },
    // The sandbox. The default is the folder in which esbuild was imported, whose source is not instrumented.
    absWorkingDir: process.cwd(),
    bundle: true,
    write: false,
    format: "esm",
    target: "es2022",
    tsconfig: "tsconfig.base.json",
    ignoreAnnotations: true,
    logLevel: "error",
    plugins: [share],
  });
  const evaluate = compileFunction(`"use strict";${outputFiles[0].text}`, ["dependency", "loaders"]);
  return () => {
    const loaders = {};
    evaluate(dependency, loaders);
    return loaders;
  };
}
