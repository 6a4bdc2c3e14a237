// What differs between databases. Every expression is NULL exactly where the condition's value is unknown.
import type { FilterExpression, ObjectAttributeType } from "@speaksfor/core";
import type { Sql } from "./fragments.ts";

export const LIST_TYPES = ["text[]", "varchar[]", "uuid[]", "integer[]", "bigint[]", "jsonb"] as const;
export type ColumnType = "integer" | "uuid" | "text" | (typeof LIST_TYPES)[number];

/** The type as which an attribute is read. A key has none. */
export type Declared = ObjectAttributeType | "id";

export interface Column {
  sql: string;
  /** `padded` is PostgreSQL's `char(n)`, read with its spaces. */
  type: ColumnType | "padded" | undefined;
  /** What an ORM makes of the column, where that is not what the driver gives. Not for text. A boolean is read no further. */
  converted?: string;
}

export type TimePart = "year" | "month" | "day" | "dow" | "doy" | "hour" | "minute" | "second";

type Unary = (value: Sql) => Sql;
type Binary = (left: Sql, right: Sql) => Sql;

export interface Dialect {
  name: "sqlite" | "postgres" | "mysql";
  true: string;
  false: string;
  mostValues: number;
  quote(name: string): string;
  /** Whether a row could hold this text. A driver would change one that it cannot, or the database refuse it. */
  canHold(text: string): boolean;

  text(value: string): Sql;
  number(value: number): Sql;
  list(values: readonly string[]): Sql;
  unknown(type: FilterExpression["type"]): Sql;

  /** A column read by rule C4. Text compares by code point, whatever the column's collation. */
  read: Record<Exclude<ObjectAttributeType, `principal:${string}`>, (column: Column) => Sql>;
  /** A column, or an element of a list, as an id or a segment of a scope. */
  key(column: Column, index?: number): Sql;
  hasList(column: Column): Sql;

  /** `values` is not empty, here and below. */
  isAmong(text: Sql, values: readonly string[]): Sql;
  isAmongNumbers(number: Sql, values: readonly number[]): Sql;
  areAmong(texts: readonly Sql[], values: readonly (readonly string[])[]): Sql;
  /** A test that an index can serve. It is true at least where the column's `key` is among the values. */
  seek(column: Column, values: readonly string[]): Sql;
  /** Beside `seek`, it is true exactly where `text`, which is read from the column, is among the values. */
  confirm(column: Column, text: Sql, values: readonly string[]): Sql;
  /** The same as `seek`, for a list that has one of the values as an element. Undefined where no index can serve it. */
  seekElement(column: Column, values: readonly string[]): Sql | undefined;

  /** A column as the text of a relation's key, fit to be a column of a named query. */
  keyText(column: Column): string;
  /** Whether the column holds the key that has this text. An index on the column serves both. */
  isKey(column: Column, text: string): Sql;
  /** `select` makes a query of a list of expressions, in which `text` may be read. `from` adds to its tables. */
  isKeyAmong(column: Column, text: string, select: (list: Sql, from?: string) => Sql): Sql;

  isInList: Binary;
  /** Whether a list has any of the values. It reads the list once. */
  overlaps(list: Sql, values: readonly string[]): Sql;
  /** A table with one row an element, and one column, `name`. */
  elements(list: Sql, name: string): Sql;
  /** In place of a plain EXISTS whose test reads the row around it. */
  exists?(from: Sql, test: Sql): Sql;
  /** In place of the plain subquery: true, NULL or false as the elements' highest rank is 2, 1 or 0. */
  hasHighestRank?(list: Sql, name: string, rank: Sql): Sql;
  listSize: Unary;
  textSize: Unary;
  startsWith: Binary;
  endsWith: Binary;
  contains: Binary;
  concat: Binary;
  lowerAscii: Unary;
  upperAscii: Unary;

  finite: Unary;
  /** For whole numbers. */
  within(value: Sql, least: number, most: number): Sql;
  truncate: Unary;
  remainder: Binary;
  /** Of whole seconds since 1970, in UTC. Months and days count from 1, and the days of the week from Sunday's 0. */
  timePart(part: TimePart, seconds: Sql): Sql;
}

/** The code points of JavaScript's `\s`, which may stand before the bracket of an array as text. */
export const SPACES: readonly number[] = [
  ...[0x9, 0xa, 0xb, 0xc, 0xd, 0x20, 0xa0, 0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000, 0xfeff],
  ...Array.from({ length: 11 }, (_, index) => 0x2000 + index),
];

export const isWellFormed = (text: string): boolean => text.isWellFormed();

/** Whether the text is how a 64-bit integer is written: "7" is, and "07" is not. */
export const isInteger = (text: string): boolean =>
  /^(0|-?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
