// SQLite. Any column can hold any type, so each reader asks what it holds. The result of CASE has neither
// the column's collation nor its affinity, so it compares by bytes, and "07" is not 7.
import { EARLIEST_TIME, LATEST_TIME } from "@speaksfor/core";
import { type Column, type Dialect, isInteger, isWellFormed, SPACES } from "./dialect.ts";
import { type Sql, separated, sql } from "./fragments.ts";

/** No text holds this byte, so it can mark an end. Unlike length() and substr(), instr() reads past a NUL. */
const END = "x'ff'";
const FORMATS = { year: "Y", month: "m", day: "d", dow: "w", doy: "j", hour: "H", minute: "M", second: "S" };

// json_each has columns such as `id`, `type` and `path`, which would hide the app's own. So none of the
// app's columns is ever named where a json_each is in scope.
const [LIST, ELEMENT, SINGLE] = ["`speaksfor list`", "`speaksfor element`", "`speaksfor single`"];
const [ZONE, LEFT, RIGHT] = ["`speaksfor zone`", "`speaksfor left`", "`speaksfor right`"];
const AS_NUMBER = "`speaksfor as number`";

const json = (value: unknown): Sql => ({ value: JSON.stringify(value) });
const finite = (value: Sql): Sql => sql`nullif(nullif(${value}, 9e999), -9e999)`;

const within = (value: Sql, least: number, most: number): Sql =>
  sql`nullif(nullif(min(max(${value}, ${`${least - 1}`}), ${`${most + 1}`}), ${`${least - 1}`}), ${`${most + 1}`})`;

/** A column of JSON text as an array. Any other value is a list of one. */
const asArray = ({ sql: c }: Column): string =>
  `CASE WHEN NOT json_valid(${c}) THEN json_array(${c}) WHEN json_type(${c}) = 'array' THEN ${c} ELSE '[' || ${c} || ']' END`;

