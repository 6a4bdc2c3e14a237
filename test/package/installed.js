// Installs the package outside the checkout, from a tarball and from a git URL, and uses it as ./consumer does.
// It needs the registry and test/libraries, so `npm test` leaves it out. The git URL gives the last commit, not the work tree.
// Usage: node test/package/installed.js [further node binaries to run the consumer on]
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { parse } from "yaml";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "speaksfor-package-"));
const read = (...path) => readFileSync(join(...path), "utf8");
const tool = (name, folder = "test/libraries") => join(root, folder, "node_modules", ".bin", name);

// `npm run` hands down settings for this checkout, and a user has no NODE_OPTIONS that would help Jest along.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_OPTIONS|NODE_PATH|npm_config_local_prefix)$/.test(name)),
);

function run(cwd, command, ...args) {
  const options = { cwd, env, encoding: "utf8", timeout: 600_000, stdio: ["ignore", "pipe", "pipe"] };
  const { status, error, stdout, stderr } = spawnSync(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")}: ${error ?? `exit ${status}`}\n${stdout}${stderr}`);
  return { stdout, stderr };
}

const count = { passed: 0, failed: 0 };
function check(name, body) {
  try {
    body();
    console.log(`ok      ${name}`);
    count.passed++;
    return true;
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message}\n`);
    count.failed++;
    return false;
  }
}

const install = (folder, ...specs) => run(folder, "npm", "install", "--no-audit", "--no-fund", ...specs);
/** At the versions that the checkout is tested with. */
const pinned = (...names) =>
  names.map((name) => `${name}@${JSON.parse(read(root, "node_modules", name, "package.json")).version}`);
const PEERS = pinned("express", "koa", "@koa/router", "kysely", "libsql", "@types/express", "@types/koa", "jest");
// Hono 4, since Hono 5 asks for Node 22.
PEERS.push(...pinned("fastify"), "hono@^4.8.0");

/** @types/koa does not compile beside a content-disposition that brings its own types, with or without this package. */
const KOA_TYPES_FAULT = /^node_modules\/@types\/koa\/index\.d\.ts.*content-disposition.*'Options'/;

function compile(folder, file, module) {
  const options = "--strict --skipLibCheck false --declaration --noEmit --target es2022 --types node".split(" ");
  const resolution = module === "preserve" ? "bundler" : "nodenext";
  try {
    run(folder, tool("tsc", "."), ...options, "--module", module, "--moduleResolution", resolution, file);
  } catch (error) {
    const errors = error.message.split("\n").filter((line) => line.includes("error TS"));
    if (errors.length === 0 || !errors.every((line) => KOA_TYPES_FAULT.test(line))) throw error;
  }
}

function checkTypes(label, folder, file) {
  for (const [name, type, module] of [
    ["nodenext, as ESM", "module", "nodenext"],
    ["bundler", "module", "preserve"],
    ["nodenext, as CommonJS", "commonjs", "nodenext"],
  ]) {
    writeFileSync(join(folder, "package.json"), JSON.stringify({ ...JSON.parse(read(folder, "package.json")), type }));
    check(`${label}: ${file} compiles under ${name}`, () => compile(folder, file, module));
  }
}

function checkPrograms(label, folder, node) {
  const { stdout: version } = run(folder, node, "--version");
  for (const program of ["by-import.mjs", "by-require.cjs", "one-instance.mjs"]) {
    check(`${label}: ${program} on ${version.trim()}`, () => assert.equal(run(folder, node, program).stderr, ""));
  }
  check(`${label}: a default Jest on ${version.trim()}`, () => run(folder, node, "node_modules/jest/bin/jest.js"));
}

function checkFiles(label, folder) {
  const dist = join(folder, "node_modules/speaksfor/dist");
  const speaksfor = (...args) => run(folder, "npx", "--no", "speaksfor", ...args).stdout;
  check(`${label}: the command runs init, check and test`, () => {
    assert.match(speaksfor("init"), /Wrote policy\.yaml/);
    speaksfor("check", "--strict");
    assert.match(speaksfor("test", "--strict"), /[1-9]\d* passed, 0 failed/);
  });
  check(`${label}: the schema that init names takes its policy, and refuses a misspelt key`, () => {
    const text = read(folder, "policy.yaml");
    const isValid = new Ajv({ strict: false }).compile(JSON.parse(read(folder, /\$schema=(.+)/.exec(text)[1])));
    assert.deepEqual([isValid(parse(text)), isValid({ ...parse(text), forbidz: [] })], [true, false]);
  });
  check(`${label}: no file names a workspace package, and inlined code has its notices`, () => {
    const naming = readdirSync(dist).filter((file) => /["']@speaksfor\//.test(read(dist, file)));
    assert.deepEqual(naming, []);
    assert.match(read(dist, "THIRD-PARTY-NOTICES.txt"), /include .*cel-js .*Copyright.*jose .*Copyright/s);
  });
}

const REQUIRE_BANNER = 'import { createRequire } from "module"; const require = createRequire(import.meta.url);';
const PATHS_BANNER = `${REQUIRE_BANNER} import { fileURLToPath } from "url"; import path, { dirname } from "path";
  const __filename = fileURLToPath(import.meta.url); const __dirname = dirname(__filename);`;

/** By what the app loads the package with, the bundle's format, and its banner. */
const BUNDLES = [
  ["import", "esm", REQUIRE_BANNER],
  ["import", "esm", PATHS_BANNER],
  ["require", "esm", PATHS_BANNER],
  ["import", "cjs", ""],
  ["require", "cjs", ""],
];

/** A bundler follows only names that are written out. The scenarios of a bundle come first, to meet fresh frameworks. */
const bundleSource = (load, entries) => `
  const modules = { ${entries.map((name) => `"${name}": () => ${load}("${name}")`)} };
  const scenarios = Object.values({ ...require("./bundle-scenarios.cjs"), ...require("./scenarios.cjs") });
  (async () => {
    for (const scenario of scenarios) await scenario((name) => modules[name]());
    console.log(scenarios.length, "scenarios");
  })();`;

/** The bundles run in a folder that has the directory's drivers and no other package. */
function checkBundles(folder, nodes) {
  const deployed = join(scratch, "deployed");
  cpSync(join(folder, "expenses.yaml"), join(deployed, "expenses.yaml"));
  writeFileSync(join(deployed, "package.json"), "{}");
  const installed = check("bundles: esbuild, the tracing SDK and the drivers install", () => {
    install(folder, "esbuild@^0.28.2", "@opentelemetry/sdk-trace-node@^2.12.2", ...pinned("@opentelemetry/api"));
    install(deployed, ...pinned("kysely", "libsql"));
  });
  if (!installed) return;
  const require = createRequire(join(folder, "package.json"));
  for (const [load, format, banner] of BUNDLES) {
    check(`bundles: ${format}${banner === PATHS_BANNER ? " with __filename" : ""}, of an app that uses ${load}`, () => {
      const outfile = join(deployed, format === "esm" ? "app.mjs" : "app.cjs");
      const stdin = { contents: bundleSource(load, require("./entries.cjs")), resolveDir: folder };
      require("esbuild").buildSync({ stdin, outfile, format, bundle: true, platform: "node", banner: { js: banner } });
      for (const node of nodes) assert.match(run(deployed, node, outfile).stdout, /^[1-9]\d* scenarios$/m);
    });
  }
}

function checkAdapters(folder) {
  const nest = ["common", "core", "platform-express"].map((name) => `@nestjs/${name}@11`);
  const peers = [...nest, "reflect-metadata", "rxjs", ...pinned("drizzle-orm", "@libsql/client")];
  if (!check("tarball: NestJS 11 and Drizzle install", () => install(folder, ...peers))) return;
  check("tarball: NestJS and Drizzle, by import", () => run(folder, process.execPath, "adapters.mjs", "import"));
  check("tarball: NestJS and Drizzle, as CommonJS", () =>
    run(folder, process.execPath, "--no-experimental-require-module", "adapters.mjs", "require"),
  );
}

function checkDiff(folder) {
  const diff = () =>
    spawnSync("npx", ["--no", "speaksfor", "diff", "expenses.yaml", "wider.yaml"], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
  const policy = parse(read(folder, "expenses.yaml"));
  const grants = [...(policy.grants ?? []), { to: ["anyone"], permissions: ["read"] }];
  writeFileSync(join(folder, "wider.yaml"), JSON.stringify({ ...policy, grants }));
  check("tarball: diff asks for Z3, and with it finds a widening", () => {
    const without = diff();
    assert.deepEqual([without.status, /npm install .*z3-solver/.test(without.stderr)], [2, true]);
    install(folder, ...pinned("z3-solver"));
    const { status, stdout } = diff();
    assert.deepEqual([status, /may now read/.test(stdout)], [1, true], stdout);
  });
}

function newConsumer(name) {
  const folder = join(scratch, name);
  cpSync(join(root, "test/package/consumer"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "consumer", private: true }));
  return folder;
}

function fromTarball() {
  if (!check("npm pack", () => run(root, "npm", "pack", "--pack-destination", scratch))) return;
  const tarball = join(scratch, readdirSync(scratch)[0]);
  check("publint", () => run(root, tool("publint"), "run", tarball, "--strict"));
  check("attw", () => run(root, tool("attw"), tarball, "--no-definitely-typed"));

  const folder = newConsumer("tarball");
  if (!check("tarball: installs with no peers", () => install(folder, tarball, ...pinned("@types/node")))) return;
  check("tarball: every entry point loads with no peers", () => run(folder, process.execPath, "one-instance.mjs"));
  checkFiles("tarball", folder);
  checkTypes("tarball", folder, "types-without-peers.ts");

  if (!check("tarball: its peers install", () => install(folder, ...PEERS))) return;
  checkTypes("tarball", folder, "types.ts");
  const nodes = [process.execPath, ...process.argv.slice(2)];
  for (const node of nodes) checkPrograms("tarball", folder, node);
  checkBundles(folder, nodes);
  checkAdapters(folder);
  checkDiff(folder);
}

function fromGit() {
  const folder = newConsumer("git");
  const url = `git+${pathToFileURL(root).href.replace(/\/$/, "")}`;
  if (!check("git: installs, and builds itself", () => install(folder, url, ...PEERS))) return;
  checkFiles("git", folder);
  checkPrograms("git", folder, process.execPath);
}

try {
  fromTarball();
  fromGit();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
console.log(`${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed > 0 ? 1 : 0;
