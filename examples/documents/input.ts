// What clients may send. speaksfor judges who may write a field; what may be in it is the app's business.
import type { Context } from "koa";

type Check<Value> = (value: unknown) => value is Value;

const matching =
  (pattern: RegExp): Check<string> =>
  (value): value is string =>
    typeof value === "string" && pattern.test(value);

export const NAME = matching(/^\S.{0,99}$/);
export const TEXT = matching(/^.{0,10000}$/s);
export const PLAN = matching(/^(free|pro)$/);
export const FLAG = (value: unknown): value is boolean => typeof value === "boolean";
export const ID = (value: unknown): value is number => Number.isSafeInteger(value);

/** The body, if it has valid values in one or more of these fields, and nothing else. */
export function readBody<Body>(ctx: Context, checks: { [Field in keyof Body]: Check<Body[Field]> }): Partial<Body> {
  const entries = Object.entries(ctx.request.body ?? {});
  if (entries.length === 0 || entries.some(([field]) => !Object.hasOwn(checks, field))) {
    ctx.throw(400, `Send some of ${Object.keys(checks).join(", ")}, and nothing else.`);
  }
  for (const [field, value] of entries)
    if (!checks[field as keyof Body](value)) ctx.throw(400, `${field} is not valid.`);
  return Object.fromEntries(entries) as Partial<Body>;
}

export function readNumber(ctx: Context, name: string, text: unknown): number | undefined {
  if (text === undefined) return undefined;
  return typeof text === "string" && /^\d{1,15}$/.test(text) ? Number(text) : ctx.throw(400, `${name} must be an id.`);
}
