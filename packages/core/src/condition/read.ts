// Rule C4: how a raw claim, or a raw value of an object, becomes a value of its declared type.
import { UNREADABLE } from "../context.ts";
import { isPrincipal } from "../names.ts";
import type { ObjectAttributeType } from "../policy/types.ts";
import { asTimestamp, parseTimestamp } from "./time.ts";
import type { Value } from "./types.ts";

/** Gives `undefined` for what it cannot read, be that absent or unreadable. */
type Reader = (raw: unknown) => Value | undefined;

const DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

function readNumber(raw: unknown): number | undefined {
  if (typeof raw === "number") return Number.isFinite(raw) ? raw : undefined;
  if (typeof raw === "bigint") return Number.isSafeInteger(Number(raw)) ? Number(raw) : undefined;
  return typeof raw === "string" && DECIMAL.test(raw) ? readNumber(Number(raw)) : undefined;
}

function readTimestamp(raw: unknown): number | undefined {
  if (typeof raw === "string") return parseTimestamp(raw);
  if (typeof raw === "number" || typeof raw === "bigint") {
    // Rounded as SQLite rounds, so that a list and a check agree.
    return asTimestamp(Math.trunc(Number(raw) * 1000 + (raw < 0 ? -0.5 : 0.5)) + 0);
  }
  // `instanceof` alone misses a Date from another realm, as under Jest.
  const isDate = raw instanceof Date || Object.prototype.toString.call(raw) === "[object Date]";
  return isDate ? asTimestamp((raw as Date).getTime()) : undefined;
}

function readList(raw: unknown): readonly string[] | undefined {
  if (!Array.isArray(raw)) return typeof raw === "string" ? [raw] : undefined;
  for (let index = 0; index < raw.length; index++) if (typeof raw[index] !== "string") return undefined;
  return raw;
}

const readBoolean = (raw: unknown): boolean | undefined =>
  typeof raw === "boolean" ? raw : raw === "true" ? true : raw === "false" ? false : undefined;

/** SQLite and MySQL have no booleans, so their rows hold 0 and 1. A token has no such excuse. */
const readStoredBoolean = (raw: unknown): boolean | undefined =>
  readBoolean(raw) ?? (raw === 1 || raw === 1n ? true : raw === 0 || raw === 0n ? false : undefined);

const readString: Reader = (raw) => (typeof raw === "string" ? raw : undefined);
const readPrincipal: Reader = (raw) => (isPrincipal(raw) ? raw : undefined);

/** An id or a segment of a scope: text, or an integer as its decimal text (D1). */
export function readId(raw: unknown): string | undefined {
  if (typeof raw === "string") return raw;
  return typeof raw === "bigint" || Number.isSafeInteger(raw) ? String(raw) : undefined;
}

export function readerOf(type: ObjectAttributeType | "id", ofObject: boolean): Reader {
  switch (type) {
    case "string":
      return readString;
    case "number":
      return readNumber;
    case "boolean":
      return ofObject ? readStoredBoolean : readBoolean;
    case "timestamp":
      return readTimestamp;
    case "string[]":
      return readList;
    case "principal":
      return readPrincipal;
    case "id":
      return readId;
    default: {
      const prefix = `${type.slice("principal:".length)}/`;
      return (raw) => {
        const subject = readId(raw);
        return subject ? prefix + subject : undefined;
      };
    }
  }
}

/** A claim, or a value of the request. `undefined` when it is absent or null. */
export function readValue(raw: unknown, type: ObjectAttributeType): Value | undefined | typeof UNREADABLE {
  return raw === undefined || raw === null ? undefined : (readerOf(type, false)(raw) ?? UNREADABLE);
}

/** As `readValue`, for an attribute of an object, where a boolean may also be 0 or 1. */
export function readObjectValue(raw: unknown, type: ObjectAttributeType): Value | undefined | typeof UNREADABLE {
  return raw === undefined || raw === null ? undefined : (readerOf(type, true)(raw) ?? UNREADABLE);
}

const BASE = Object.prototype as Record<string, unknown>;

function isDefinedBy(holder: object, name: string): boolean {
  if (Object.hasOwn(holder, name)) return true;
  // The last prototype of the chain is Object.prototype, of whichever realm.
  for (
    let link = Object.getPrototypeOf(holder);
    link && Object.getPrototypeOf(link);
    link = Object.getPrototypeOf(link)
  ) {
    if (Object.hasOwn(link, name)) return typeof (holder as Record<string, unknown>)[name] !== "function";
  }
  return false;
}

/**
 * The raw value of a property. A class's getters count, and members of `Object.prototype` never do,
 * even if something polluted it. A getter that throws gives `UNREADABLE`.
 */
export function readProperty(holder: object | undefined, name: string): unknown {
  if (holder === undefined || holder === null) return undefined;
  try {
    if (BASE[name] !== undefined && !isDefinedBy(holder, name)) return undefined;
    return (holder as Record<string, unknown>)[name];
  } catch {
    return UNREADABLE;
  }
}
