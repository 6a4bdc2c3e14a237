// How a command ends other than well. Any other error also ends it with CANNOT_RUN.
import { SpeaksforError } from "@speaksfor/core";
import type { Finding } from "./findings.ts";

/** The command ran, and the answer is no. */
export const NO = 1;
export const CANNOT_RUN = 2;

/** Ends a command that has printed its result. */
export class Exit extends Error {
  readonly code: number;

  constructor(code: number) {
    super(`exit ${code}`);
    this.code = code;
  }
}

/** A file that the command needs has mistakes. */
export class FileMistakes extends SpeaksforError {
  readonly findings: readonly Finding[];

  constructor(code: "invalid_policy" | "invalid_argument", findings: readonly Finding[]) {
    super(code, findings[0]?.message ?? "");
    this.findings = findings;
  }
}
