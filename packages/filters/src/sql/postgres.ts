// PostgreSQL. A column is read as the `pg` driver hands it to the app. All text gets the collation "C",
// which compares by code point, and all numbers are doubles, as in JavaScript. The text has no question
// mark, which Knex would take for a placeholder.
import { EARLIEST_TIME, LATEST_TIME } from "@speaksfor/core";
import { type Column, type Dialect, isInteger, isWellFormed, SPACES } from "./dialect.ts";
import { type Sql, separated, sql } from "./fragments.ts";

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** The driver gives these as numbers and booleans, which are text only when they are whole numbers (C4). */
const NOT_TEXT = "'{float4,float8,bool}'::regtype[]";
const [ELEMENT, TEXT] = ['"speaksfor element"', '"speaksfor text"'];

const toText = ({ sql: c, type }: Column): string => (type === "padded" ? `textin(bpcharout(${c}))` : `${c}::text`);
const asText = (column: Column): string => `(${toText(column)} COLLATE "C")`;
/** The type in which the column's index compares text. */
const indexedAs = ({ type }: Column): string => (type === "padded" ? "bpchar" : "text");

const within = (value: Sql, least: number, most: number): Sql =>
  sql`nullif(nullif(least(greatest(${value}, ${`${least - 1}`}), ${`${most + 1}`}), ${`${least - 1}`}), ${`${most + 1}`})`;

/** As PostgreSQL's `length` counts them. */
const countCharacters = (text: string): number => (/[\ud800-\udbff]/.test(text) ? [...text].length : text.length);

const equalsAny = (values: readonly string[], type: string): Sql =>
  values.length === 1 ? sql`= ${{ value: values[0] as string }}::${type}` : sql`= ANY(${{ value: values }}::${type}[])`;

/** `text[]`, `json` and `jsonb` as one kind of array. Any other value is a list of one. */
const asArray = ({ sql: c }: Column): string => `('[]'::jsonb || to_jsonb(${c}))`;

const isSafe = (value: string): string => `${value} = trunc(${value}) AND abs(${value}) <= ${Number.MAX_SAFE_INTEGER}`;

/** An element of the column's list as text, or NULL. The driver gives a `bigint[]` as strings, so it has no limit. */
function elementText({ sql: c }: Column, element: string): string {
  const number = `${element}::numeric`;
  const isWhole = `pg_typeof(${c}) = 'int8[]'::regtype OR ${isSafe(number)}`;
  return (
    `CASE jsonb_typeof(${element}) WHEN 'string' THEN ${element} #>> '{}'` +
    ` WHEN 'number' THEN CASE WHEN ${isWhole} THEN trunc(${number})::text END END`
  );
}

/** Where `isListAsText` is true. */
const LIST_AS_TEXT = `E'^[${SPACES.map((code) => `\\u${code.toString(16).padStart(4, "0")}`).join("")}]*[{[]|^(\\u003f![A-Za-z0-9_]+=).*,'`;

/** As an array of JSON strings. One string is a list of one, unless it looks like an array that was not parsed. */
function readList(column: Column): string {
  const whole = `to_jsonb(${column.sql})`;
  const isOne = `jsonb_typeof(${whole}) = 'string' AND (${whole} #>> '{}') COLLATE "C" !~ ${LIST_AS_TEXT}`;
  const texts = `SELECT ${elementText(column, ELEMENT)} AS ${TEXT} FROM jsonb_array_elements(${asArray(column)}) AS ${ELEMENT}`;
  const list = `SELECT coalesce(jsonb_agg(${TEXT}), '[]') FROM (${texts}) AS texts HAVING count(${TEXT}) = count(*)`;
  const isAllText = `jsonb_path_query_array(${whole}, 'strict $[*].type()') <@ '["string"]'`;
  return (
    `CASE WHEN jsonb_typeof(${whole}) = 'array' THEN CASE WHEN ${isAllText} THEN ${whole} ELSE (${list}) END` +
    ` WHEN ${isOne} THEN ${asArray(column)} END`
  );
}

/** Which texts can be cast to an element of each type of array. */
const FITS_ELEMENT: Partial<Record<NonNullable<Column["type"]>, (text: string) => boolean>> = {
  "text[]": () => true,
  "varchar[]": () => true,
  "uuid[]": (text) => UUID.test(text),
  "integer[]": (text) => isInteger(text) && Number(text) === (Number(text) | 0),
  "bigint[]": isInteger,
};

/** A key's text as the column's own type, or NULL where no value of that type is spelt so. */
function castKey({ type }: Column, text: string): string | undefined {
  if (type === "uuid") return `CASE WHEN ${text} ~ '${UUID.source}' THEN ${text}::uuid END`;
  if (type !== "integer") return undefined;
  const fits = `${text}::numeric BETWEEN ${-(2n ** 63n)} AND ${2n ** 63n - 1n}`;
  return `CASE WHEN ${text} ~ '^(0|-{0,1}[1-9][0-9]{0,18})$' THEN CASE WHEN ${fits} THEN ${text}::bigint END END`;
}

const TYPES: Readonly<Record<string, string>> = { string: "text", boolean: "boolean", "string[]": "jsonb" };

