import { carriedWork, SpeaksforError, type Statement } from "@speaksfor/core";
import type { Edition } from "./edition.ts";

/** Adopted rules are the service's own by now. Adopted links count, since they run on values that the caller brings. */
const counted = (statement: Statement): Statement =>
  statement.report.kind === "adopted" ? { ...statement, assignments: [], grants: [] } : statement;

/** The limit `conditionWork`, for statements that will be judged together. */
export function checkWork({ policy, settings }: Edition, statements: readonly Statement[]): void {
  if (carriedWork(policy, statements.map(counted)) <= settings.limits.conditionWork) return;
  throw new SpeaksforError(
    "invalid_request",
    "The carried conditions and the claimed values are past the limit conditionWork",
  );
}
