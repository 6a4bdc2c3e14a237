// Checks on what users pass in.
import { SpeaksforError } from "@speaksfor/core";

export const invalid = (message: string): SpeaksforError => new SpeaksforError("invalid_argument", message);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

export function checkText(name: string, value: unknown): string {
  if (!isText(value)) throw invalid(`${name} must be a non-empty string`);
  return value;
}

/** Tokens and scopes are joined by commas and spaces. The check also keeps a token out of an error of `Headers`. */
export function checkWords(name: string, value: unknown): readonly string[] {
  if (Array.isArray(value) && [...value].every((word) => isText(word) && /^[!-~]+$/.test(word))) return value;
  throw invalid(`${name} must be a list of strings of printable ASCII without spaces`);
}

/** Whether credentials may be sent there. */
export function isSafeUrl(text: unknown): text is string {
  if (!isText(text) || !URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  const loopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  return !username && !password && (protocol === "https:" || (protocol === "http:" && loopback));
}

export function checkUrl(name: string, text: unknown): string {
  if (!isSafeUrl(text)) throw invalid(`${name} must be an https URL (or http on loopback) without credentials`);
  return text;
}
