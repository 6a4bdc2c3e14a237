// Rules D3 and D4 with their third value kept. The decision reads unknown as "no"; `who` must also say what could
// make it "yes". Nobody is listed as allowed on this file's word alone.
import { type Condition, isGroup, type Right, type Rule, type Subject } from "@speaksfor/core";
import { principalNames, type Site, SOMEONE, testUnnamed } from "./site.ts";

/** True, false, or the names of `principal` that the answer turns on. */
export type Prospect = boolean | readonly string[];

function joined(parts: readonly Prospect[], decisive: boolean): Prospect {
  if (parts.includes(decisive)) return decisive;
  const open = parts.flatMap((part) => (typeof part === "boolean" ? [] : part));
  return open.length > 0 ? [...new Set(open)] : !decisive;
}

export const any = (parts: readonly Prospect[]): Prospect => joined(parts, true);
export const all = (parts: readonly Prospect[]): Prospect => joined(parts, false);
export const not = (part: Prospect): Prospect => (typeof part === "boolean" ? !part : part);

export class Prospects {
  readonly #site: Site;
  readonly #subject: Subject;

  constructor(site: Site, subject: Subject) {
    this.#site = site;
    this.#subject = subject;
  }

  /** `unknown` is what the condition counts as when it is unknown for a reason that no token could mend. */
  #holds(when: Condition | true, unknown: boolean): Prospect {
    if (when === true) return true;
    const { principal } = this.#subject;
    const { truth, open } =
      principal.id === SOMEONE
        ? testUnnamed(this.#site, when, principal.attributes)
        : {
            truth: when.test(this.#site.frame(principal)),
            open: principalNames(when).filter((name) => principal.attributes[name]?.settled === false),
          };
    return truth ?? (open.length > 0 ? open : unknown);
  }

  #gives(sets: Subject["holdings"], right: Right): Prospect {
    return any(this.#site.rules(sets, right).map(({ when }) => this.#holds(when, false)));
  }

  /** By the rules that it has now. A group that a token might add is a gap in the list, and not a prospect. */
  granted(right: Right, withCarried = true): Prospect {
    const { holdings, carried } = this.#subject;
    const further = [...right.roleGrants, ...((withCarried && carried?.(right)) || [])];
    return any([
      this.#gives(holdings, right),
      ...further.map(({ role, rules }) =>
        all([role === undefined || this.granted(role, withCarried), this.#gives([rules], right)]),
      ),
    ]);
  }

  #excepted({ effect: { except } }: Rule): Prospect {
    if (except === undefined) return false;
    const { principal, groups } = this.#subject;
    const own = ["anyone", ...(principal.id === undefined ? [] : ["authenticated", principal.id]), ...groups.keys()];
    const roles = except.roles.flatMap((name) => this.#site.operation.type.roles.get(name) ?? []);
    const byGroup = roles.length > 0 || [...except.selectors].some(isGroup);
    return any([
      own.some((selector) => except.selectors.has(selector)),
      ...roles.map((role) => this.granted(role, false)),
      byGroup && !principal.attributes.groups?.settled && ["groups"],
    ]);
  }

  forbidden(right: Right): Prospect {
    const { forbids, doubtfulForbids } = this.#subject;
    const apply = (sets: Subject["forbids"], to: Prospect): Prospect[] =>
      this.#site
        .rules(sets, right)
        .map(({ rule, when }) => all([to, this.#holds(when, true), not(this.#excepted(rule))]));
    return any([...apply(forbids, true), ...apply(doubtfulForbids ? [doubtfulForbids] : [], ["groups"])]);
  }
}
