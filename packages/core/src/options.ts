// The one checker of the options and arguments that users pass in. A fault is `invalid_argument`, and names the key.

import { unknownName } from "./did-you-mean.ts";
import { SpeaksforError } from "./errors.ts";
import { isPromise } from "./promises.ts";

export const invalidArgument = (message: string): SpeaksforError => new SpeaksforError("invalid_argument", message);

/** A mistake in the program, found at `where`, such as `auth.mount`. */
export const mistake = (where: string, message: string): SpeaksforError => invalidArgument(`${where}: ${message}`);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

/** What a value must be, in words, and the test of that. */
export type Shape = readonly [expected: string, test: (value: unknown) => boolean];

/** For a key whose value is checked where it is used. */
export const ANY: Shape = ["anything", () => true];
export const FUNCTION: Shape = ["a function", (value) => typeof value === "function"];
export const BOOLEAN: Shape = ["true or false", (value) => typeof value === "boolean"];
export const TEXT: Shape = ["a non-empty string", isText];

export const wholeNumber = (least: number, most?: number): Shape => [
  most === undefined ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
  (value) =>
    Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= (most ?? (value as number)),
];

/** For a value that may not be left out. `name` starts the message. */
export function checkValue<T>(name: string, value: T, [expected, test]: Shape): T {
  if (!test(value)) throw invalidArgument(`${name} must be ${expected}`);
  return value;
}

export function checkRecord(what: string, value: unknown): void {
  if (!isRecord(value)) throw invalidArgument(`${what} must be an object`);
  if (isPromise(value)) throw invalidArgument(`${what} is a promise; await it first`);
}

/** Refuses anything but an object with only these keys. */
export function checkKeys(what: string, value: unknown, valid: readonly string[]): void {
  checkRecord(what, value);
  for (const key of Object.keys(value as object)) {
    if (!valid.includes(key)) throw invalidArgument(`${what}: ${unknownName("key", key, valid)}`);
  }
}

/** Refuses an unknown key, and a value of the wrong shape. One that is `undefined` is left out. */
export function checkOptions(where: string, options: object, shapes: Record<string, Shape>): void {
  checkKeys(`The options of ${where}`, options, Object.keys(shapes));
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined) checkValue(`${where}: "${key}"`, value, shapes[key] as Shape);
  }
}
