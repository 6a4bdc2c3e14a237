// Checks on what users pass in.
import { SpeaksforError, unknownName } from "@speaksfor/core";

export const invalid = (message: string): SpeaksforError => new SpeaksforError("invalid_argument", message);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isText = (value: unknown): value is string => typeof value === "string" && value !== "";

export function checkKeys(where: string, options: unknown, valid: readonly string[]): void {
  if (!isRecord(options)) throw invalid(`${where} must be an object`);
  const stray = Object.keys(options).find((key) => !valid.includes(key));
  if (stray !== undefined) throw invalid(`${where}: ${unknownName("key", stray, valid)}`);
}

export function checkText(name: string, value: unknown): string {
  if (!isText(value)) throw invalid(`${name} must be a non-empty string`);
  return value;
}

export function checkTexts(name: string, value: unknown): readonly string[] {
  if (!Array.isArray(value) || ![...value].every(isText)) throw invalid(`${name} must be a list of non-empty strings`);
  return value;
}

export function checkSeconds(name: string, value: unknown, least = 1): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw invalid(`${name} must be a whole number of seconds, at least ${least}`);
}

/** RFC 6749 §3.3. A space inside one scope would read as two. */
export function checkOauthScopes(name: string, value: unknown): readonly string[] {
  const scopes = checkTexts(name, value);
  if (scopes.every((scope) => /^[!#-[\]-~]+$/.test(scope))) return scopes;
  throw invalid(`${name} must be printable ASCII, without spaces, quotes or backslashes`);
}

export function checkIssuerUrl(issuer: unknown): void {
  const url = isText(issuer) && URL.canParse(issuer) && !/[?#\s]/.test(issuer) ? new URL(issuer) : undefined;
  const loopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url?.hostname ?? "");
  if (url && !url.username && !url.password && (url.protocol === "https:" || (url.protocol === "http:" && loopback)))
    return;
  throw invalid("issuer must be an https URL (or http on loopback) without credentials, query or fragment");
}
