import { Answer, type Outcome, send } from "@speaksfor/http";
import type { NextFunction, Response } from "express";

export function respond(outcome: Outcome, res: Response, next: NextFunction): void {
  if (outcome === undefined) next();
  else if (!(outcome instanceof Answer)) next(outcome);
  // Another middleware, such as a time limit, may have answered while we waited.
  else if (!res.headersSent) send(res, outcome);
}
