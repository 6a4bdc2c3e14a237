// Forbids that have a `refusal`: a party as it would be without them, and which of them stop it on an object (H9).
import type { Operation, Right, Rule, RuleSet } from "../compile/model.ts";
import { IndexedRuleSet } from "../compile/rule-set.ts";
import { type Bounds, FALSE, isExact, TRUE, UNKNOWN } from "./related/bounds.ts";
import { judgeMember, refuseOpen, startAt } from "./related/decide.ts";
import { type Circumstances, SubjectInquiry } from "./related/inquiry.ts";
import type { KnownRows, Need } from "./related/known-rows.ts";
import { judgeForbid } from "./related/rights.ts";
import { Row } from "./related/row.ts";
import { listSubjects, type Member, type Party, type Subject } from "./subject.ts";

const plainSets = new WeakMap<RuleSet, RuleSet>();
const plainSubjects = new WeakMap<Subject, Subject>();

function liftFromSet(set: RuleSet, kept: Rule | undefined): RuleSet {
  const known = kept ? undefined : plainSets.get(set);
  if (known) return known;
  const rules = set.rules.filter((rule) => rule === kept || !rule.effect.refusal);
  const lifted = rules.length === set.rules.length ? set : new IndexedRuleSet(set.selector, rules);
  if (!kept) plainSets.set(set, lifted);
  return lifted;
}

const liftFromMember = (member: Member, kept?: Rule): Member =>
  "subject" in member ? { ...member, subject: liftFromSubject(member.subject, kept) } : member;

function liftFromSubject(subject: Subject, kept: Rule | undefined): Subject {
  const known = kept ? undefined : plainSubjects.get(subject);
  if (known) return known;
  const { forbids, unsettledGroupForbids, restrictions } = subject;
  const lifted = {
    ...subject,
    forbids: forbids.map((set) => liftFromSet(set, kept)),
    unsettledGroupForbids: unsettledGroupForbids && liftFromSet(unsettledGroupForbids, kept),
    restrictions: restrictions.map((set) => set.map((member) => liftFromMember(member, kept))),
  };
  if (!kept) plainSubjects.set(subject, lifted);
  return lifted;
}

/** The party under a policy that lacks every forbid with a `refusal`, but `kept`. It must never decide a request. */
export function liftRefusals<P extends Party>(party: P, kept?: Rule): P {
  if (party.kind === "subject") return liftFromSubject(party, kept) as P;
  return { ...party, parties: party.parties.map((each) => liftRefusals(each, kept)) };
}

export interface Stop {
  rule: Rule;
  /** False when the forbid applies only because something is unknown (D4). */
  isSure: boolean;
}

/** The forbids with a `refusal` that apply to this very object, for a subject or for a member that a restriction needs. */
export function listStops(
  party: Party,
  { type, requires }: Pick<Operation, "type" | "requires">,
  object: object,
  { request, clock, known }: { request: object | undefined; clock: () => number; known: KnownRows | undefined },
): Stop[] {
  const circumstances: Circumstances = { request, known, clock, time: undefined, fixedPoints: undefined };
  const needs: Need[] = [];
  const stops: Stop[] = [];
  const settle = (bounds: Bounds): Bounds => (isExact(bounds) || refuseOpen(needs, circumstances) ? bounds : UNKNOWN);

  function addStops(row: Row, right: Right): void {
    const { forbids, unsettledGroupForbids } = row.inquiry.subject;
    for (const set of unsettledGroupForbids ? [...forbids, unsettledGroupForbids] : forbids) {
      for (const rule of set.rules) {
        if (!rule.effect.refusal || !rule.effect.rights.has(right)) continue;
        const bounds = settle(judgeForbid(new IndexedRuleSet(set.selector, [rule]), right, row));
        if (bounds !== FALSE) stops.push({ rule, isSure: bounds === TRUE && set !== unsettledGroupForbids });
      }
    }
  }

  for (const subject of listSubjects(party)) {
    const row = startAt(subject, type, object, circumstances, needs);
    for (const right of requires) {
      addStops(row, right);
      const allows = (member: Member): boolean => settle(judgeMember(member, row, right)) === TRUE;
      for (const member of subject.restrictions.filter((set) => !set.some(allows)).flat()) {
        if (!("subject" in member) || !allows(liftFromMember(member))) continue;
        addStops(new Row(new SubjectInquiry(member.subject, circumstances, needs, true), type, object), right);
      }
    }
  }
  return stops;
}
