// The decision for a type whose rules or scope go through relations: granted, within the restrictions, and not
// forbidden (D3 to D6, R4). It is an error where the rows at hand do not settle it (R7).
import type { ObjectType, Operation, Right } from "../../compile/model.ts";
import { isPrefix } from "../../compile/rule-set.ts";
import { type Allowance, listSubjects, type Member, type Party, type Subject } from "../subject.ts";
import { type Bounds, FALSE, mayBeTrue, negate, OPEN, TRUE } from "./bounds.ts";
import { type Circumstances, SubjectInquiry } from "./inquiry.ts";
import { type KnownRows, type Need, NotLoadedError } from "./known-rows.ts";
import { judgeForbidden, judgeGranted, judgeGrants } from "./rights.ts";
import { Row } from "./row.ts";

function judgePlace({ type, object, scope = [] }: Allowance, row: Row): Bounds {
  if ((type !== undefined && type !== row.type.name) || (object !== undefined && object !== row.id())) return FALSE;
  if (scope.length === 0) return TRUE;
  const isLocated = row.locate();
  if (isPrefix(scope, row.scope)) return TRUE;
  return !isLocated && isPrefix(row.scope, scope) ? OPEN : FALSE;
}

function judgeAllowance(allowance: Allowance, row: Row, right: Right): Bounds {
  if (allowance.permissions) {
    return right.kind === "permission" && allowance.permissions.includes(right.name)
      ? judgePlace(allowance, row)
      : FALSE;
  }
  const brings = row.type.roles.get(allowance.role as string)?.brings;
  const place = brings ? judgePlace(allowance, row) : FALSE;
  if (place === FALSE || brings?.has(right)) return place;
  let sum = FALSE;
  row.inquiry.isDoubting = true;
  for (const { role, rules } of right.roleGrants) if (brings?.has(role)) sum |= judgeGrants(rules, right, row);
  row.inquiry.isDoubting = false;
  return place & sum;
}

export function judgeMember(member: Member, row: Row, right: Right): Bounds {
  if ("allowance" in member) return judgeAllowance(member.allowance, row, right);
  const { circumstances, needs } = row.inquiry as SubjectInquiry;
  const own = new Row(new SubjectInquiry(member.subject, circumstances, needs, true), row.type, row.object);
  const granted = judgeGranted(own, right);
  return mayBeTrue(granted) ? granted & negate(judgeForbidden(own, right)) : granted;
}

function judgePermitted(row: Row, right: Right): Bounds {
  let bounds = judgeGranted(row, right);
  for (const set of row.inquiry.subject.restrictions) {
    if (!mayBeTrue(bounds)) break;
    let sum = FALSE;
    for (const member of set) if (sum !== TRUE) sum |= judgeMember(member, row, right);
    bounds &= sum;
  }
  return bounds;
}

export function startAt(
  subject: Subject,
  type: ObjectType,
  object: object,
  circumstances: Circumstances,
  needs: Need[],
): Row {
  const row = new Row(new SubjectInquiry(subject, circumstances, needs), type, object);
  // A scope that cannot be read is an error whatever the rules (D1), but one that is not loaded may not matter.
  const needed = needs.length;
  if (!row.locate()) needs.length = needed;
  return row;
}

const hasExpired = ({ inquiry }: Row): boolean =>
  inquiry.subject.expiresAt !== undefined && !(inquiry.now() < inquiry.subject.expiresAt);

function judgeSubject(row: Row, requires: readonly Right[]): Bounds {
  let bounds = hasExpired(row) ? FALSE : TRUE;
  for (const right of requires) {
    if (mayBeTrue(bounds)) bounds &= judgePermitted(row, right);
    if (mayBeTrue(bounds)) bounds &= negate(judgeForbidden(row, right));
  }
  return bounds;
}

type Asked = Pick<Operation, "type" | "requires">;

function judgeCombination(
  party: Party,
  { type, requires }: Asked,
  object: object,
  circumstances: Circumstances,
  needs: Need[],
): Bounds {
  const rows = new Map(listSubjects(party).map((each) => [each, startAt(each, type, object, circumstances, needs)]));
  const permits = (each: Party, right: Right): Bounds => {
    if (each.kind === "subject") return judgePermitted(rows.get(each) as Row, right);
    const parts = each.parties.map((inner) => permits(inner, right));
    return parts.reduce((a, b) => (each.kind === "anyOf" ? a | b : a & b));
  };
  let bounds = [...rows.values()].some(hasExpired) ? FALSE : TRUE;
  for (const right of requires) {
    if (mayBeTrue(bounds)) bounds &= permits(party, right);
    for (const row of rows.values()) if (mayBeTrue(bounds)) bounds &= negate(judgeForbidden(row, right));
  }
  return bounds;
}

export function refuseOpen(own: readonly Need[], { fixedPoints = [] }: Circumstances): false {
  const needs = [...own, ...fixedPoints.flatMap((each) => each.listNeeds())];
  if (needs.length === 0) return false;
  throw new NotLoadedError(needs, () => fixedPoints.flatMap((each) => each.listFurtherNeeds()));
}

/** Throws `invalid_object` for a malformed row, and a `NotLoadedError` where more rows could change the answer. */
export function allowsThroughRelations(
  party: Party,
  operation: Asked,
  object: object,
  request: object | undefined,
  clock: () => number,
  known: KnownRows | undefined,
): boolean {
  const circumstances: Circumstances = { request, known, clock, time: undefined, fixedPoints: undefined };
  const needs: Need[] = [];
  const bounds =
    party.kind === "subject"
      ? judgeSubject(startAt(party, operation.type, object, circumstances, needs), operation.requires)
      : judgeCombination(party, operation, object, circumstances, needs);
  return bounds === TRUE || (mayBeTrue(bounds) && refuseOpen(needs, circumstances));
}
