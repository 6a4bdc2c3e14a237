// MySQL and MariaDB. All text is compared as its bytes in UTF-8, which no collation folds or pads, and whose order is
// that of code points. A test in the column's own collation stands beside it, so that an index serves.
import { EARLIEST_TIME, LATEST_TIME } from "@speaksfor/core";
import { type Column, type Dialect, isWellFormed, type TimePart } from "./dialect.ts";
import { type Sql, separated, sql } from "./fragments.ts";

const ELEMENT = "`speaksfor element`";
const EPOCH = "TIMESTAMP '1970-01-01 00:00:00'";
/** The calendar repeats after 400 years. */
const CALENDAR_SECONDS = `${146_097 * 86_400}`;
const PARTS: Record<TimePart, string> = {
  ...{ year: "YEAR", month: "MONTH", day: "DAYOFMONTH", dow: "DAYOFWEEK", doy: "DAYOFYEAR" },
  ...{ hour: "HOUR", minute: "MINUTE", second: "SECOND" },
};

const asCharacters = (value: string): string => `CONVERT(${value} USING utf8mb4)`;
const asBytes = (value: string): string => `CAST(${asCharacters(value)} AS BINARY)`;
const asDouble = (value: Sql): Sql => sql`CAST(${value} AS DOUBLE)`;
/** Printable ASCII with nothing to escape. Other text is bound in hex, which no connection's character set or `sql_mode` changes. */
const isPlain = (value: string): boolean => !/[^ -~]|["'\\]/.test(value);
const bind = (value: string): Sql =>
  sql`CONVERT(${isPlain(value) ? { value } : sql`UNHEX(${{ value: Buffer.from(value).toString("hex") }})`} USING utf8mb4)`;
const text = (value: string): Sql => sql`CAST(${bind(value)} AS BINARY)`;
const matches = (value: string, pattern: string): string =>
  `${asCharacters(value)} COLLATE utf8mb4_bin REGEXP '${pattern}'`;
/** True of a column of numbers or times. */
const isNotText = (column: string): string => `CHARSET(${column}) = 'binary'`;

const isAmong = (value: Sql, list: readonly Sql[]): Sql =>
  list.length === 1 ? sql`(${value} = ${list[0] as Sql})` : sql`(${value} IN (${separated(list, ", ")}))`;

const within = (value: Sql, least: number, most: number): Sql =>
  sql`NULLIF(NULLIF(LEAST(GREATEST(${value}, ${`${least - 1}`}), ${`${most + 1}`}), ${`${least - 1}`}), ${`${most + 1}`})`;

const isSafe = (value: Sql): Sql => sql`MOD(${value}, 1) = 0 AND ABS(${value}) <= ${`${Number.MAX_SAFE_INTEGER}`}`;

/** Text that takes on the collation of the column that it meets, as a literal does. */
const asLiteral = (characters: Sql): Sql => sql`JSON_UNQUOTE(JSON_QUOTE(${characters}))`;

/**
 * The value of a test in a subquery that reads the row around it. MariaDB reuses the answer of a subquery with one
 * column for every row that is equal by its collation, so "Acme" would get that of "acme". This one has two.
 */
const ask = (test: Sql, rest: Sql): Sql => sql`((SELECT ${test}, 1 FROM ${rest}) = (TRUE, 1))`;
const exists = (from: Sql, test: Sql): Sql => ask("COUNT(*) > 0", sql`${from} WHERE ${test}`);

/**
 * As JSON text, if it is an array of strings and safe integers. That is told from the text with its strings taken out,
 * since the argument of JSON_TABLE may hold no subquery. What a backslash means in SQL turns on `sql_mode`, so none is written.
 */
function readList({ sql: c }: Column): string {
  const json = asCharacters(c);
  const unescaped = `REPLACE(REPLACE(${json}, _utf8mb4 x'5c5c', ''), _utf8mb4 x'5c22', '')`;
  const outline = `REPLACE(REGEXP_REPLACE(${unescaped}, '"[^"]*"', '1'), ']', '#')`;
  const isOther = matches(outline, "[.a-zE{]|#[^#]*#|-0|[0-9]{17}|9[0-9]{15}");
  return `CASE WHEN JSON_VALID(${json}) THEN CASE WHEN JSON_TYPE(${json}) = 'ARRAY' AND NOT (${isOther}) THEN ${json} END END`;
}

const elements = (list: Sql, name: string): Sql =>
  sql`JSON_TABLE(${list}, '$[*]' COLUMNS (${name} LONGBLOB PATH '$')) AS ${name}`;

const hasElement = (list: Sql, test: Sql): Sql => exists(elements(list, ELEMENT), test);

function readElement({ sql: c }: Column, index: number): string {
  const element = `JSON_EXTRACT(${asCharacters(c)}, '$[${index}]')`;
  return `CASE WHEN JSON_TYPE(${element}) IN ('STRING', 'INTEGER', 'UNSIGNED INTEGER') THEN ${asBytes(`JSON_UNQUOTE(${element})`)} END`;
}

/** LOWER and UPPER would change other letters too. */
const replaceLetters = (value: Sql, change: (letter: string) => [string, string]): Sql =>
  [..."abcdefghijklmnopqrstuvwxyz"].reduce<Sql>(
    (inner, letter) => sql`REPLACE(${inner}, '${change(letter).join("', '")}')`,
    value,
  );

export const mysql: Dialect = {
  name: "mysql",
  true: "TRUE",
  false: "FALSE",
  mostValues: 65_535,
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  canHold: isWellFormed,

  text,
  number: (value) => asDouble({ value }),
  list: (values) => bind(JSON.stringify(values)),
  unknown: () => "NULL",

  read: {
    string: ({ sql: c }) => asBytes(c),
    principal: ({ sql: c }) =>
      `CASE WHEN ${matches(c, "^[A-Za-z][A-Za-z0-9_-]*/")} AND LOCATE('/', ${asBytes(c)}) < LENGTH(${asBytes(c)}) THEN ${asBytes(c)} END`,
    // By way of text, so that a `float` 0.1 is 0.1, as the driver has it.
    number: ({ sql: c }) => `CASE WHEN ${isNotText(c)} THEN CAST(CONCAT(${c}) AS DOUBLE) END`,
    boolean: ({ sql: c }) =>
      `CASE WHEN ${isNotText(c)} THEN CASE CONCAT(${c}) WHEN '1' THEN TRUE WHEN '0' THEN FALSE END END`,
    timestamp({ sql: c }) {
      const ofDate = `FLOOR(TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${c}) * 0.001)`;
      const ofSeconds = `TRUNCATE(${c} * 1e3 + SIGN(${c}) * 0.5, 0)`;
      const time = `CASE WHEN NOT (${isNotText(c)}) THEN NULL WHEN CONCAT(${c}) LIKE '____-__-__%' THEN ${ofDate} ELSE ${ofSeconds} END`;
      return within(asDouble(time), EARLIEST_TIME, LATEST_TIME);
    },
    "string[]": readList,
  },
  key: (column, index) => (index === undefined ? asBytes(column.sql) : readElement(column, index)),
  hasList: ({ sql: c }) => `COALESCE(${asBytes(c)} <> 'null', FALSE)`,

  isAmong: (value, values) => isAmong(value, values.map(text)),
  isAmongNumbers: (number, values) => isAmong(number, values.map(mysql.number)),
  // Each part goes after its length, so that no two tuples look alike.
  areAmong(texts, values) {
    const parts = texts.map((each) => sql`LENGTH(${each}), ':', ${each}`);
    const joined = values.map((row) => row.map((each) => `${Buffer.byteLength(each)}:${each}`).join(""));
    return isAmong(sql`CONCAT(${separated(parts, ", ")})`, joined.map(text));
  },
  seek({ sql: c, type }, values) {
    const held = type === "integer" ? values.filter((value) => /^(0|-?[1-9]\d{0,19})$/.test(value)) : values;
    const bound = held.map((value) => (isPlain(value) ? { value } : asLiteral(bind(value))));
    return held.length === 0 ? "FALSE" : isAmong(c, bound);
  },
  confirm: (_column, value, values) => isAmong(value, values.map(text)),
  seekElement: () => undefined,

  keyText: ({ sql: c }) => asBytes(c),
  isKey: ({ sql: c }, key) => sql`(${c} = ${asLiteral(asCharacters(key))} AND ${asBytes(c)} = ${key})`,
  isKeyAmong: ({ sql: c }, key, select) =>
    sql`((${c}, ${asBytes(c)}) IN (${select(sql`${asLiteral(asCharacters(key))}, ${key}`)}))`,

  isInList: (item, list) =>
    sql`CASE WHEN ${item} IS NOT NULL AND ${list} IS NOT NULL THEN ${hasElement(list, sql`${ELEMENT} = ${item}`)} END`,
  overlaps: (list, values) =>
    sql`CASE WHEN ${list} IS NOT NULL THEN ${hasElement(list, isAmong(ELEMENT, values.map(text)))} END`,
  exists,
  // An aggregate that read no element would belong to the query around it.
  hasHighestRank(list, name, rank) {
    const highest = sql`COALESCE(MAX(CASE WHEN ${name} IS NOT NULL THEN ${rank} END), 0)`;
    const test = sql`CASE ${highest} WHEN 2 THEN TRUE WHEN 0 THEN FALSE END`;
    return sql`CASE WHEN ${list} IS NOT NULL THEN ${ask(test, elements(list, name))} END`;
  },
  elements,
  listSize: (list) => asDouble(sql`JSON_LENGTH(${list})`),
  textSize: (value) => asDouble(sql`CHAR_LENGTH(CONVERT(${value} USING utf8mb4))`),
  startsWith: (value, part) => sql`(LOCATE(${part}, ${value}) = 1)`,
  endsWith: (value, part) => sql`(LOCATE(REVERSE(${part}), REVERSE(${value})) = 1)`,
  contains: (value, part) => sql`(LOCATE(${part}, ${value}) > 0)`,
  concat: (left, right) => sql`CONCAT(${left}, ${right})`,
  lowerAscii: (value) => replaceLetters(value, (letter) => [letter.toUpperCase(), letter]),
  upperAscii: (value) => replaceLetters(value, (letter) => [letter, letter.toUpperCase()]),

  // The database raises an error where JavaScript would reach Infinity.
  finite: (value) => sql`(${value})`,
  within,
  truncate: (value) => sql`TRUNCATE(${value}, 0)`,
  remainder: (left, right) =>
    sql`CASE WHEN ${isSafe(left)} AND ${isSafe(right)} THEN MOD(${left}, NULLIF(${right}, 0)) END`,
  // A time zone can take a time beyond the years that the database has, so it is moved by whole calendars.
  timePart(part, seconds) {
    const rest = sql`CAST(MOD(${seconds}, ${CALENDAR_SECONDS}) AS SIGNED)`;
    const value = sql`${PARTS[part]}(TIMESTAMPADD(SECOND, ${rest}, ${EPOCH}))`;
    if (part === "year") return asDouble(sql`${value} + 400 * TRUNCATE((${seconds}) / ${CALENDAR_SECONDS}, 0)`);
    return asDouble(part === "dow" ? sql`${value} - 1` : value);
  },
};
