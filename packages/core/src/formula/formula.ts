// The decision of decide.ts with some of its inputs left open: the object, the caller's unsettled attributes, the
// request's values or the time. Each method of `Builder` has the name of the function there that it mirrors.

import type { Exceptions, Located, ObjectType, Operation, Right, Rule, RuleSet } from "../compile/model.ts";
import type { CompiledPolicy } from "../compile/policy.ts";
import { roleNamed } from "../compile/rule.ts";
import type { Condition } from "../condition/compile.ts";
import { type Attribute, literal } from "../condition/tree.ts";
import { isNamedIn } from "../decision/decide.ts";
import {
  type Allowance,
  listSubjects,
  type Member,
  type Party,
  type Subject,
  singlesOut,
} from "../decision/subject.ts";
import { upsert } from "../maps.ts";
import { isGroup } from "../names.ts";
import { Definitions } from "./definitions.ts";
import { lower } from "./lower.ts";
import { hasOutcome } from "./outcome.ts";
import type { Region } from "./places.ts";
import { type FindRelated, type OpenInputs, PartialEvaluator } from "./residual.ts";
import { ALWAYS, complement, every, NEVER, some } from "./simplify.ts";
import type { Formula } from "./types.ts";

export interface Question {
  readonly operation: Pick<Operation, "type" | "requires">;
  /** The known inputs. What `open` names is not read from them. */
  readonly object: object;
  readonly request: object | undefined;
  readonly now: number;
  readonly open: OpenInputs;
  /** Whether the object is in any of these places. */
  isIn(places: readonly Region[]): Formula;
  /** Where a known object is, so that only the rules there need be read. */
  readonly at?: Located;
  /** For a known object: the rows that it is related to. Without it, they are open as the object is. */
  readonly findRelated?: FindRelated;
  /** The same question about a related row: a known one, or any of the type. Undefined if its scope is not known. */
  about(type: ObjectType, row: "open" | object): Question | undefined;
  /** Takes the right to be granted, which leaves the restrictions and the forbids. */
  readonly assumesGranted?: boolean;
  /** Leaves open those of the caller's unsettled attributes that `isOpen` picks. */
  readonly unsettled?: {
    readonly policy: CompiledPolicy;
    isOpen(attribute: string): boolean;
    /** Stands in for the policy's rules that give a right to a group which the caller is not yet known to be in. */
    byOtherGroups?(right: Right, purpose: Purpose): Formula;
  };
  /** What is given must last until then to be sure. Until it expires it is still possible. */
  readonly until?: number;
  /** Leaves out the rules for which this is false. */
  counts?(rule: Rule, right: Right, selector: string): boolean;
  /** Leaves out the rules that tokens carry. */
  readonly withoutCarried?: boolean;
  /** A condition that is too large to write out is an error, where it would otherwise be opaque. */
  readonly exact?: boolean;
  /** Leaves open who the caller is. The subject then has the rules of every selector, and conditions are not looked into. */
  readonly anyCaller?: {
    isSelected(selector: string): Formula;
    hasOutcome(when: Condition, outcome: boolean, purpose: Purpose): Formula;
  };
}

/** Why a right is asked about. Carried rules count only for the operation itself. */
export type Purpose = "operation" | "exception" | "member";

/** An operation is allowed where both are true. */
interface Halves {
  permitted: Formula;
  unforbidden: Formula;
}

const GROUPS: Attribute = {
  op: "attribute",
  type: "string[]",
  root: "principal",
  name: "groups",
  declared: "string[]",
};

/** Whatever is not yet known of the caller's groups. */
export const OTHER_GROUPS: Formula = {
  op: "opaque",
  type: "boolean",
  key: "a group that is not yet known holds the role",
  args: [{ op: "free", type: "string[]", name: "principal.groups" }],
};

const UNPLACED: Formula = { op: "opaque", type: "boolean", key: "a row whose scope is not known", args: [] };

/** Rules that differ only in their places, and so need only one test. */
interface Alike {
  when: Condition | true;
  except: Exceptions | undefined;
  places: Rule[];
  /** Whether they are about the subject. */
  isSelected: Formula;
}

/** Builds one subject's formulas. */
export class Builder {
  readonly #subject: Subject;
  readonly #question: Question;
  readonly #evaluator: PartialEvaluator;
  readonly #hasOpenGroups: boolean;
  readonly #definitions: Definitions;
  /** The subject is a restriction's member. */
  readonly #isMember: boolean;

