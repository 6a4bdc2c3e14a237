// What clients may send. speaksfor judges who may write a field; what may be in it is the app's business.
import type { Context } from "koa";

export const NAME = /^[a-z][a-z0-9-]{0,39}$/;
const FIELDS = { name: NAME, project: NAME, title: /^.{1,200}$/, status: /^(draft|published)$/, notes: /^.{0,2000}$/s };

/** The body, if it has valid text in some of these fields, and nothing else. */
export function readBody<Field extends keyof typeof FIELDS>(ctx: Context, ...fields: Field[]) {
  const body: Partial<Record<Field, string>> = {};
  for (const [key, value] of Object.entries(ctx.request.body ?? {})) {
    const field = fields.find((each) => each === key) ?? ctx.throw(400, `Send only ${fields.join(", ")}.`);
    if (typeof value !== "string" || !FIELDS[field].test(value))
      ctx.throw(400, `${field} must match ${FIELDS[field]}.`);
    body[field] = value;
  }
  return body;
}

export function readPage(ctx: Context): { after: number; limit: number } {
  const after = Number(ctx.query.after ?? 0);
  const limit = Number(ctx.query.limit ?? 20);
  if (!Number.isSafeInteger(after)) ctx.throw(400, "after must be a document's id.");
  if (!Number.isInteger(limit) || limit < 1 || limit > 1000) ctx.throw(400, "limit must be from 1 to 1000.");
  return { after, limit };
}
