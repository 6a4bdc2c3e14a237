// A column in terms that fit every ORM: what it can be read as, and which ids it can hold.
import type { ObjectAttributeType } from "@speaksfor/core";

/** An id or a key is read as `"id"`. */
export type Declared = ObjectAttributeType | "id";

export type ColumnKind =
  | "text"
  | "enum"
  | "uuid"
  | "objectId"
  | "integer"
  | "float"
  | "number"
  | "decimal"
  | "boolean"
  | "timestamp"
  | "other";

export interface Column {
  /** The property of the ORM's rows. */
  readonly name: string;
  /** Of a list, the kind of its elements. */
  readonly kind: ColumnKind;
  readonly isList?: boolean;
  /** The type in the ORM's own words, for messages. */
  readonly label: string;
  /** For an integer: the least and the most. The default is that of 64 bits. */
  readonly range?: readonly [bigint, bigint];
  /** For a decimal: how many digits it has, and how many of them follow the point. The default is a Decimal128. */
  readonly digits?: readonly [precision: number, scale: number];
  /** For a timestamp: the milliseconds between two values that a query can name. The default is 1. */
  readonly tick?: number;
  /** For an enum. */
  readonly values?: readonly string[];
  /** For text. PostgreSQL's cannot hold one. */
  readonly holdsNul?: boolean;
  /** What this adapter can read it as, besides what its kind gives: JSON as `string[]`, say. */
  readonly alsoReads?: readonly Declared[];
}

export const signedRange = (bits: number): [bigint, bigint] => [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n];

/** For an integer that the ORM gives as a number. */
export const SAFE_RANGE: readonly [bigint, bigint] = [BigInt(Number.MIN_SAFE_INTEGER), BigInt(Number.MAX_SAFE_INTEGER)];

const ID_KINDS: readonly ColumnKind[] = ["text", "enum", "uuid", "objectId", "integer", "number"];
const KINDS: Partial<Record<Declared, readonly ColumnKind[]>> = {
  principal: ["text", "enum"],
  number: ["integer", "float", "number", "decimal"],
  boolean: ["boolean"],
  timestamp: ["timestamp"],
};

export function canRead({ kind, isList = false, alsoReads }: Column, declared: Declared): boolean {
  if (alsoReads?.includes(declared)) return true;
  return isList === (declared === "string[]") && (KINDS[declared] ?? ID_KINDS).includes(kind);
}

/** The kinds whose values are written in one form. Text and enums may hold any. */
const FORMS: Partial<Record<ColumnKind, ColumnKind>> = {
  integer: "integer",
  number: "integer",
  uuid: "uuid",
  objectId: "objectId",
};

export function canBeEqual(...columns: [Column, Column]): boolean {
  const [a, b] = columns.map(({ kind }) => FORMS[kind]);
  return a === undefined || b === undefined || a === b;
}

const INTEGER = /^(0|-?[1-9]\d{0,19})$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const OBJECT_ID = /^[0-9a-f]{24}$/;
const RANGE = signedRange(64);

/**
 * Whether a value of the column, or an element of it, could be read as exactly this text. A database would refuse
 * any other text, or take it for another: "07" for 7.
 */
export function canHold({ kind, range = RANGE, values, holdsNul }: Column, text: string): boolean {
  switch (kind) {
    case "integer":
      return INTEGER.test(text) && BigInt(text) >= range[0] && BigInt(text) <= range[1];
    case "number":
      return INTEGER.test(text) && Number.isSafeInteger(Number(text));
    case "uuid":
      return UUID.test(text);
    case "objectId":
      return OBJECT_ID.test(text);
    case "enum":
      return values?.includes(text) ?? false;
    default:
      return text.isWellFormed() && (holdsNul === true || !text.includes("\0"));
  }
}
