// One node, as a process of its own. It answers each message with one message.
import { setTimeout as sleep } from "node:timers/promises";
import { createMonitor } from "speaksfor";
import { openDirectory } from "speaksfor/sql";
import { policy } from "./policy.ts";

const [url, options] = process.argv.slice(2);
const directory = await openDirectory(url, JSON.parse(options));
let isDoomed = false;
const clock = () => (isDoomed ? process.kill(process.pid, "SIGKILL") : Date.now());
const monitor = createMonitor({ policy, directory, clock, onEvent() {}, timeoutMs: 30_000 });

const commands = {
  can: async (id) => (await monitor.caller({ principal: { id } })).can("doc.write", { org: "acme", team: null }),
  batch: (changes) => directory.batch(changes),
  /** An import holds the lock while it waits for its second record. */
  holdLock: (ms) =>
    new Promise((resolve) => {
      async function* records() {
        yield { action: "begin", format: 1 };
        resolve("held");
        yield await sleep(ms, { action: "end" });
      }
      directory.import(records());
    }),
  /** A write reads the clock for its log: after the changes are made, and before they commit. */
  dieDuring(changes) {
    isDoomed = true;
    return directory.batch(changes);
  },
};

process.on("message", ([name, argument]) => {
  commands[name](argument).then(
    (value) => process.send({ value }),
    (error) => process.send({ code: error.code ?? String(error) }),
  );
});
process.send({ value: "ready" });
