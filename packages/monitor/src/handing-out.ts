// Whether a caller may hand out a rule, by the admin API's measure: nobody hands out more than they hold.
import {
  type Demand,
  holdsThroughout,
  invalidArgument,
  isRecord,
  listConsequences,
  listDemands,
  narrowToPlace,
  type RuleText,
} from "@speaksfor/core";
import type { LoadedPolicy } from "./loaded-policy.ts";
import { readRow } from "./resolve/directory-rows.ts";
import type { CallerDetails } from "./runtime/types.ts";

type Kind = "assignment" | "grant";

function readRule({ checker }: LoadedPolicy, kind: Kind, given: unknown): RuleText {
  const method = kind === "assignment" ? "canAssign" : "canGrant";
  if (!isRecord(given)) throw invalidArgument(`${method} takes a rule, as an object`);
  const rule = readRow(given);
  // A condition runs in other people's requests, and can read their attributes.
  if ("when" in rule) throw invalidArgument(`${method} takes no rule with a condition`);
  const fault = kind === "assignment" ? checker.heldAssignment(rule) : checker.heldGrant(rule);
  if (fault !== undefined) throw invalidArgument(`${method}: ${fault}`);
  return rule as RuleText;
}

export function canHandOut(
  loaded: LoadedPolicy,
  { party, contexts }: CallerDetails,
  kind: Kind,
  given: unknown,
): boolean {
  const rule = loaded.compile(kind, readRule(loaded, kind, given), "directory");
  const { expiresAt = Number.POSITIVE_INFINITY } = rule;
  const now = loaded.settings.clock();
  if (contexts.some(({ subject }) => subject.expiresAt !== undefined && !(now < subject.expiresAt))) return false;
  // An expiry in the past must not bring the caller's own expired rules back.
  const until = Math.max(expiresAt, now + 1);
  const demands = listDemands(rule, until).flatMap((demand) => [
    demand,
    ...listConsequences(loaded.policy, party, demand, true),
  ]);
  // A role that is held in part of the place can still lift a forbid there.
  const exceptsRoles = (): boolean =>
    [...loaded.policy.forbids.values()].some(({ rules }) => rules.some(({ effect }) => effect.except?.roles.length));
  const isHeld = (demand: Demand): boolean =>
    holdsThroughout(narrowToPlace(party, demand), demand) || (exceptsRoles() && holdsThroughout(party, demand));
  return demands.length > 0 && demands.every(isHeld);
}
