import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { authzenRoutes, type Evaluation } from "@speaksfor/authzen";
import { invalidArgument, type Policy } from "@speaksfor/core";
import { createMonitor } from "@speaksfor/guard";
import { createListener } from "@speaksfor/http";
import { type MonitorEvent, watchPolicy } from "@speaksfor/monitor";
import { getRuntime } from "@speaksfor/monitor/runtime";
import { type Command, Option } from "commander";
import { policyOption, readSoundPolicy } from "../input.ts";
import { createLoaders, createResources, readTables, requireTable } from "../objects.ts";
import { paint, print, printable, printError } from "../output.ts";

interface Options {
  policy: string;
  host: string;
  port: string;
  baseUrl?: string;
  directory?: string;
  objects?: string;
  subjectType?: string[];
  speaksFor?: string[];
  creates?: string[];
  explain?: boolean;
}

/** How long requests that are under way may take once the service is told to stop. */
const GRACE_MS = 5000;

const repeated = (value: string, all: string[] = []): string[] => [...all, value];

/** The last `=` splits a pair, since a principal's name may hold one and the names on the right may not. */
function parsePairs(option: string, example: string, given: string[] | undefined): Record<string, string> | undefined {
  const pairs = given?.map((text) => {
    const [, key, value] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
    if (key === undefined || value === undefined) throw invalidArgument(`${option} takes a pair, as in ${example}`);
    return [key, value];
  });
  return pairs && Object.fromEntries(pairs);
}

const log = (text: string): void => printError(text.split("\n").map(printable));
const logEvent = ({ type, message }: MonitorEvent): void => log(`${type}: ${message}`);
const logDenial = ({ allowed, explain }: Evaluation): void => (allowed ? undefined : log(String(explain())));

/** Resolves when a signal has come and the last request has ended. */
async function untilStopped(server: Server): Promise<void> {
  const stop = (): void => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    server.close();
    setTimeout(() => server.closeAllConnections(), GRACE_MS).unref();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  await once(server, "close");
}

async function serve(options: Options, command: Command): Promise<void> {
  const { host, baseUrl } = options;
  if (!/^\d+$/.test(options.port) || Number(options.port) > 65535)
    throw invalidArgument("--port takes a number up to 65535");
  // An unset shell variable must not open the service on every address, nor start it without its directory.
  if (host === "" || options.directory === "")
    throw invalidArgument(`${host === "" ? "--host" : "--directory"} is empty`);
  const { policy } = await readSoundPolicy(options.policy);
  const tables = await readTables(options.objects, policy);
  const routes = authzenRoutes({
    subjectTypes: parsePairs("--subject-type", "user=corp", options.subjectType),
    speaksFor: parsePairs("--speaks-for", "services/gateway=login", options.speaksFor),
    creates: options.creates,
    resources: createResources(tables),
    onEvaluation: options.explain ? logDenial : undefined,
  });
  // Loaded only when used, since it needs optional peers.
  const directory = options.directory && (await (await import("@speaksfor/sql")).openDirectory(options.directory));
  try {
    let getPolicy = (): Pick<Policy, "types"> => policy;
    const loaders = createLoaders(
      () => getPolicy(),
      (type) => requireTable(tables, type, "--objects"),
      [...tables.keys()],
    );
    const monitor = createMonitor({ policy, ...loaders, directory: directory || undefined, onEvent: logEvent });
    getPolicy = () => getRuntime(monitor).policy();
    const server = createServer(createListener({ monitor, baseUrl }, routes));
    const watcher = await watchPolicy(options.policy, monitor);
    await once(server.listen(Number(options.port), host), "listening");
    const stopped = untilStopped(server);
    const { address, port, family } = server.address() as AddressInfo;
    const url = `http://${family === "IPv6" ? `[${address}]` : address}:${port}`;
    if (!/^(127\.|::1$)/.test(address)) {
      printError([`${paint("warning", "warning", process.stderr)}: this is plain HTTP; put TLS in front of it`]);
    }
    const { policyVersion } = monitor;
    print(command, { url, policyVersion }, [`AuthZEN is at ${url}, with policy ${policyVersion}`]);
    await stopped;
    watcher.close();
  } finally {
    if (directory) await directory.close();
  }
}

export function registerServe(program: Command): void {
  program
    .command("serve")
    .description("answer AuthZEN requests by a policy, and reload it when it changes")
    .addOption(policyOption())
    .option("--host <address>", "where to listen", "127.0.0.1")
    .option("--port <number>", "0 takes any free port", "8080")
    .option("--base-url <url>", "where clients reach the service, when that is through a proxy")
    .addOption(new Option("--directory <url>", "sqlite:<file> or postgres://...").env("SPEAKSFOR_DIRECTORY"))
    .option("--objects <file>", "JSON or YAML: a list of objects for each type")
    .option("--subject-type <type=namespace>", "the namespace of a subject type; repeat it for more", repeated)
    .option("--speaks-for <caller=issuer>", "believe a caller's subject properties as that issuer's", repeated)
    .option("--creates <operation>", "an operation on an object that --objects does not have yet", repeated)
    .option("--explain", "print the reason for each denial")
    .action(serve);
}