export const postgres: Dialect = {
  name: "postgres",
  true: "TRUE",
  false: "FALSE",
  mostValues: 65_535,
  quote: (name) => `"${name.replaceAll('"', '""')}"`,
  canHold: (text) => isWellFormed(text) && !text.includes("\0"),

  text: (value) => sql`(${{ value }}::text COLLATE "C")`,
  number: (value) => sql`${{ value }}::float8`,
  list: (values) => sql`to_jsonb(${{ value: values }}::text[])`,
  unknown: (type) => `NULL::${TYPES[type] ?? "float8"}`,

  read: {
    string: (column) =>
      `CASE WHEN pg_typeof(${column.sql}) <> ALL(${NOT_TEXT}) OR ${asText(column)} ~ '^(0|-{0,1}[1-9][0-9]*)$'` +
      ` THEN ${asText(column)} END`,
    principal: (column) => `CASE WHEN ${asText(column)} ~ '^[A-Za-z][A-Za-z0-9_-]*/.' THEN ${asText(column)} END`,
    // By way of text, so that a `real` 0.1 is 0.1, as the driver has it. NaN is above Infinity here.
    number: ({ sql: c }) =>
      `CASE WHEN ${c} > '-Infinity'::float8 AND ${c} < 'Infinity'::float8 THEN ${c}::text::float8 END`,
    boolean: ({ sql: c }) => `(${c} = TRUE)`,
    timestamp: ({ sql: c }) => within(`floor(extract(epoch FROM ${c}) * 1000)::float8`, EARLIEST_TIME, LATEST_TIME),
    "string[]": readList,
  },
  key: (column, index) =>
    index === undefined ? asText(column) : `(${elementText(column, `(${asArray(column)} -> ${index})`)} COLLATE "C")`,
  hasList: ({ sql: c }) => `coalesce(to_jsonb(${c}) <> 'null', FALSE)`,

  isAmong: (text, values) => sql`(${text} ${equalsAny(values, "text")})`,
  isAmongNumbers: (number, values) => sql`(${number} = ANY(${{ value: values }}::float8[]))`,
  // Each part goes after its length, so that one hashed lookup matches them all and no two tuples look alike.
  areAmong(texts, values) {
    const parts = texts.map((text) => sql`length(${text}) || ':' || ${text}`);
    const joined = values.map((row) => row.reduce((all, text) => `${all}${countCharacters(text)}:${text}`, ""));
    return sql`(${separated(parts, " || ")} ${equalsAny(joined, "text")})`;
  },
  seek(column, values) {
    const [{ sql: c, type }, indexed] = [column, indexedAs(column)];
    if (type !== "integer" && type !== "uuid") return sql`${c}::${indexed} ${equalsAny(values, indexed)}`;
    const castable = values.filter((value) => (type === "uuid" ? UUID.test(value) : isInteger(value)));
    return castable.length === 0 ? "FALSE" : sql`${c} ${equalsAny(castable, type === "uuid" ? "uuid" : "bigint")}`;
  },
  // The planner takes IS NOT NULL to be true of nearly all rows. A plain test would be counted as a second sieve, and it
  // would sort all of a tenant's rows in the belief that there is one.
  confirm: (_column, text, values) => sql`nullif(${postgres.isAmong(text, values)}, FALSE) IS NOT NULL`,
  seekElement({ sql: c, type }, values) {
    if (type === "jsonb") {
      // Containment, since both of GIN's classes for jsonb serve it, and some drivers take `?|` for a placeholder.
      const elements = [...values.map((value) => JSON.stringify(value)), ...values.filter(isInteger)];
      return sql`${c} @> ANY(${{ value: elements }}::jsonb[])`;
    }
    const fits = type && FITS_ELEMENT[type];
    return fits && sql`${c} && ${{ value: values.filter(fits) }}::${type}`;
  },

  // The default collation compares exactly, and gives way to a column's own, which its index has.
  keyText: (column) => `(${toText(column)} COLLATE "default")`,
  isKey(column, text) {
    const [cast, indexed] = [castKey(column, text), indexedAs(column)];
    return cast
      ? `${column.sql} = ${cast}`
      : `(${column.sql}::${indexed} = ${text}::${indexed} AND ${asText(column)} = ${text} COLLATE "C")`;
  },
  isKeyAmong(column, text, select) {
    const [cast, indexed] = [castKey(column, text), indexedAs(column)];
    if (cast) return sql`(${column.sql} IN (${select(cast)}))`;
    return sql`((${column.sql}::${indexed}, ${asText(column)}) IN (${select(`${text}::${indexed}, ${text} COLLATE "C"`)}))`;
  },

  isInList: (item, list) => sql`jsonb_exists(${list}, ${item})`,
  overlaps: (list, values) => sql`jsonb_exists_any(${list}, ${{ value: values }}::text[])`,
  elements: (list, name) =>
    sql`(SELECT element.value COLLATE "C" AS ${name} FROM jsonb_array_elements_text(${list}) AS element (value)) AS ${name}`,
  listSize: (list) => sql`jsonb_array_length(${list})::float8`,
  textSize: (text) => sql`length(${text})::float8`,
  startsWith: (text, part) => sql`starts_with(${text}, ${part})`,
  endsWith: (text, part) => sql`starts_with(reverse(${text}), reverse(${part}))`,
  contains: (text, part) => sql`(strpos(${text}, ${part}) > 0)`,
  concat: (left, right) => sql`(${left} || ${right})`,
  lowerAscii: (text) => sql`lower(${text})`,
  upperAscii: (text) => sql`upper(${text})`,

  // PostgreSQL raises an error where JavaScript would reach Infinity.
  finite: (value) => sql`(${value})`,
  within,
  truncate: (value) => sql`trunc(${value})`,
  // OFFSET 0 keeps the planner from casting a constant before the test of it.
  remainder: (left, right) =>
    sql`(SELECT (a::bigint % nullif(b::bigint, 0))::float8 FROM (SELECT ${left} AS a, ${right} AS b OFFSET 0) AS operands WHERE ${isSafe("a")} AND ${isSafe("b")})`,
  timePart: (part, seconds) => sql`extract(${part} FROM to_timestamp(${seconds}) AT TIME ZONE 'UTC')::float8`,
};
