// A Stryker test runner that stays in one process, so that a mutant costs milliseconds.
import { declareFactoryPlugin, PluginKind } from "@stryker-mutator/api/plugin";
import { TestStatus } from "@stryker-mutator/api/test-runner";
import { bundle } from "./bundle.js";
import { collect } from "./suite.js";

/** Generous, so that a busy machine kills no mutant. The slowest test takes well under a second. */
const PATIENCE_MS = 15_000;
const MOST_HITS_AFRESH = 1_000_000;
const LATE = new Error(`A test did not end in ${PATIENCE_MS} ms`);

/** Where instrumented code finds the active mutant, and counts what it runs. */
globalThis.__stryker__ ??= {};
const stryker = globalThis.__stryker__;
const counts = { static: {}, perTest: {} };
stryker.mutantCoverage = counts;

const fileOf = (id) => id.slice(0, id.indexOf(" > "));

/** Undefined when the test passes. */
async function failureOf(test) {
  let timer;
  try {
    await Promise.race([test(), new Promise((_, reject) => (timer = setTimeout(reject, PATIENCE_MS, LATE)))]);
  } catch (error) {
    return error ?? new Error("A test threw nothing");
  } finally {
    clearTimeout(timer);
  }
}

/** One copy of every module. A test file is loaded when it is first asked for. */
function copyOf(evaluate) {
  const loaders = evaluate();
  const files = new Map();
  return async (file) => {
    if (!files.has(file)) files.set(file, await collect(file, loaders[file]));
    return files.get(file);
  };
}

class Runner {
  #files;
  #slowTests;
  #testsOfFolder;
  #evaluate;
  #warm;
  /** Milliseconds, by test. */
  #costs = new Map();
  /** By test file, the mutants in code that it runs while loading or on first use. A warm copy hides those. */
  #runOnce = new Map();
  /** Neighbouring mutants tend to fall to the same test, so the latest killers go first, then the quickest tests. */
  #killedAt = new Map();
  #kills = 0;

  constructor({ testFiles, testsOfFolder, slowTests }) {
    this.#slowTests = slowTests;
    this.#files = testFiles;
    this.#testsOfFolder = testsOfFolder;
  }

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    // A stray error may come from an earlier mutant, so it kills none.
    for (const event of ["uncaughtException", "unhandledRejection"]) process.on(event, () => {});
    this.#evaluate = await bundle(this.#files);
  }

  /**
   * Runs every test twice, with no mutant active. The first time makes whatever is made on first use, and the second
   * gives each test's coverage.
   */
  async #warmUp() {
    this.#warm = copyOf(this.#evaluate);
    const coverage = { static: {}, perTest: counts.perTest };
    const results = [];
    for (const file of this.#files) {
      counts.static = {};
      const tests = [...(await this.#warm(file))].filter(
        ([, { title }]) => !this.#slowTests.some((slow) => title.endsWith(slow)),
      );
      for (const [, test] of tests) await failureOf(test);
      const surplus = { ...counts.static };
      Object.assign(coverage.static, surplus);
      for (const [id, test] of tests) {
        const start = performance.now();
        stryker.currentTestId = id;
        const failure = await failureOf(test);
        stryker.currentTestId = undefined;
        const timeSpentMs = performance.now() - start;
        const status = failure ? TestStatus.Failed : TestStatus.Success;
        results.push({ id, name: test.title, fileName: file, status, timeSpentMs, failureMessage: failure?.message });
        this.#costs.set(id, timeSpentMs);
        for (const [mutant, hits] of Object.entries(coverage.perTest[id] ?? {})) surplus[mutant] -= hits;
      }
      this.#runOnce.set(file, new Set(Object.keys(surplus).filter((mutant) => surplus[mutant] > 0)));
    }
    // Static is what no test reaches the second time.
    for (const hits of Object.values(coverage.perTest)) for (const mutant in hits) delete coverage.static[mutant];
    return { status: "complete", tests: results, mutantCoverage: coverage };
  }

  dryRun() {
    return this.#warmUp();
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    if (!this.#warm) await this.#warmUp();
    const rank = (id) => this.#costs.get(id) * Math.min(this.#kills - (this.#killedAt.get(id) ?? -100), 100);
    const starts = this.#testsOfFolder[/\/src\/(\w+)\/[^/]+$/.exec(activeMutant.fileName)?.[1]] ?? [""];
    const isOwn = (id) => starts.some((start) => fileOf(id).includes(`/test/${start}`));
    const attempt = (copy, ids, limit) =>
      this.#attempt(
        copy,
        ids.filter(isOwn).sort((a, b) => rank(a) - rank(b)),
        activeMutant.id,
        limit,
      );
    const all = [...this.#costs.keys()];
    // A fresh copy also runs what the coverage does not count, so the limit on hits is raised.
    const afresh = (ids) => attempt(copyOf(this.#evaluate), ids, hitLimit + MOST_HITS_AFRESH);
    if (!testFilter) return afresh(all);

    const result = await attempt(this.#warm, testFilter, hitLimit);
    if (result.status === "survived") {
      const ids = all.filter((id) => this.#runOnce.get(fileOf(id)).has(activeMutant.id));
      return ids.some(isOwn) ? afresh(ids) : result;
    }
    const [killer] = result.killedBy;
    if (!(await failureOf((await this.#warm(fileOf(killer))).get(killer)))) return result;
    // The test fails without the mutant too, so some mutant has spoiled a cache. Only a fresh copy can tell.
    this.#warm = copyOf(this.#evaluate);
    for (const file of this.#files) await this.#warm(file);
    return afresh(testFilter);
  }

  async #attempt(copy, ids, activeMutant, hitLimit) {
    Object.assign(stryker, { activeMutant, hitLimit, hitCount: 0 });
    try {
      for (const [index, id] of ids.entries()) {
        // A static mutant may shorten a table of tests, which fails none.
        const failure = await failureOf(async () => (await copy(fileOf(id))).get(id)?.());
        if (stryker.hitCount > hitLimit) return { status: "timeout", reason: "An endless loop", killedBy: [id] };
        if (failure === LATE) return { status: "timeout", reason: LATE.message, killedBy: [id] };
        if (!failure) continue;
        this.#killedAt.set(id, ++this.#kills);
        const failureMessage = String(failure.message).slice(0, 200);
        return { status: "killed", killedBy: [id], failureMessage, nrOfTests: index + 1 };
      }
      return { status: "survived", nrOfTests: ids.length };
    } finally {
      Object.assign(stryker, { activeMutant: undefined, hitLimit: undefined, hitCount: undefined });
    }
  }
}

const createRunner = (options) => new Runner(options.inProcess);
createRunner.inject = ["options"];

export const strykerPlugins = [declareFactoryPlugin(PluginKind.TestRunner, "in-process", createRunner)];
export const strykerValidationSchema = { properties: { inProcess: { type: "object" } } };
