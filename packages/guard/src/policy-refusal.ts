// A forbid's own refusal, for a caller whom the guard would let through but for such forbids (H9).
import { NotLoadedError, type Rule, ruleName } from "@speaksfor/core";
import type { Caller } from "@speaksfor/monitor";
import type { CallerDetails } from "@speaksfor/monitor/runtime";
import { type Failure, Refusal } from "./refusal.ts";
import type { Gathered, Guard, Judgement } from "./types.ts";

/** Not an outage, bad input, or a denial that another token could turn: those say what to do already. */
const DENIALS = ["forbidden", "forbidden_field", "not_found", "unauthenticated"];

/** `judge` runs the whole guard for another caller, so a locked field or a key that may not be attached counts too. */
export function findPolicyRefusal(
  details: CallerDetails,
  { question, changeOptions }: Guard,
  { values, changes }: Gathered,
  { failure, object }: Judgement,
  judge: (caller: Caller) => Failure | undefined,
): Refusal | undefined {
  if (!object || !(failure instanceof Refusal) || !DENIALS.includes(failure.code)) return undefined;
  const isStopped = (kept?: Rule): boolean => {
    const found = judge(details.liftRefusals(kept));
    if (found instanceof NotLoadedError) throw found;
    return found !== undefined;
  };
  if (isStopped()) return undefined;
  // The rights of all fields are judged, touched or not, so each forbid that is met on the way is put to the test.
  const rule =
    details.listStops(question, object, values)[0] ??
    (changeOptions && details.listChangeStops(question, object, changes, values, changeOptions).find(isStopped));
  if (!rule?.effect.refusal) return undefined;
  return new Refusal(
    rule.effect.refusal,
    `the forbid ${ruleName(rule)} holds it back`,
    failure.shown,
    rule.effect.name,
  );
}
