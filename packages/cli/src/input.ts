// What commands read: the policy, and arguments that are given in place or as @file.
import { readFile, writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { invalidArgument, type Policy, readClaim } from "@speaksfor/core";
import { decode, type PolicyFiles, parseSource, readPolicyFiles } from "@speaksfor/monitor/runtime";
import { Option } from "commander";
import { FileMistakes } from "./exit.ts";
import { toFindings } from "./findings.ts";

export const DEFAULT_POLICY = "policy.yaml";

export const policyOption = (): Option => new Option("-p, --policy <file>", "the policy").default(DEFAULT_POLICY);

export const timeoutOption = (): Option => new Option("--timeout <seconds>", "the solver's time limit").default("60");

/** Gives milliseconds. A timer cannot wait much longer than 24 days. */
export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= 86_400) return seconds * 1000;
  throw invalidArgument("--timeout takes a number of seconds, above 0 and at most 86400");
}

export type SoundPolicy = PolicyFiles & { policy: Policy };

export async function readSoundPolicy(file: string): Promise<SoundPolicy> {
  const files = await readPolicyFiles(file);
  if (!files.policy) throw new FileMistakes("invalid_policy", toFindings(files.problems, files.sources));
  return files as SoundPolicy;
}

async function readBytes(argument: string): Promise<Uint8Array> {
  if (!argument.startsWith("@")) return Buffer.from(argument);
  return argument === "@-" ? buffer(process.stdin) : readFile(argument.slice(1));
}

/** A token as people paste it, perhaps with its scheme. */
export async function readToken(argument: string): Promise<string> {
  const token = decode(await readBytes(argument))
    .text.trim()
    .replace(/^Bearer\s+/i, "");
  // An unset shell variable must not turn the question into one about an anonymous caller.
  if (token === "") throw invalidArgument("a token is empty");
  return token;
}

/** A mapping in YAML or JSON. */
export async function readMapping(option: string, argument: string | undefined): Promise<object | undefined> {
  if (argument === undefined) return undefined;
  const source = await parseSource(/^@(?!-$)/.test(argument) ? argument.slice(1) : option, await readBytes(argument));
  const { value, problems } = source;
  if (problems.length > 0) throw new FileMistakes("invalid_argument", toFindings(problems, [source]));
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  throw invalidArgument(`${option} takes a mapping, as in '{ id: e42 }', or @file`);
}

/** Milliseconds since 1970. A time without a zone would mean something else on each machine. */
export function parseTime(text: string): number | undefined {
  const time = readClaim(text, "timestamp");
  return typeof time === "number" && /(Z|[+-]\d\d:\d\d)$/i.test(text) ? time : undefined;
}
export const NOT_A_TIME = "must be a time with its zone, as in 2030-01-31T09:00:00Z";

export const alreadyThere = (file: string) => invalidArgument(`${file} is already there, and is left as it is`);

/** Never overwrites. */
export async function writeNew(file: string, text: string, mode?: number): Promise<void> {
  await writeFile(file, text, { flag: "wx", mode }).catch((error) => {
    throw error.code === "EEXIST" ? alreadyThere(file) : error;
  });
}
