// Z3, in a thread of its own, which is ended at the time limit whatever Z3 is doing.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { SpeaksforError } from "@speaksfor/core";
import { OutOfBounds } from "./terms.ts";

/** All is SMT-LIB. */
export interface Problem {
  commands: string[];
  /** To find an example: more commands, constants to make true where possible (the dearest first), and terms to read. */
  example?: { commands: string[]; wishes: string[]; read: string[] };
}

export interface Solution {
  status: "sat" | "unsat" | "unknown";
  /** The answer to `get-value`, if there is an example. */
  values?: string;
}

/** Z3's own measure of work, for one check. Unlike a time, it gives the same answer on every machine. */
const MOST_WORK = 20_000_000;

// Text, because a bundler must leave it as it is. Arguments of `ccall` go on Z3's stack, so they go in pieces.
const THREAD = `
const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
const load = process.getBuiltinModule("node:module").createRequire(workerData);
load(workerData).init().then(({ Z3, em }) => {
  let context;
  let solved = 0;
  const run = (text) => {
    const answer = em.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], [context, text]).trim();
    if (answer.includes("(error ")) throw new Error("Z3 refused a question: " + answer.slice(0, 300));
    return answer;
  };
  const runAll = (commands) => {
    for (let at = 0; at < commands.length; at += 1000) run(commands.slice(at, at + 1000).join(""));
  };
  const check = (wishes) => run("(check-sat-assuming (" + wishes.join(" ") + "))");
  const solve = ({ commands, example }) => {
    runAll(commands);
    const status = run("(check-sat)");
    if (status !== "sat" || !example) return { status };
    runAll(example.commands);
    let kept = example.wishes;
    const dropped = [];
    for (let answer = check(kept); answer !== "sat"; answer = check(kept)) {
      const core = new Set(answer === "unsat" ? run("(get-unsat-core)").match(/\\w+/g) : []);
      const cheapest = kept.findLast((wish) => core.has(wish));
      if (!cheapest) return { status };
      dropped.push(cheapest);
      kept = kept.filter((wish) => wish !== cheapest);
    }
    const read = () => (example.read.length > 0 ? run("(get-value (" + example.read.join(" ") + "))") : "()");
    let isCurrent = true;
    // One that was dropped early may not have been in the way after all.
    for (const wish of example.wishes.filter((each) => dropped.slice(0, -1).includes(each)).slice(0, 8)) {
      isCurrent = check([...kept, wish]) === "sat";
      if (isCurrent) kept.push(wish);
    }
    return isCurrent || check(kept) === "sat" ? { status, values: read() } : { status };
  };
  parentPort.on("message", (problem) => {
    // A context keeps some of the memory of each question.
    if (solved++ % 200 === 0) {
      if (context) Z3.del_context(context);
      const config = Z3.mk_config();
      context = Z3.mk_context(config);
      Z3.del_config(config);
      run("(set-option :produce-unsat-cores true)(set-option :rlimit ${MOST_WORK})(declare-sort Text 0)");
    }
    run("(push)");
    const solution = solve(problem);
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
      throw error;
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
