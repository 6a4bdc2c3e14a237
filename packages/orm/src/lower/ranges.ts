// From a comparison of numbers, as a condition reads them, to the stored values that pass it.
import { EARLIEST_TIME, LATEST_TIME } from "@speaksfor/core";
import { type Column, SAFE_RANGE } from "../columns.ts";
import type { Range, Test } from "./test.ts";

/** The place just before a number, or just after it. */
export type Cut = readonly [value: number, isAfter: boolean];

export const START: Cut = [-Number.MAX_VALUE, false];
export const END: Cut = [Number.MAX_VALUE, true];

const firstWhole = ([value, isAfter]: Cut): number => (isAfter ? Math.floor(value) + 1 : Math.ceil(value));

/** An integer beyond 2^53 cannot be read as a number. */
function integers({ range = SAFE_RANGE }: Column, from: Cut, to: Cut): Range | undefined {
  const least = Math.max(firstWhole(from), Number(range[0]), Number.MIN_SAFE_INTEGER);
  const most = Math.min(firstWhole(to) - 1, Number(range[1]), Number.MAX_SAFE_INTEGER);
  return least > most ? undefined : { gte: BigInt(least), lte: BigInt(most) };
}

/** A database may keep microseconds, which a `Date` drops. So each millisecond reaches up to the next. */
function times({ tick = 1 }: Column, from: Cut, to: Cut): Range | undefined {
  const start = Math.ceil(Math.max(firstWhole(from), EARLIEST_TIME) / tick) * tick;
  const end = Math.ceil(Math.min(firstWhole(to), LATEST_TIME + 1) / tick) * tick;
  if (start >= end) return undefined;
  return { gte: new Date(start), ...(end > LATEST_TIME ? { lte: new Date(LATEST_TIME) } : { lt: new Date(end) }) };
}

const bits = new DataView(new ArrayBuffer(8));

/** The double that is `steps` above this one, in units of 2^-1074. */
function toUnits(value: number, steps: bigint): bigint {
  bits.setFloat64(0, Math.abs(value));
  const rank = (value < 0 ? -1n : 1n) * bits.getBigUint64(0) + steps;
  const size = rank < 0n ? -rank : rank;
  const [exponent, fraction] = [size >> 52n, BigInt.asUintN(52, size)];
  return (rank < 0n ? -1n : 1n) * (exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n));
}

function spell(units: bigint, scale: number): string {
  if (scale <= 0) return `${units}e${-scale}`;
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A decimal is read as the nearest double, so the cut lies midway between two. This is the first decimal past it. */
function firstDecimal([value, isAfter]: Cut, scale: number): bigint {
  const twice = toUnits(value, 0n) + toUnits(value, isAfter ? 1n : -1n);
  const power = 10n ** BigInt(Math.abs(scale));
  let units = (scale > 0 ? twice * power : twice / power) >> 1075n;
  const isPast = (read: number): boolean => (isAfter ? read > value : read >= value);
  while (!isPast(Number(`${units}e${-scale}`))) units++;
  return units;
}

function decimals({ digits }: Column, from: Cut, to: Cut): Range | undefined {
  if (digits === undefined) {
    const first = (cut: Cut): string => {
      const scale = 32 - Math.floor(Math.log10(Math.abs(cut[0]) || Number.MIN_VALUE));
      return `${firstDecimal(cut, scale)}e${-scale}`;
    };
    return { gte: first(from), lt: first(to) };
  }
  const [precision, scale] = digits;
  const largest = 10n ** BigInt(precision) - 1n;
  const [first, last] = [firstDecimal(from, scale), firstDecimal(to, scale) - 1n];
  const [least, most] = [first < -largest ? -largest : first, last > largest ? largest : last];
  return least > most ? undefined : { gte: spell(least, scale), lte: spell(most, scale) };
}

/** Both bounds are always there, since they also keep out NaN and the infinities. */
const doubles = (_: Column, from: Cut, to: Cut): Range => ({
  [from[1] ? "gt" : "gte"]: from[0],
  [to[1] ? "lte" : "lt"]: to[0],
});

const BY_KIND: Partial<Record<Column["kind"], typeof integers>> = {
  integer: integers,
  timestamp: times,
  decimal: decimals,
};

export function between(column: Column, from: Cut, to: Cut): Test {
  const range = (BY_KIND[column.kind] ?? doubles)(column, from, to);
  return range ? { op: "range", column, range } : false;
}