  constructor(subject: Subject, question: Question, definitions: Definitions, isMember = false) {
    const { object, request, now, open, operation, findRelated } = question;
    // No token can settle a member's attributes, so they are unknown for good, and not open.
    const unsettled = isMember ? undefined : question.unsettled;
    this.#definitions = definitions;
    this.#isMember = isMember;
    const { principal } = subject;
    const isUnsettled = ({ root, name }: Attribute): boolean =>
      root === "principal" && principal.attributes[name]?.settled === false && unsettled?.isOpen(name) === true;
    this.#subject = subject;
    this.#question = question;
    this.#hasOpenGroups = isUnsettled(GROUPS);
    this.#evaluator = new PartialEvaluator(
      { principal, object, request, now: () => now, unreadable: operation.type.unreadable },
      { ...open, attribute: (each, forPresence) => isUnsettled(each) || open.attribute(each, forPresence) },
      findRelated && { type: operation.type, findRelated },
    );
  }

  isPermitted(right: Right): Formula {
    const granted = this.#question.assumesGranted ? ALWAYS : this.#isGranted(right, "operation");
    if (granted === NEVER) return NEVER;
    const allows = (member: Member): Formula => this.memberAllows(member, right);
    return every([granted, ...this.#subject.restrictions.map((set) => some(set.map(allows)))]);
  }

  isNotForbidden(right: Right): Formula {
    const { forbids, unsettledGroupForbids: doubtfulForbids } = this.#subject;
    if (!doubtfulForbids) return this.#escapes(this.#alike(forbids, right), true);
    if (!this.#hasOpenGroups) return this.#escapes(this.#alike([...forbids, doubtfulForbids], right), true);
    const byGroup = this.#byGroups(doubtfulForbids, right).map(([isMember, alike]) =>
      some([complement(isMember), this.#escapes(alike, true)]),
    );
    return every([this.#escapes(this.#alike(forbids, right), true), ...byGroup]);
  }

  #rules(set: RuleSet, right: Right): Rule[] {
    const { at, counts, now } = this.#question;
    return (at ? set.matching(right, at) : set.rules).filter(
      (rule) =>
        rule.effect.rights.has(right) &&
        (rule.expiresAt === undefined || now < rule.expiresAt) &&
        (counts?.(rule, right, set.selector) ?? true),
    );
  }

  #alike(sets: readonly RuleSet[], right: Right): Alike[] {
    const byExcept = new Map<Exceptions | undefined, Map<string, Alike>>();
    const { anyCaller } = this.#question;
    for (const set of sets) {
      const findAlike = ({ rights, except }: Rule["effect"]): Alike => {
        const when = rights.get(right) as Condition | true;
        const text = when === true ? "" : when.text;
        const isSelected = anyCaller?.isSelected(set.selector) ?? ALWAYS;
        const byText = upsert(byExcept, except, () => new Map<string, Alike>());
        const key = anyCaller ? JSON.stringify([set.selector, text]) : text;
        return upsert(byText, key, (): Alike => ({ when, except, places: [], isSelected }));
      };
      // Thousands of rules in a row may have one effect.
      let last: { effect: Rule["effect"]; alike: Alike } | undefined;
      for (const rule of this.#rules(set, right)) {
        if (last?.effect !== rule.effect) last = { effect: rule.effect, alike: findAlike(rule.effect) };
        last.alike.places.push(rule);
      }
    }
    return [...byExcept.values()].flatMap((byText) => [...byText.values()]);
  }

  /** The policy's rules for groups, each with whether the subject turns out to be in one of them. */
  #byGroups(set: RuleSet, right: Right): [isMember: Formula, rule: Alike[]][] {
    return this.#rules(set, right).map((rule) => {
      const { rights, except } = rule.effect;
      const groups = this.#question.unsettled?.policy.ruleGroups.get(rule) as readonly string[];
      const when = rights.get(right) as Condition | true;
      return [this.#isInAny(groups), [{ when, except, places: [rule], isSelected: ALWAYS }]];
    });
  }

  #isInAny(groups: readonly string[]): Formula {
    const isIn = (group: string): Formula =>
      this.#evaluator.residual({ op: "in", type: "boolean", args: [literal("string", group), GROUPS] });
    return some(groups.map((group) => hasOutcome(isIn(group), true)));
  }

  /** Whether a condition is true, or whether it is false. */
  #hasOutcome(when: Condition | true, outcome: boolean, purpose: Purpose): Formula {
    if (when === true) return outcome ? ALWAYS : NEVER;
    const { exact, operation, anyCaller } = this.#question;
    if (anyCaller) return anyCaller.hasOutcome(when, outcome, purpose);
    const residual = exact ? this.#evaluator.residual(when.tree) : this.#evaluator.residualOrOpaque(when);
    if (!when.isRelational) return hasOutcome(residual, outcome);
    return lower(residual, outcome, operation.type, (right, isSure, row) => this.#ask(right, isSure, purpose, row));
  }

  /** `can` or `holds`, as the name of its definition: whether it is true, or whether it is true or unknown (R4). */
  #ask(right: Right, isSure: boolean, purpose: Purpose, row: "open" | object | undefined): Formula {
    const [subject, definitions, isMember] = [this.#subject, this.#definitions, this.#isMember];
    const question = row === undefined ? this.#question : this.#question.about(right.type, row);
    if (question === undefined) return UNPLACED;
    // One definition serves every purpose where the purpose makes no difference.
    const matters = subject.carried !== undefined || question.unsettled !== undefined;
    const asked = matters && !isMember ? purpose : "operation";
    const label = `${right.type.name}.${right.name}${isSure ? "" : ", or unknown"}`;
    return definitions.refer(label, [subject, question, right, isMember, asked], right.type, () => {
      const builder = new Builder(subject, question, definitions, isMember);
      return isSure ? builder.surelyHas(right, asked) : builder.mayHave(right, asked);
    });
  }

  surelyHas(right: Right, purpose: Purpose): Formula {
    const granted = this.#isGranted(right, purpose);
    if (granted === NEVER || right.kind === "role") return granted;
    return every([granted, this.#isMember ? this.#isMemberUnforbidden(right) : this.isNotForbidden(right)]);
  }

  mayHave(right: Right, purpose: Purpose): Formula {
    const areGroupsSettled = this.#subject.principal.attributes.groups?.settled !== false;
    if (!areGroupsSettled && !this.#hasOpenGroups) return ALWAYS;
    const granted = this.#isGranted(right, purpose, false);
    const forbids = granted === NEVER || right.kind === "role" ? [] : this.#alike(this.#subject.forbids, right);
    return some([every([granted, this.#escapes(forbids, false, false)]), areGroupsSettled ? NEVER : OTHER_GROUPS]);
  }

  /** Without `isSure`, here and below, what is unknown counts in the subject's favour. */
  #gives(rules: readonly Alike[], purpose: Purpose, isSure = true): Formula {
    const until = isSure ? this.#question.until : undefined;
    const gives = ({ when, places: all, isSelected }: Alike): Formula => {
      const places = until === undefined ? all : all.filter(({ expiresAt = until }) => expiresAt >= until);
      const outcome = this.#hasOutcome(when, isSure, purpose);
      const counts = isSure ? outcome : complement(outcome);
      return counts === NEVER ? NEVER : every([isSelected, this.#question.isIn(places), counts]);
    };
    return some(rules.map(gives));
  }

  #isGivenToOtherGroups(right: Right, purpose: Purpose): Formula {
    const { unsettled } = this.#question;
    if (!unsettled || !this.#hasOpenGroups) return NEVER;
    if (unsettled.byOtherGroups) return unsettled.byOtherGroups(right, purpose);
    const rules = this.#byGroups(unsettled.policy.groupHoldings, right);
    return some(rules.map(([isMember, alike]) => every([isMember, this.#gives(alike, purpose)])));
  }

  #isGranted(right: Right, purpose: Purpose, isSure = true): Formula {
    const { holdings, carried } = this.#subject;
    const direct = this.#gives(this.#alike(holdings, right), purpose, isSure);
    if (direct === ALWAYS) return ALWAYS;
    // Outside the operation itself, what only a carried rule gives is unknown.
    const withCarried = !isSure || (purpose === "operation" && !this.#question.withoutCarried);
    const others = [...right.roleGrants, ...((withCarried && carried?.(right)) || [])].map(({ role, rules }) => {
      const isUnknown = role !== undefined && role.stratum > right.stratum;
      const held =
        role === undefined ? ALWAYS : isUnknown ? (isSure ? NEVER : ALWAYS) : this.#isGranted(role, purpose, isSure);
      return held === NEVER ? NEVER : every([held, this.#gives(this.#alike([rules], right), purpose, isSure)]);
    });
    return some([direct, ...others, isSure ? this.#isGivenToOtherGroups(right, purpose) : NEVER]);
  }

  #isExcepted(except: Exceptions, isSure: boolean): Formula {
    const { anyCaller } = this.#question;
    if (!anyCaller && isNamedIn(except.selectors, this.#subject)) return ALWAYS;
    const named = anyCaller ? [...except.selectors].filter((each) => roleNamed(each) === undefined) : [];
    const roles = except.roles.flatMap((name) => this.#question.operation.type.roles.get(name) ?? []);
    const byGroup = this.#hasOpenGroups ? this.#isInAny([...except.selectors].filter(isGroup)) : NEVER;
    const byName = named.map((selector) => anyCaller?.isSelected(selector) ?? NEVER);
    return some([...roles.map((role) => this.#isGranted(role, "exception", isSure)), byGroup, ...byName]);
  }

  /** True where none of these forbids applies. `unknown` is what an unknown `when` counts as. */
  #escapes(forbids: readonly Alike[], unknown: boolean, isSure = true): Formula {
    const escapes = ({ when, except, places, isSelected }: Alike): Formula => {
      const outcome = this.#hasOutcome(when, !unknown, "exception");
      return some([
        complement(isSelected),
        complement(this.#question.isIn(places)),
        unknown ? outcome : complement(outcome),
        except ? this.#isExcepted(except, isSure) : NEVER,
      ]);
    };
    return every(forbids.map(escapes));
  }

  #isMemberUnforbidden(right: Right): Formula {
    return every(
      this.#subject.forbids.map((set) => this.#escapes(this.#alike([set], right), singlesOut(set.selector))),
    );
  }

  #allowanceAllows(allowance: Allowance, right: Right): Formula {
    const { type } = this.#question.operation;
    if (allowance.type !== undefined && allowance.type !== type.name) return NEVER;
    const place = this.#question.isIn([allowance]);
    if (allowance.permissions) {
      return right.kind === "permission" && allowance.permissions.includes(right.name) ? place : NEVER;
    }
    const brings = type.roles.get(allowance.role as string)?.brings;
    if (brings === undefined) return NEVER;
    if (brings.has(right)) return place;
    const sets = right.roleGrants.flatMap(({ role, rules }) => (brings.has(role) ? [rules] : []));
    return every([place, this.#gives(this.#alike(sets, right), "member")]);
  }

  memberAllows(member: Member, right: Right): Formula {
    if ("allowance" in member) return this.#allowanceAllows(member.allowance, right);
    const own = new Builder(member.subject, this.#question, this.#definitions, true);
    return every([own.#isGranted(right, "member"), own.#isMemberUnforbidden(right)]);
  }
}

/** Of a known row, all that is kept of a right that is not settled is the open inputs that it turns on. */
const summarize = (key: string, where: Formula): Formula => ({
  op: "opaque",
  type: "boolean",
  key,
  args: freeVariables(where)
    .sort()
    .map((name) => ({ op: "free", type: "boolean", name })),
});

/** It says nothing of an object whose scope cannot be read, for which `allows` throws. */
export function formulaHalves(
  party: Party,
  question: Question,
  definitions = new Definitions(question.findRelated && summarize),
): Halves {
  const { operation, now } = question;
  const subjects = listSubjects(party);
  const builders = new Map(subjects.map((subject) => [subject, new Builder(subject, question, definitions)]));
  const permits = (each: Party, right: Right): Formula => {
    if (each.kind === "subject") return (builders.get(each) as Builder).isPermitted(right);
    return (each.kind === "anyOf" ? some : every)(each.parties.map((inner) => permits(inner, right)));
  };
  const hasExpired = subjects.some(({ expiresAt }) => expiresAt !== undefined && !(now < expiresAt));
  return {
    permitted: hasExpired ? NEVER : definitions.solve(every(operation.requires.map((right) => permits(party, right)))),
    // Most denials need only the first half.
    get unforbidden() {
      const all = [...builders.values()];
      return definitions.solve(
        every(operation.requires.flatMap((right) => all.map((each) => each.isNotForbidden(right)))),
      );
    },
  };
}

/** True of exactly those values of the open inputs with which `allows` is true. */
export function formula(party: Party, question: Question, definitions?: Definitions): Formula {
  const halves = formulaHalves(party, question, definitions);
  return halves.permitted === NEVER ? NEVER : every([halves.permitted, halves.unforbidden]);
}

/** The open inputs that a formula turns on, as conditions name them. */
export function freeVariables(node: Formula): string[] {
  if (node.op === "free") return [node.name];
  if (node.op === "attribute") return [`object.${node.declared === "id" ? "id" : node.name}`];
  if (node.op === "oneOf") return node.keys.map(({ name }) => `object.${name}`);
  return "args" in node ? [...new Set(node.args.flatMap(freeVariables))] : [];
}
