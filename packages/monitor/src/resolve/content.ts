// What the app gave, as a flat list of primitives. The app cannot change the list, and two are quickly compared.
import { types } from "node:util";

export type Content = readonly unknown[];

const RECORD = Symbol("record");
const LIST = Symbol("list");
const DATE = Symbol("date");

function addScalar(content: unknown[], value: unknown): boolean {
  if (value === null || (typeof value !== "object" && typeof value !== "function")) content.push(value);
  else if (types.isDate(value)) content.push(DATE, value.getTime());
  else return false;
  return true;
}

/**
 * Records that have the same content read alike. Undefined when one holds anything but primitives, dates and lists of
 * those, whose sameness cannot be told. They must be our own copies, with no getters and nothing inherited.
 */
export function listContent(records: readonly (object | undefined)[]): Content | undefined {
  const content: unknown[] = [];
  for (const record of records as readonly (Record<string, unknown> | undefined)[]) {
    content.push(RECORD);
    for (const key in record) {
      const value = record[key];
      content.push(key);
      if (Array.isArray(value)) {
        content.push(LIST, value.length);
        for (const each of value) if (!addScalar(content, each)) return undefined;
      } else if (!addScalar(content, value)) return undefined;
    }
  }
  return content;
}

export function isSameContent(one: Content, other: Content | undefined): boolean {
  if (one.length !== other?.length) return false;
  for (let i = 0; i < one.length; i++) if (!Object.is(one[i], other[i])) return false;
  return true;
}
