// Shows that a caller has a right for every object in a place. It errs towards no.
import {
  type Condition,
  isPrefix,
  type Right,
  type Rule,
  type RuleSet,
  type Subject,
  selectorsOf,
} from "@speaksfor/core";

type Member = Subject["restrictions"][number][number];

/** A place within one type. */
interface Region {
  readonly scope: readonly string[];
  readonly object?: string | undefined;
}

/** A right throughout a region, up to a time. */
export interface Demand extends Region {
  readonly right: Right;
  readonly until: number;
}

const covers = (outer: Region, inner: Region): boolean =>
  isPrefix(outer.scope, inner.scope) && (outer.object === undefined || outer.object === inner.object);

/** Where both hold. Undefined when no object can be in both. */
function overlap(a: Region, b: Region): Region | undefined {
  if (a.object !== undefined && b.object !== undefined && a.object !== b.object) return undefined;
  const [outer, inner] = a.scope.length <= b.scope.length ? [a, b] : [b, a];
  return isPrefix(outer.scope, inner.scope) ? { scope: inner.scope, object: a.object ?? b.object } : undefined;
}

/** The value of a condition that depends on the principal alone; otherwise unknown. */
function truthOf(when: Condition | true, { principal }: Subject): boolean | undefined {
  if (when === true) return true;

  if (when.references.some(({ root }) => root !== "principal")) return undefined;
  const frame = { principal, object: {}, request: undefined, now: () => 0 };
  return when.readings(frame).some(({ name }) => name === "now") ? undefined : when.test(frame);
}

function gives({ rules }: RuleSet, subject: Subject, demand: Demand): boolean {
  return rules.some((rule) => {
    const when = rule.effect.rights.get(demand.right);
    const lasts = rule.expiresAt === undefined || rule.expiresAt >= demand.until;
    return when !== undefined && lasts && covers(rule, demand) && truthOf(when, subject) === true;
  });
}

const byRole = (subject: Subject, demand: Demand, hasRole: (role: Right) => boolean): boolean =>
  demand.right.roleGrants.some(({ role, rules }) => hasRole(role) && gives(rules, subject, demand));

/** D3. Carried rules do not count: they last for one request, and what is handed out would outlast them. */
const isGranted = (subject: Subject, demand: Demand): boolean =>
  subject.holdings.some((rules) => gives(rules, subject, demand)) ||
  byRole(subject, demand, (right) => isGranted(subject, { ...demand, right }));

function isExcepted({ effect: { except } }: Rule, subject: Subject, demand: Demand): boolean {
  if (!except) return false;
  const { id, namespace } = subject.principal;
  const selectors = selectorsOf(id, subject.groups.keys(), namespace !== undefined);
  if (selectors.some((selector) => except.selectors.has(selector))) return true;
  return except.roles.some((name) => {
    const right = demand.right.type.roles.get(name);
    return right !== undefined && isGranted(subject, { ...demand, right });
  });
}

/** D4: whether a forbid may apply to the subject anywhere in the region. */
function mayBeForbidden(subject: Subject, demand: Demand): boolean {
  const sets = [...subject.forbids, ...(subject.doubtfulForbids ? [subject.doubtfulForbids] : [])];
  return sets.some(({ selector, rules }) =>
    rules.some((rule) => {
      const when = rule.effect.rights.get(demand.right);
      const region = overlap(rule, demand);
      if (when === undefined || !region || truthOf(when, subject) === false) return false;
      // One that binds everybody alike binds the recipient too, who so gets no more than the giver has.
      const readsPrincipal = when !== true && when.references.some(({ root }) => root === "principal");
      if (selector === "anyone" && !rule.effect.except && !readsPrincipal) return false;
      return !isExcepted(rule, subject, { ...demand, ...region });
    }),
  );
}

/** D6, for one member of one set. */
function memberAllows(member: Member, subject: Subject, demand: Demand): boolean {
  if ("subject" in member) return isGranted(member.subject, demand) && !mayBeForbidden(member.subject, demand);
  const { type, scope = [], object, permissions, role } = member.allowance;
  const { right } = demand;
  if ((type !== undefined && type !== right.type.name) || !covers({ scope, object }, demand)) return false;
  if (permissions) return right.kind === "permission" && permissions.includes(right.name);
  const brings = right.type.roles.get(role as string)?.brings;
  return brings !== undefined && (brings.has(right) || byRole(subject, demand, (each) => brings.has(each)));
}

export const holds = (subject: Subject, demand: Demand): boolean =>
  isGranted(subject, demand) &&
  !mayBeForbidden(subject, demand) &&
  subject.restrictions.every((set) => set.some((member) => memberAllows(member, subject, demand)));
