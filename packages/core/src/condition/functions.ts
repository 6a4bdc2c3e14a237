// What the strict operators do with known values. A result of `undefined` is an error, and so unknown (A2).
import { inNetwork, parseNetwork } from "./cidr.ts";
import { loadRe2 } from "./libraries.ts";
import { asDuration, asTimestamp, TIME_FUNCTIONS, zoneOffset } from "./time.ts";
import type { Call, Constant, Expression, Literal, TimeFunction } from "./tree.ts";

/** The checker has seen to the types of the arguments. */
export type Implementation = (left: never, right: never) => Constant | undefined;

const isSurrogate = (unit: number): boolean => (unit & 0xf800) === 0xd800;

/** By code point, as CEL and UTF-8 order text. JavaScript's `<` goes by UTF-16 unit. */
function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    const [x, y] = [a.charCodeAt(index), b.charCodeAt(index)];
    if (x !== y) return (isSurrogate(x) ? x + 0x10000 : x) - (isSurrogate(y) ? y + 0x10000 : y);
  }
  return a.length - b.length;
}

function countCodePoints(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1;
  return count;
}

const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

const DURATION_UNITS: Partial<Record<TimeFunction, number>> = { getHours: 3.6e6, getMinutes: 6e4, getSeconds: 1e3 };

function timeFunction(name: TimeFunction, [subject, zone]: readonly Expression[]): Implementation {
  if (subject?.type === "duration") {
    const unit = DURATION_UNITS[name] as number;
    return (length: number) => Math.trunc(length / unit);
  }
  const offset = zoneOffset(zone ? ((zone as Literal).value as string) : "00:00") as (time: number) => number;
  const part = TIME_FUNCTIONS[name];
  return (time: number) => part(new Date(time + offset(time)));
}

export function findImplementation({ op, type, args }: Call): Implementation {
  const [left, right] = args;
  const isText = left?.type === "string";
  const inRange = type === "timestamp" ? asTimestamp : type === "duration" ? asDuration : finite;
  switch (op) {
    case "not":
      return (a: boolean) => !a;
    case "==":
      return (a, b) => a === b;
    case "!=":
      return (a, b) => a !== b;
    case "<":
      return isText ? (a, b) => compareText(a, b) < 0 : (a, b) => a < b;
    case "<=":
      return isText ? (a, b) => compareText(a, b) <= 0 : (a, b) => a <= b;
    case ">":
      return isText ? (a, b) => compareText(a, b) > 0 : (a, b) => a > b;
    case ">=":
      return isText ? (a, b) => compareText(a, b) >= 0 : (a, b) => a >= b;
    case "+":
      return (a: number, b: number) => inRange(a + b);
    case "-":
      return (a: number, b: number) => inRange(a - b);
    case "*":
      return (a: number, b: number) => finite(a * b);
    case "/":
      return (a: number, b: number) => finite(a / b);
    case "%":
      // CEL has no remainder of fractions, and databases disagree about it.
      return (a: number, b: number) => (Number.isSafeInteger(a) && Number.isSafeInteger(b) ? finite(a % b) : undefined);
    case "concat":
      return (a: string, b: string) => a + b;
    case "size":
      return isText ? countCodePoints : (list: readonly unknown[]) => list.length;
    case "startsWith":
      return (a: string, b: string) => a.startsWith(b);
    case "endsWith":
      return (a: string, b: string) => a.endsWith(b);
    case "contains":
      return (a: string, b: string) => a.includes(b);
    case "lowerAscii":
      return (a: string) => a.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
    case "upperAscii":
      return (a: string) => a.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
    case "matches": {
      const pattern = loadRe2().RE2JS.compile((right as Literal).value as string);
      return (a: string) => pattern.test(a);
    }
    case "inCidr": {
      if (right?.op !== "literal") return (a: string, b: string) => inNetwork(a, parseNetwork(b));
      const network = parseNetwork(right.value as string);
      return (a: string) => inNetwork(a, network);
    }
    default:
      return timeFunction(op as TimeFunction, args);
  }
}
