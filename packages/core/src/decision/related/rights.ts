// Whether a subject has one right on one row, given what its askings answer (D3, D4, R3, R4). It mirrors decide.ts,
// with bounds where that has yes and no.
import type { Exceptions, Right, Rule, RuleSet, RuleTest } from "../../compile/model.ts";
import { isPrefix } from "../../compile/rule-set.ts";
import type { Condition } from "../../condition/compile.ts";
import { isDraft, lacksNeededId, missingId } from "../../input/object.ts";
import { findDirectScope } from "../../input/scope.ts";
import { isNamedIn } from "../decide.ts";
import { type CarriedRules, singlesOut } from "../subject.ts";
import { type Bounds, FALSE, negate, OPEN, surely, TRUE, toBounds, UNKNOWN } from "./bounds.ts";
import { dropNeedless, findTest, type Test } from "./conditions.ts";
import type { Holding, Row } from "./row.ts";

function judgeWhen(rule: Rule, right: Right, row: Row): Bounds {
  const when = rule.effect.rights.get(right) as Condition | true;
  if (when === true) return TRUE;
  return when.isRelational ? findTest(when.tree)(row) : toBounds(when.test(row));
}

function gives(rule: Rule, right: Right, row: Row, selector: string): boolean {
  if (rule.expiresAt !== undefined && !(row.now() < rule.expiresAt)) return false;
  const { sum, inquiry } = row;
  const { proof } = inquiry;
  const bounds = judgeWhen(rule, right, row);
  row.sum = sum | bounds;
  if (inquiry.isExplaining)
    inquiry.proof = bounds === TRUE ? { row, right, rule, selector, next: inquiry.proof } : proof;
  return bounds === TRUE;
}

function judgeExceptions({ selectors, roles }: Exceptions, row: Row): Bounds {
  if (isNamedIn(selectors, row.inquiry.subject)) return TRUE;
  let sum = FALSE;
  for (const name of roles) {
    const role = row.type.roles.get(name);
    if (role && sum !== TRUE) sum |= row.inquiry.ask(row, role);
  }
  return sum;
}

function applies(rule: Rule, right: Right, row: Row, selector: string): boolean {
  const { sum, inquiry } = row;
  const needed = inquiry.needs.length;
  let bounds = judgeWhen(rule, right, row);
  // A member's attributes are never known, so a forbid on all comers stops it only by a `when` that is true (D6).
  if (inquiry.isMember && !singlesOut(selector)) bounds = surely(bounds);
  if (bounds !== FALSE && rule.effect.except) bounds &= negate(judgeExceptions(rule.effect.except, row));
  row.sum = sum | dropNeedless(inquiry, needed, bounds);
  return bounds === TRUE;
}

/** The "or" of the set's rules for this right and place. */
function sumRules(set: RuleSet, right: Right, row: Row, test: RuleTest<Row>): Bounds {
  const { inquiry } = row;
  const needed = inquiry.needs.length;
  const isLocated = row.locate();
  const isDeeper = isLocated ? false : mayLieDeeper(set.rules, right, row);
  if (!isLocated && !isDeeper) inquiry.needs.length = needed;
  row.sum = isDeeper ? OPEN : FALSE;
  set.some(right, row, test);
  return dropNeedless(inquiry, needed, row.sum);
}

/** Whether a rule's place could match once the rest of the row's scope is loaded. */
const mayLieDeeper = (rules: readonly Rule[], right: Right, row: Row): boolean =>
  rules.some(
    ({ effect, scope, object }) =>
      effect.rights.has(right) &&
      scope.length > row.scope.length &&
      isPrefix(row.scope, scope) &&
      (object === undefined || object === row.id()),
  );

export const judgeGrants = (set: RuleSet, right: Right, row: Row): Bounds => sumRules(set, right, row, gives);

