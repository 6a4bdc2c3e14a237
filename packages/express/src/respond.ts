import { Answer, type Outcome, send } from "@speaksfor/http";
import type { NextFunction, Response } from "express";

/** A route's `next`, which answers a refusal by `caller.authorize` as a guard would have. */
export const answeringRefusals =
  (res: Response, next: NextFunction): NextFunction =>
  (thrown?: unknown) => {
    const answer = Answer.forThrown(thrown);
    if (answer && !res.headersSent) send(res, answer);
    else next(thrown);
  };

export function respond(outcome: Outcome, res: Response, next: NextFunction): void {
  if (outcome === undefined) next();
  else if (!(outcome instanceof Answer)) next(outcome);
  // Another middleware, such as a time limit, may have answered while we waited.
  else if (!res.headersSent) send(res, outcome);
}
