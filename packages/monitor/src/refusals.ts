// What holds a caller back: the forbids with a `refusal`, where nothing else stands in the way (H9).
import {
  type CompiledPolicy,
  liftRefusals,
  type Operation,
  outlookFor,
  type Party,
  type Rule,
  type Stop,
} from "@speaksfor/core";
import type { CallerDetails } from "./runtime/types.ts";

/**
 * In the order in which they are to be shown: those that surely apply, then the others, each in the policy's order.
 * What is unknown of an anonymous caller may be known once they have signed in, so they are shown only the first kind.
 */
export function rankStops({ refusing }: CompiledPolicy, stops: readonly Stop[], isAnonymous: boolean): Rule[] {
  const list = (isSure: boolean): Rule[] =>
    refusing.filter((rule) => stops.some((stop) => stop.rule === rule && stop.isSure === isSure));
  return [...new Set([...list(true), ...(isAnonymous ? [] : list(false))])];
}

/** The forbid that holds the operation back on every object. Where it takes several, the first of them. */
export function findStopEverywhere(
  { compiled: { refusing }, party, contexts }: CallerDetails,
  operation: Operation,
  request: object | undefined,
  now: number,
): Rule | undefined {
  const isNever = (asked: Party): boolean => outlookFor(asked, operation, request, now) === "never";
  const sets = contexts
    .flatMap(({ subject }) => [
      subject,
      ...subject.restrictions.flat().flatMap((each) => ("subject" in each ? each.subject : [])),
    ])
    .flatMap(({ forbids, unsettledGroupForbids }) => [...forbids, unsettledGroupForbids ?? []].flat());
  const reaching = refusing.filter(
    (rule) =>
      operation.requires.some((right) => rule.effect.rights.has(right)) &&
      sets.some(({ rules }) => rules.includes(rule)),
  );
  if (reaching.length === 0 || !isNever(party) || isNever(liftRefusals(party))) return undefined;
  return reaching.find((rule) => isNever(liftRefusals(party, rule))) ?? reaching[0];
}
