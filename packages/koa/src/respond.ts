import { Answer, type Outcome } from "@speaksfor/http";
import type { Context, Next } from "koa";

export function respond(outcome: Outcome, ctx: Context, next: Next): Promise<unknown> | undefined {
  if (outcome === undefined) return next();
  if (!(outcome instanceof Answer)) throw outcome;
  ctx.body = outcome.body;
  ctx.status = outcome.status;
  // Koa has guessed a type from the body.
  ctx.remove("content-type");
  ctx.set(outcome.headers);
  return undefined;
}

/** As `respond`, and it answers a refusal by `caller.authorize`, further on, as a guard would have. */
export function respondAsGuard(outcome: Outcome, ctx: Context, next: Next): Promise<unknown> | undefined {
  if (outcome !== undefined) return respond(outcome, ctx, next);
  return Promise.resolve(next()).catch((thrown) => {
    const answer = Answer.forThrown(thrown);
    if (!answer || ctx.headerSent) throw thrown;
    return respond(answer, ctx, next);
  });
}