/** Rules for the holders of a role, or with no role, for the subject. */
function judgeThroughRole({ role, rules }: CarriedRules, right: Right, row: Row): Bounds {
  const { inquiry } = row;
  const { proof } = inquiry;
  const needed = inquiry.needs.length;
  // Only a carried grant can be to a role of a higher stratum, and it could close a cycle through a negation.
  let bounds = role === undefined ? TRUE : role.stratum > right.stratum ? UNKNOWN : inquiry.ask(row, role);
  if (bounds !== FALSE) bounds &= judgeGrants(rules, right, row);
  if (bounds !== TRUE) inquiry.proof = proof;
  return dropNeedless(inquiry, needed, bounds);
}

function judgeHolding({ rules, ids, tests }: Holding, right: Right, row: Row): Bounds {
  if (ids !== undefined && !ids.has(row.id() as string)) return FALSE;
  if (tests === undefined || row.inquiry.isExplaining) return sumRules(rules, right, row, gives);
  const needed = row.inquiry.needs.length;
  let sum = FALSE;
  for (let index = 0; index < tests.length && sum !== TRUE; index++) sum |= (tests[index] as Test)(row);
  return dropNeedless(row.inquiry, needed, sum);
}

export function judgeGranted(row: Row, right: Right): Bounds {
  const { inquiry } = row;
  const { carried } = inquiry.subject;
  const holdings = inquiry.holdings.list(right);
  // A scope that cannot be read is an error even where no rule is about this right (D1).
  if (row.type.scopePaths.size === 0 && inquiry.subject.holdings.length > 0) row.locate();
  const { roleGrants } = right;
  const needed = inquiry.needs.length;
  let sum = FALSE;
  for (let index = 0; index < holdings.length && sum !== TRUE; index++)
    sum |= judgeHolding(holdings[index] as Holding, right, row);
  for (let index = 0; index < roleGrants.length && sum !== TRUE; index++)
    sum |= judgeThroughRole(roleGrants[index] as CarriedRules, right, row);
  if (carried !== undefined) {
    const most = inquiry.isDoubting ? UNKNOWN : TRUE;
    for (const rules of carried(right)) if (sum !== TRUE) sum |= judgeThroughRole(rules, right, row) & most;
  }
  return dropNeedless(inquiry, needed, sum);
}

export function judgeForbidden(row: Row, right: Right): Bounds {
  const { inquiry } = row;
  const { forbids, unsettledGroupForbids } = inquiry.subject;
  if (forbids.length === 0 && unsettledGroupForbids === undefined) return FALSE;
  const { isDoubting, proof } = inquiry;
  inquiry.isDoubting = true;
  let sum = FALSE;
  for (const rules of forbids) if (sum !== TRUE) sum |= sumRules(rules, right, row, applies);
  if (unsettledGroupForbids && sum !== TRUE) sum |= sumRules(unsettledGroupForbids, right, row, applies) & UNKNOWN;
  inquiry.isDoubting = isDoubting;
  inquiry.proof = proof;
  return sum;
}

/** `judgeForbidden`, for these forbids alone. */
export function judgeForbid(set: RuleSet, right: Right, row: Row): Bounds {
  row.inquiry.isDoubting = true;
  const bounds = sumRules(set, right, row, applies);
  row.inquiry.isDoubting = false;
  return bounds;
}

/** A row must not slip past a forbid by lacking its id. One that is reached by a key is never yet to be created. */
function checkHasId({ type, object, via }: Row, right: Right): void {
  if (!lacksNeededId({ type, requires: [right] }, object) || findDirectScope(object)) return;
  if (via?.key !== undefined || type.strict || !isDraft(type, object)) throw missingId(type);
}

/** `holds` of a role, or `can` of a permission. */
export function judgeRight(row: Row, right: Right): Bounds {
  const needed = row.inquiry.needs.length;
  const granted = judgeGranted(row, right);
  if (granted === FALSE || right.kind === "role") return granted;
  if (row.type.forbidsById) checkHasId(row, right);
  return dropNeedless(row.inquiry, needed, granted & negate(judgeForbidden(row, right)));
}
