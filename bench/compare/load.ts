// One server on the first core, and rounds of wrk against it on the second, over loopback.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { KEYS, type Request, type Traffic } from "./traffic.ts";

const CONNECTIONS = 16;
/** wrk takes only whole seconds, so it is interrupted. It stops at its next tenth of a second. */
const ROUND_MS = 250;

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

export interface Round {
  rate: number;
  /** The server's CPU time for a request, in µs. What it spent between rounds, as on garbage, counts too. */
  cpu: number;
  /** In ms. */
  p99: number;
}

async function runWrk(url: string, file: string): Promise<Record<"requests" | "micros" | "failed" | "p99", number>> {
  const wrk = spawn("taskset", [
    "-c",
    "1",
    "wrk",
    "-t1",
    `-c${CONNECTIONS}`,
    "-d5s",
    "-s",
    here("rotate.lua"),
    url,
    file,
  ]);
  const output = text(wrk.stdout);
  await Promise.race([once(wrk.stderr, "data"), output]);
  await sleep(ROUND_MS);
  wrk.kill("SIGINT");
  const result = /\{.*\}$/.exec(await output);
  if (!result) throw new Error("wrk gave no result. Is it installed, and are there two cores?");
  return JSON.parse(result[0]);
}

export class LoadedServer {
  readonly rounds: Round[] = [];
  readonly #name: string;
  readonly #traffic: Traffic;
  readonly #child: ChildProcess;
  #url = "";
  #cpu = 0;
  /** How far it has come through fresh traffic, and how much to have ready for a round. */
  #sent = 1;
  #ready = 1000;

  constructor(name: string, traffic: Traffic, setting: { framework: string; stack: string; build: string }) {
    this.#name = name;
    this.#traffic = traffic;
    const argument = JSON.stringify({ ...setting, algorithm: traffic.algorithm, keys: KEYS });
    this.#child = spawn("taskset", ["-c", "0", process.execPath, "--import", "tsx", here("server.ts"), argument], {
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
  }

  async #receive(): Promise<number> {
    return (await once(this.#child, "message", { signal: AbortSignal.timeout(120_000) }))[0];
  }

  async #ask([path, ...headers]: Request): Promise<string> {
    const response = await fetch(this.#url + path, { headers: headers.map((header) => header.split(": ")) });
    const body = await response.text();
    return response.ok ? JSON.parse(body).id : `${response.status}`;
  }

  /** wrk only counts failures, so this shows that the document comes, and that forgers and strangers are refused. */
  async check(isGuarded: boolean): Promise<void> {
    this.#url ||= `http://127.0.0.1:${await this.#receive()}`;
    const [[path, credentials, ...more]] = await this.#traffic.take(0, 1);
    const seen = [
      await this.#ask([path, credentials, ...more]),
      await this.#ask([path, credentials.replace(/[^=]{1,8}$/, "AAAAAAAA"), ...more]),
      await this.#ask(["/docs/u1", credentials]),
    ];
    const id = path.slice("/docs/".length);
    const expected = isGuarded ? [id, 401, 403] : [id, id, "u1"];
    if (`${seen}` !== `${expected}`) throw new Error(`${this.#name} answered ${seen}, not ${expected}`);
  }

  /** `file` is where the requests are put for wrk. */
  async load(file: string): Promise<Round & { requests: number }> {
    const prepared = await this.#traffic.take(this.#sent, this.#ready);
    writeFileSync(file, prepared.map((request) => request.join("\t")).join("\n"));
    const { requests, micros, failed, p99 } = await runWrk(this.#url, file);
    if (failed > 0 || requests === 0) throw new Error(`${this.#name}: ${failed} requests failed, of ${requests}`);
    this.#child.send("cpu");
    const before = this.#cpu;
    this.#cpu = await this.#receive();
    const begun = requests + CONNECTIONS + 1;
    this.#sent += Math.min(begun, prepared.length);
    const ranOut = this.#traffic.isFresh && begun > prepared.length;
    this.#ready = Math.max(this.#ready, Math.ceil(1.5 * Math.min(begun, prepared.length)));
    // A round in which a token came twice does not count.
    if (ranOut) return this.load(file);
    return { requests, rate: (requests / micros) * 1e6, cpu: (this.#cpu - before) / requests, p99: p99 / 1000 };
  }

  stop(): void {
    this.#child.kill();
  }
}
