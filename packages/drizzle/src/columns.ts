// What each of Drizzle's columns can be read as, and how its mode changes the value on the way to the app.
import type { Dialect, Column as SqlColumn } from "@speaksfor/filters";
import { type Column, type ColumnKind, type Declared, SAFE_RANGE } from "@speaksfor/orm";
import type { Column as DrizzleColumn } from "drizzle-orm";

export interface DescribedColumn extends Column {
  readonly source: DrizzleColumn;
  /** The hint by which an index is used. */
  readonly type: SqlColumn["type"];
  /** By the type that it is read as: SQL for the value as Drizzle gives it, where the dialect would read another. */
  readonly conversions: Partial<Record<Declared, (column: string) => string>>;
}

/** What Drizzle's own types leave out. */
interface Details {
  baseColumn?: DrizzleColumn;
  mode?: string;
  mapFrom?: unknown;
}

/** By the start of the type in SQL. A `customType` that converts nothing is known in this way too. */
const KINDS: readonly [RegExp, ColumnKind][] = [
  [/^((tiny|medium|long|ci)?text|(var)?char|character)\b/, "text"],
  [/^uuid\b/, "uuid"],
  [/^((tiny|small|medium|big)?int|integer|(small|big)?serial)\b/, "integer"],
  [/^(real|float|double)\b/, "float"],
  [/^(numeric|decimal)\b/, "decimal"],
  [/^boolean\b/, "boolean"],
  [/^(timestamp|timestamptz|datetime|date)\b/, "timestamp"],
];

const ARRAY_TYPES: readonly [RegExp, SqlColumn["type"]][] = [
  [/^text\[\d*\]$/, "text[]"],
  [/^varchar(\(\d+\))?\[\d*\]$/, "varchar[]"],
  [/^uuid\[\d*\]$/, "uuid[]"],
  [/^integer\[\d*\]$/, "integer[]"],
  [/^bigint\[\d*\]$/, "bigint[]"],
  [/^jsonb$/, "jsonb"],
];

const findByType = <T>(table: readonly [RegExp, T][], column: DrizzleColumn): T | undefined =>
  table.find(([pattern]) => pattern.test(column.getSQLType().toLowerCase()))?.[1];

function findKind(column: DrizzleColumn): ColumnKind {
  const { dataType, columnType } = column;
  if (dataType === "boolean") return "boolean";
  if (dataType === "date") return "timestamp";
  // The `enum` of a text column binds only the compiler.
  if (/^(Pg|MySql)Enum/.test(columnType)) return "enum";
  if (dataType === "custom" && ((column as Details).mapFrom || column.getSQLType().includes("["))) return "other";
  return ["string", "number", "bigint", "custom"].includes(dataType) ? (findByType(KINDS, column) ?? "other") : "other";
}

function findHint(column: DrizzleColumn, kind: ColumnKind, dialect: Dialect["name"]): SqlColumn["type"] {
  if (dialect !== "postgres") return kind === "integer" || kind === "text" ? kind : undefined;
  if (column.dataType === "array" || column.dataType === "json") return findByType(ARRAY_TYPES, column);
  if (kind === "text" && /^char(?!acter varying)/i.test(column.getSQLType())) return "padded";
  return kind === "integer" || kind === "uuid" || kind === "text" ? kind : undefined;
}

function listConversions(column: DrizzleColumn, kind: ColumnKind, dialect: Dialect["name"]) {
  const conversions: DescribedColumn["conversions"] = {};
  const most = Number.MAX_SAFE_INTEGER;
  // A bigint is read as a number only where that loses nothing.
  if (column.dataType === "bigint")
    conversions.number = (c) => `CASE WHEN ${c} BETWEEN -${most} AND ${most} THEN ${c} END`;
  if (dialect === "postgres") {
    // Drizzle parses a JSON string a second time.
    if (column.dataType === "json") {
      conversions["string[]"] = (c) => `(CASE WHEN jsonb_typeof(${c}::jsonb) = 'array' THEN ${c} END)`;
    }
    if (kind === "integer") {
      conversions.timestamp = (c) => `CASE WHEN ${c} BETWEEN -1e11 AND 1e12 THEN to_timestamp(${c}) END`;
    }
    return conversions;
  }
  // Whatever is not 1 is false.
  if (column.dataType === "boolean") conversions.boolean = (c) => `(${c} = 1)`;
  // Text, as from `default CURRENT_TIMESTAMP`, becomes an invalid Date.
  if (column.columnType === "SQLiteTimestamp") {
    const unit = (column as Details).mode === "timestamp" ? 1000 : 1;
    conversions.timestamp = (c) =>
      `(CASE WHEN typeof(${c}) IN ('integer', 'real') THEN CAST(${c} * ${unit} AS INTEGER) / 1000.0 END)`;
  }
  return conversions;
}

function listOtherReadings(column: DrizzleColumn, kind: ColumnKind, dialect: Dialect["name"]): Declared[] {
  if (column.dataType === "json") return column.columnType === "SQLiteBlobJson" ? [] : ["string[]"];
  if (kind === "integer") return dialect === "postgres" ? ["timestamp"] : ["timestamp", "boolean"];
  return dialect === "sqlite" && (kind === "text" || kind === "float") ? ["timestamp"] : [];
}

export function describeColumn(name: string, source: DrizzleColumn, dialect: Dialect["name"]): DescribedColumn {
  const element = (source as Details).baseColumn;
  const kind = findKind(element ?? source);
  const isConverted = source.dataType === "custom" && (source as Details).mapFrom !== undefined;
  const { mode } = source as Details;
  return {
    name,
    source,
    kind,
    isList: element !== undefined,
    label: isConverted ? "a customType with fromDriver" : `${source.getSQLType()}${mode ? ` in the mode ${mode}` : ""}`,
    range: source.dataType === "number" ? SAFE_RANGE : dialect === "mysql" ? [-(2n ** 63n), 2n ** 64n - 1n] : undefined,
    values: source.enumValues,
    holdsNul: dialect === "mysql",
    alsoReads: element ? [] : listOtherReadings(source, kind, dialect),
    type: findHint(source, kind, dialect),
    conversions: listConversions(source, kind, dialect),
  };
}
