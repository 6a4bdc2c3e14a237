// The operators and functions that are NULL as soon as an argument is, in SQL as in conditions.
import { EARLIEST_TIME, type FilterExpression, fixedOffset, LATEST_TIME, LONGEST_DURATION } from "@speaksfor/core";
import type { Dialect, TimePart } from "./dialect.ts";
import { type Sql, sql, untranslatable } from "./fragments.ts";

export type Application = Extract<FilterExpression, { args: unknown }>;

/** Each with the number that it starts from in SQL, where CEL starts from 0. */
const TIME_PARTS: ReadonlyMap<string, [TimePart, number]> = new Map([
  ["getFullYear", ["year", 0]],
  ["getMonth", ["month", 1]],
  ["getDate", ["day", 0]],
  ["getDayOfMonth", ["day", 1]],
  ["getDayOfWeek", ["dow", 0]],
  ["getDayOfYear", ["doy", 1]],
  ["getHours", ["hour", 0]],
  ["getMinutes", ["minute", 0]],
  ["getSeconds", ["second", 0]],
]);
const DURATION_UNITS: Partial<Record<TimePart, string>> = { hour: "3600000.0", minute: "60000.0", second: "1000.0" };

/** A time before any other in any zone. Counting from it makes truncation round down. */
const ORIGIN = EARLIEST_TIME - 86_400_000;

function listAttributes(node: FilterExpression): string[] {
  return node.op === "attribute" ? [`object.${node.name}`] : "args" in node ? node.args.flatMap(listAttributes) : [];
}

const describeSubject = (node: FilterExpression): string =>
  listAttributes(node)[0] ?? "an element of the object's list";

function timeFunction(dialect: Dialect, node: Application, time: Sql): Sql {
  const [subject, zone] = node.args;
  const offset = zone?.op === "literal" ? fixedOffset(String(zone.value)) : 0;
  if (offset === undefined) {
    throw untranslatable(
      `${node.op}() of ${describeSubject(node)} names a time zone; use UTC or an offset such as "+01:00"`,
    );
  }
  const elapsed = sql`(${time} + ${dialect.number(offset - ORIGIN)})`;
  if (node.op === "getMilliseconds") return dialect.remainder(elapsed, dialect.number(1000));
  const [part, first] = TIME_PARTS.get(node.op) ?? [];
  if (part === undefined) throw untranslatable(`${JSON.stringify(node.op)} is not an operator of filters`);
  if (subject?.type === "duration") return dialect.truncate(sql`${time} / ${DURATION_UNITS[part] as string}`);
  const value = dialect.timePart(part, sql`${dialect.truncate(sql`${elapsed} / 1000`)} - ${`${-ORIGIN / 1000}`}`);
  return first === 0 ? value : sql`(${value} - 1)`;
}

export function apply(dialect: Dialect, node: Application, [left, right]: readonly [Sql, Sql]): Sql {
  switch (node.op) {
    case "not":
      return sql`(NOT ${left})`;
    case "==":
      return sql`(${left} = ${right})`;
    case "!=":
      return sql`(${left} <> ${right})`;
    case "<":
    case "<=":
    case ">":
    case ">=":
      return sql`(${left} ${node.op} ${right})`;
    case "+":
    case "-":
    case "*":
    case "/": {
      // "* 1.0" keeps SQLite from doing integer arithmetic on sizes and parts of dates.
      const result = sql`${left} * 1.0 ${node.op} ${node.op === "/" ? sql`nullif(${right}, 0)` : right}`;
      if (node.type === "timestamp") return dialect.within(result, EARLIEST_TIME, LATEST_TIME);
      if (node.type === "duration") return dialect.within(result, -LONGEST_DURATION, LONGEST_DURATION);
      return dialect.finite(result);
    }
    case "%":
      return dialect.remainder(left, right);
    case "size":
      return node.args[0]?.type === "string" ? dialect.textSize(left) : dialect.listSize(left);
    case "startsWith":
    case "endsWith":
    case "contains":
    case "concat":
      return dialect[node.op](left, right);
    case "lowerAscii":
    case "upperAscii":
      return dialect[node.op](left);
    case "matches":
    case "inCidr":
      throw untranslatable(
        `${node.op}() of ${describeSubject(node)} has no exact form there; store the answer in an attribute, or check each row with can()`,
      );
    default:
      return timeFunction(dialect, node, left);
  }
}
