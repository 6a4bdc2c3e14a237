// A Stryker test runner that stays in one process, so that a mutant costs milliseconds.
import { declareFactoryPlugin, PluginKind } from "@stryker-mutator/api/plugin";
import { TestStatus } from "@stryker-mutator/api/test-runner";
import { bundle } from "./bundle.js";
import { collect } from "./suite.js";

/** Generous, so that a busy machine kills no mutant. The slowest test takes well under a second. */
const PATIENCE_MS = 15_000;
const LATE = new Error(`A test did not end in ${PATIENCE_MS} ms`);

/** Where instrumented code finds the active mutant, and counts what it runs. */
globalThis.__stryker__ ??= {};
const stryker = globalThis.__stryker__;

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

  /** Runs every test once, so that whatever is made on first use is made with no mutant active. */
  async #warmUp() {
    this.#warm = copyOf(this.#evaluate);
    for (const file of this.#files) {
      for (const [id, test] of await this.#warm(file)) {
        if (this.#slowTests.some((title) => id.endsWith(title))) continue;
        const start = performance.now();
        await failureOf(test);
        this.#costs.set(id, performance.now() - start);
      }
    }
  }

  async dryRun() {
    await this.#warmUp();
    const tests = [];
    for (const id of this.#costs.keys()) {
      const test = (await this.#warm(fileOf(id))).get(id);
      const start = performance.now();
      stryker.currentTestId = id;
      const failure = await failureOf(test);
      stryker.currentTestId = undefined;
      const status = failure ? TestStatus.Failed : TestStatus.Success;
      const timeSpentMs = performance.now() - start;
      tests.push({ id, name: id, fileName: fileOf(id), status, timeSpentMs, failureMessage: failure?.message });
    }
    // Static is what ran only while loading or warming up.
    const { mutantCoverage } = stryker;
    for (const hits of Object.values(mutantCoverage.perTest)) for (const id in hits) delete mutantCoverage.static[id];
    return { status: "complete", tests, mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    if (!this.#warm) await this.#warmUp();
    const rank = (id) => this.#costs.get(id) * Math.min(this.#kills - (this.#killedAt.get(id) ?? -100), 100);
    const starts = this.#testsOfFolder[/\/src\/(\w+)\/[^/]+$/.exec(activeMutant.fileName)?.[1]] ?? [""];
    const isOwn = (id) => starts.some((start) => fileOf(id).includes(`/test/${start}`));
    const ids = [...(testFilter ?? this.#costs.keys())].filter(isOwn).sort((a, b) => rank(a) - rank(b));
    const attempt = (copy) => this.#attempt(copy, ids, activeMutant.id, hitLimit);
    if (!testFilter) return attempt(copyOf(this.#evaluate));

    const result = await attempt(this.#warm);
    const [killer] = result.killedBy ?? [];
    if (!killer || !(await failureOf((await this.#warm(fileOf(killer))).get(killer)))) return result;
    // The test fails without the mutant too, so some mutant has spoiled a cache. Only a fresh copy can tell.
    this.#warm = copyOf(this.#evaluate);
    for (const file of this.#files) await this.#warm(file);
    return attempt(copyOf(this.#evaluate));
  }

  async #attempt(copy, ids, activeMutant, hitLimit) {
    Object.assign(stryker, { activeMutant, hitLimit, hitCount: 0 });
    try {
      for (const [index, id] of ids.entries()) {
        // A static mutant may change a title, which fails no test.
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
