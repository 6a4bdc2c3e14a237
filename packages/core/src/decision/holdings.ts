// The same subject with other assignments and grants.
import type { Right, RuleSet } from "../compile/model.ts";
import type { CompiledPolicy } from "../compile/policy.ts";
import { IndexedRuleSet } from "../compile/rule-set.ts";
import { type Member, type Party, type Subject, singlesOut } from "./subject.ts";

type Change = (holdings: readonly RuleSet[]) => readonly RuleSet[];

const mapMember = (member: Member, change: Change): Member =>
  "subject" in member ? { ...member, subject: mapHoldings(member.subject, change) } : member;

/** The members of its restrictions are changed too. */
export function mapHoldings(subject: Subject, change: Change): Subject {
  const holdings = change(subject.holdings);
  const { restrictions } = subject;
  // In the order of `createSubject`, and with no spread, so that decisions see one shape of object.
  return {
    kind: "subject",
    principal: subject.principal,
    groups: subject.groups,
    holdings,
    soleHoldings: holdings.length === 1 ? holdings[0] : undefined,
    forbids: subject.forbids,
    unsettledGroupForbids: subject.unsettledGroupForbids,
    carried: subject.carried,
    restrictions:
      restrictions.length === 0 ? restrictions : restrictions.map((set) => set.map((each) => mapMember(each, change))),
    expiresAt: subject.expiresAt,
  };
}

/** Whether these are a directory's rules for `anyone` or `authenticated`. */
export const isStoredForAll = (policy: CompiledPolicy, set: RuleSet): boolean =>
  !singlesOut(set.selector) && set !== policy.holdings.get(set.selector);

/**
 * With only the rules that give this right throughout this place, so that other tenants' rules are not read. Rules only
 * give, so what it may do with these, it may do with all. With relations that fails, and the party is left whole.
 */
export function narrowToPlace(
  party: Party,
  wanted: { right: Right; scope: readonly string[]; object?: string },
): Party {
  const { right, scope, object } = wanted;
  if (right.type.isRelational) return party;
  if (party.kind !== "subject") return { ...party, parties: party.parties.map((each) => narrowToPlace(each, wanted)) };
  const rights = [right, ...right.roleGrants.map(({ role }) => role)];
  const at = { scope, id: () => object };
  const narrow = (set: RuleSet): RuleSet =>
    new IndexedRuleSet(set.selector, [...new Set(rights.flatMap((each) => set.matching(each, at)))]);
  return mapHoldings(party, (sets) => sets.map(narrow));
}
