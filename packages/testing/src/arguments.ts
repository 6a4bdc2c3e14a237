import { SpeaksforError, unknownName } from "@speaksfor/core";

export const mistake = (message: string): SpeaksforError => new SpeaksforError("invalid_argument", message);

export function checkObject(value: unknown, what: string): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw mistake(`${what} must be an object.`);
}

export function checkOptions(options: object, known: readonly string[], of: string): void {
  checkObject(options, `The options of ${of}`);
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw mistake(`${of}: ${unknownName("option", stray, known)}`);
}
