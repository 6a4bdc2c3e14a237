// Z3, in a thread of its own, which is ended at the time limit whatever Z3 is doing.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { SpeaksforError } from "@speaksfor/core";
import { OutOfBounds } from "./terms.ts";

/** All is SMT-LIB. */
export interface Problem {
  commands: string[];
  /** Past this much work, the status is `unknown`, or there is no example. */
  mostWork?: number;
  /** To find an example: more commands, constants to make true where possible (the dearest first), and terms to read. */
  example?: { commands: string[]; wishes: string[]; read: string[] };
}

export interface Solution {
  status: "sat" | "unsat" | "unknown";
  /** The answer to `get-value`, if there is an example. */
  values?: string;
  /** How much it took, by the measure of `MOST_WORK`. */
  work?: number;
}

/** Z3's own measure of work, for one question. Unlike a time, it gives the same answer on every machine. */
const MOST_WORK = 20_000_000;

// Text, because a bundler must leave it as it is. A question goes on Z3's heap, as it may not fit its stack.
const THREAD = `
const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
const load = process.getBuiltinModule("node:module").createRequire(workerData);
load(workerData).init().then(({ Z3, em }) => {
  let context;
  let solved = 0;
  let limit;
  const run = (text) => {
    const bytes = Buffer.from(text + "\\0");
    const address = em._malloc(bytes.length);
    em.HEAPU8.set(bytes, address);
    const answer = em.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, address]).trim();
    em._free(address);
    const fault = answer.indexOf("(error ");
    if (fault >= 0) throw new Error("Z3 refused a question: " + answer.slice(fault, fault + 300));
    return answer;
  };
  const measure = () => Number(run("(get-info :rlimit)").match(/\\d+/));
  const check = (wishes) => (measure() > limit ? "unknown" : run("(check-sat-assuming (" + wishes.join(" ") + "))"));
  const read = (names) => (names.length > 0 ? run("(get-value (" + names.join(" ") + "))") : "()");
  const insist = (wishes) => run("(assert (and true " + wishes.join(" ") + "))");
  // Gives up the cheapest wishes of each conflict, and more at a time as it goes on.
  const grantMost = (wishes) => {
    let kept = wishes;
    for (let round = 0, answer = check(kept); answer !== "sat"; answer = check(kept), round++) {
      const core = new Set(answer === "unsat" ? run("(get-unsat-core)").match(/\\w+/g) : []);
      if (core.size === 0) return undefined;
      const count = Math.min(2 ** (round >> 1), Math.ceil(core.size / 2));
      const cheapest = kept.filter((wish) => core.has(wish)).slice(-count);
      kept = kept.filter((wish) => !cheapest.includes(wish));
    }
    return kept;
  };
  // Takes back each wish that was not in the way after all, the dearest first.
  const improve = (example, kept) => {
    const dropped = example.wishes.filter((wish) => !kept.includes(wish));
    if (dropped.length < 2) return read(example.read);
    const listGranted = () => new Set(read(dropped).match(/\\w+(?=\\s+true)/g));
    let granted = listGranted();
    insist(kept);
    for (const wish of dropped) {
      if (!granted.has(wish) && check([wish]) === "sat") granted = listGranted();
      if (granted.has(wish)) insist([wish]);
    }
    return check([]) === "sat" ? read(example.read) : undefined;
  };
  const solve = ({ commands, example }) => {
    run(commands.join(""));
    const status = run("(check-sat)");
    if (status !== "sat" || !example) return { status };
    run(example.commands.join(""));
    const kept = grantMost(example.wishes);
    return { status, values: kept && improve(example, kept) };
  };
  parentPort.on("message", (problem) => {
    // A context keeps some of the memory of each question.
    if (solved++ % 200 === 0) {
      if (context) Z3.del_context(context);
      const config = Z3.mk_config();
      context = Z3.mk_context(config);
      Z3.del_config(config);
      run("(set-option :produce-unsat-cores true)");
      // The questions are small and mostly about truths, of which an example wants few.
      run("(set-option :smt.relevancy 0)(set-option :smt.phase_selection 0)(declare-sort Text 0)");
    }
    const { mostWork = ${MOST_WORK} } = problem;
    run("(set-option :rlimit " + mostWork + ")(push)");
    const start = measure();
    limit = start + mostWork;
    const solution = { ...solve(problem), work: measure() - start };
    run("(pop)");
    parentPort.postMessage(solution);
  });
});`;

function findZ3(): string {
  try {
    return createRequire(import.meta.url).resolve("z3-solver");
  } catch {
    throw new SpeaksforError(
      "invalid_argument",
      "This needs the solver Z3. Install it: npm install --save-dev z3-solver",
    );
  }
}

/** It answers one question at a time, and starts Z3 at the first. */
export class Solver {
  readonly #path: string;
  #thread: Worker | undefined;

  /** Throws if `z3-solver` is not installed. */
  constructor(path: string = findZ3()) {
    this.#path = path;
  }

  async solve(problem: Problem, deadline: number): Promise<Solution> {
    this.#thread ??= new Worker(THREAD, { eval: true, workerData: this.#path, execArgv: [] });
    const thread = this.#thread;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Solution>((resolve, reject) => {
        timer = setTimeout(() => reject(new OutOfBounds("the time limit was reached")), deadline - Date.now());
        thread.once("message", resolve).once("error", reject).postMessage(problem);
      });
    } catch (error) {
      await this.close();
      // A check that runs out of work answers `unknown`, but any other command that does is an error.
      const isSpent = /resource limit exceeded|canceled/.test((error as Error).message);
      throw isSpent ? new OutOfBounds("the solver's limit on work was reached") : error;
    } finally {
      clearTimeout(timer);
      thread.removeAllListeners("message").removeAllListeners("error");
    }
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }
}