const isSafe = (value: string): string =>
  `${value} = CAST(${value} AS INTEGER) AND ${value} BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;

/** Text, or a whole number as its decimal text. The driver gives 7.0 as 7. */
const asText = (value: string): string =>
  `CASE WHEN typeof(${value}) = 'text' THEN ${value} WHEN typeof(${value}) = 'integer' OR ${isSafe(value)}` +
  ` THEN '' || CAST(${value} AS INTEGER) END`;

const WORD = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";

/**
 * As JSON text. One string is a list of one, unless `isListAsText` is true of it. The tests have few parentheses,
 * since each takes room on the parser's small stack from the policy's own nesting.
 */
function readList(column: Column): string {
  const isSingle = `CASE WHEN json_valid(${column.sql}) THEN json_type(${column.sql}) <> 'array' ELSE 1 END`;
  const [only, most] = [`${LIST} ->> 0`, Number.MAX_SAFE_INTEGER];
  const isList =
    `CASE WHEN NOT ${SINGLE} THEN 1 WHEN json_type(${LIST}, '$[0]') <> 'text' THEN 0` +
    ` WHEN ltrim(${only}, char(${SPACES.join(", ")})) GLOB '[[{]*' THEN 0 WHEN instr(${only}, ',') = 0 THEN 1` +
    ` ELSE ${only} NOT GLOB '=*' AND ltrim(${only}, '${WORD}') GLOB '=*' END`;
  const isNoText =
    `type <> 'text' AND type <> 'integer' AND type <> 'real' OR type = 'real' AND value <> value | 0` +
    ` OR type <> 'text' AND value NOT BETWEEN -${most} AND ${most}`;
  return (
    `(SELECT ${LIST} FROM (SELECT ${asArray(column)} AS ${LIST}, ${isSingle} AS ${SINGLE})` +
    ` WHERE NOT EXISTS (SELECT 1 FROM json_each(${LIST}) WHERE ${isNoText}) AND ${isList})`
  );
}

/** The same texts as `parseTimestamp` reads. SQLite's own date functions take more, and round. */
function timeOfText(c: string): string {
  const clock = `upper(substr(${c} || ' 00:00:00', 1, 19))`;
  const zone = `CASE WHEN substr(${c}, 20) GLOB '.[0-9]*' THEN ltrim(substr(${c}, 21), '0123456789') ELSE substr(${c}, 20) END`;
  const fraction = `substr(${c}, 20, length(substr(${c}, 20)) - length(${ZONE}))`;
  const [hours, sixtieths] = ["[+-][0-2][0-9]", ":[0-5][0-9]"];
  const offset = `substr(${ZONE}, 1 + (${ZONE} GLOB ' *'))`;
  const postgresZones = [0, 1, 2].map((count) => `${offset} GLOB '${hours}${sixtieths.repeat(count)}'`).join(" OR ");
  const isValid = [
    `(length(${c}) = 10 OR length(${c}) >= 19)`,
    `datetime(unixepoch(${clock}), 'unixepoch') = replace(${clock}, 'T', ' ')`,
    `(${ZONE} IN ('Z', 'z') OR ${ZONE} GLOB '${hours}${sixtieths}'` +
      ` OR substr(${clock}, 11, 1) = ' ' AND (${ZONE} = '' OR ${postgresZones}))`,
    `substr(${offset}, 2, 2) < '24'`,
  ].join(" AND ");
  const seconds = `substr(${offset}, 2, 2) * 3600 + substr(${offset}, 5, 2) * 60 + substr(${offset}, 8, 2)`;
  const ahead = `(1 - 2 * (${offset} GLOB '-*')) * (${seconds})`;
  const time = `(unixepoch(${clock}) - ${ahead}) * 1000 + substr(${fraction} || '0000', 2, 3)`;
  return `(SELECT ${time} FROM (SELECT ${zone} AS ${ZONE}) WHERE ${isValid})`;
}

export const sqlite: Dialect = {
  name: "sqlite",
  true: "1",
  false: "0",
  mostValues: 32_766,
  // SQLite may take a name in double quotes for a string when there is no such column.
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  canHold: isWellFormed,

  text: (value) => ({ value }),
  number: (value) => sql`CAST(${{ value }} AS REAL)`,
  list: json,
  unknown: () => "NULL",

  read: {
    string: ({ sql: c }) => asText(c),
    principal: ({ sql: c }) =>
      `CASE WHEN typeof(${c}) = 'text' AND ${c} GLOB '[A-Za-z]*' AND instr(${c}, '/') BETWEEN 2 AND length(${c}) - 1` +
      ` AND substr(${c}, 1, instr(${c}, '/') - 1) NOT GLOB '*[^A-Za-z0-9_-]*' THEN ${c} END`,
    // Strict decimal text is a JSON number without an exponent.
    number: ({ sql: c }) =>
      finite(
        `CASE WHEN typeof(${c}) IN ('integer', 'real') OR typeof(${c}) = 'text' AND ${c} NOT GLOB '*[^0-9.-]*'` +
          ` AND json_valid(${c}) THEN CAST(${c} AS REAL) END`,
      ),
    boolean: ({ sql: c }) =>
      `CASE +${c} COLLATE BINARY WHEN 1 THEN 1 WHEN 0 THEN 0 WHEN 'true' THEN 1 WHEN 'false' THEN 0 END`,
    timestamp: ({ sql: c }) =>
      within(
        `CASE WHEN typeof(${c}) IN ('integer', 'real') THEN round(${c} * 1000.0)` +
          ` WHEN typeof(${c}) = 'text' THEN ${timeOfText(c)} END`,
        EARLIEST_TIME,
        LATEST_TIME,
      ),
    "string[]": readList,
  },
  key(column, index) {
    if (index === undefined) return asText(column.sql);
    return `(SELECT ${asText(ELEMENT)} FROM (SELECT json_extract(${asArray(column)}, '$[${index}]') AS ${ELEMENT}))`;
  },
  hasList: ({ sql: c }) => `coalesce(${c} <> 'null' COLLATE BINARY, 0)`,

  isAmong: (text, [first, ...rest]) =>
    rest.length === 0
      ? sql`(${text} = ${{ value: first as string }})`
      : sql`(${text} IN (SELECT value FROM json_each(${json([first, ...rest])})))`,
  // Bound one by one, since SQLite does not always read decimal text as the nearest number.
  isAmongNumbers(number, values) {
    const bound = values.map((value) => ({ value }));
    return sql`(${number} IN (${separated(bound, ", ")}))`;
  },
  areAmong(texts, values) {
    const stored = texts.map((_, index) => `json_extract(value, '$[${index}]')`).join(` || ${END} || `);
    return sql`(${separated(texts, ` || ${END} || `)} IN (SELECT ${stored} FROM json_each(${json(values)})))`;
  },
  seek({ sql: c }, values) {
    // A column without a declared type does not convert "7", so it is also sought as a number.
    const integers = values.filter(isInteger);
    if (values.length === 1 && integers.length === 0) return sql`${c} = ${{ value: values[0] as string }}`;
    const array = `${[JSON.stringify(values).slice(0, -1), ...integers].join(",")}]`;
    return sql`${c} IN (SELECT value FROM json_each(${{ value: array }}))`;
  },
  // Concatenation sheds the collation too, and is quicker to prepare.
  confirm: ({ sql: c, type }, text, values) => sqlite.isAmong(type === "text" ? `'' || ${c}` : text, values),
  seekElement: () => undefined,

  keyText: ({ sql: c }) => asText(c),
  // As in `seek`, a key is also sought as a number.
  isKey: ({ sql: c }, text) => `(${c} IN (${text}, CAST(${text} AS INTEGER)) AND ${asText(c)} = ${text})`,
  isKeyAmong({ sql: c }, text, select) {
    const number = `CAST(${text} AS INTEGER)`;
    const forms = ` CROSS JOIN (SELECT 0 AS ${AS_NUMBER} UNION ALL SELECT 1) ON NOT ${AS_NUMBER} OR ${text} = '' || ${number}`;
    return sql`((${c}, ${asText(c)}) IN (${select(`CASE WHEN ${AS_NUMBER} THEN ${number} ELSE ${text} END, ${text}`, forms)}))`;
  },

  // With no row on its right, IN is false even of NULL, so one is added that nothing equals.
  isInList: (item, list) =>
    sql`(${item} IN (SELECT ${asText("value")} FROM (SELECT coalesce(${list}, '[null]') AS ${LIST}), json_each(${LIST}) UNION ALL SELECT ${END}))`,
  overlaps: (list, values) =>
    sql`(SELECT EXISTS (SELECT 1 FROM json_each(${LIST}) WHERE ${asText("value")} IN (SELECT value FROM json_each(${json(values)}))) FROM (SELECT ${list} AS ${LIST} LIMIT 1 OFFSET 0) WHERE ${LIST} IS NOT NULL)`,
  elements: (list, name) =>
    sql`(SELECT ${asText("value")} AS ${name} FROM (SELECT ${list} AS ${LIST}), json_each(${LIST}))`,
  listSize: (list) => sql`json_array_length(${list})`,
  textSize: (text) => sql`(instr(${text} || ${END}, '' || ${END}) - 1)`,
  startsWith: (text, part) => sql`(instr(${text}, ${part}) = 1)`,
  endsWith: (text, part) => sql`(instr(${text} || ${END}, ${part} || ${END}) > 0)`,
  contains: (text, part) => sql`(instr(${text}, ${part}) > 0)`,
  concat: (left, right) => sql`(${left} || ${right})`,
  lowerAscii: (text) => sql`lower(${text})`,
  upperAscii: (text) => sql`upper(${text})`,

  finite,
  within,
  truncate: (value) => sql`CAST(${value} AS INTEGER)`,
  remainder: (left, right) =>
    sql`(SELECT ${LEFT} % ${RIGHT} FROM (SELECT ${left} AS ${LEFT}, ${right} AS ${RIGHT}) WHERE ${isSafe(LEFT)} AND ${isSafe(RIGHT)})`,
  timePart: (part, seconds) => sql`CAST(strftime('%${FORMATS[part]}', ${seconds}, 'unixepoch') AS INTEGER)`,
};
