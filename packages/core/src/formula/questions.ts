// The questions that are put to `formula`. Each leaves something else open.

import type { Located, ObjectType, Operation, Right, Rule } from "../compile/model.ts";
import type { CompiledPolicy } from "../compile/policy.ts";
import { isPrefix } from "../compile/rule-set.ts";
import { listAskings } from "../condition/askings.ts";
import type { Condition } from "../condition/compile.ts";
import type { Attribute } from "../condition/tree.ts";
import type { Frame } from "../condition/types.ts";
import type { Party, Subject } from "../decision/subject.ts";
import { readProperty } from "../input/properties.ts";
import { upsert } from "../maps.ts";
import type { TypePolicy } from "../policy/types.ts";
import { Definitions } from "./definitions.ts";
import { formula, formulaHalves, freeVariables, OTHER_GROUPS, type Question } from "./formula.ts";
import { lower } from "./lower.ts";
import { hasOutcome } from "./outcome.ts";
import { isInAny, isRowInAny, type Region } from "./places.ts";
import type { RelatedRows } from "./related-rows.ts";
import { PartialEvaluator } from "./residual.ts";
import { ALWAYS, complement, every, NEVER, toFilter } from "./simplify.ts";
import type { Filter, Formula } from "./types.ts";

type Asked = Pick<Operation, "type" | "requires">;

const isOfObject = ({ root }: Attribute): boolean => root === "object";

/** What a question has alike for every row that it comes to. */
type Common = Omit<Question, "operation" | "object" | "isIn" | "about">;

function aboutEveryObject(operation: Asked, common: Common): Question {
  const byType = new Map<ObjectType, Question>();
  const about = (type: ObjectType): Question =>
    upsert(byType, type, () => ({
      ...common,
      operation: type === operation.type ? operation : { type, requires: [] },
      object: {},
      isIn: (places) => isRowInAny(type, places),
      about,
    }));
  return about(operation.type);
}

const followsRelations = (node: Formula): boolean =>
  node.op === "related" || node.op === "right" || ("args" in node && node.args.some(followsRelations));

/** The key of the name of a filter's type. It is not enumerable, so a filter's data and its JSON stay as they are. */
export const FILTER_TYPE: unique symbol = Symbol.for("speaksfor.filterType");

/** The rows of which `allows` is true. */
export function filterFor(party: Party, operation: Asked, request: object | undefined, now: number): Filter {
  const { type } = operation;
  const question = aboutEveryObject(operation, { request, now, open: { attribute: isOfObject }, exact: true });
  const definitions = new Definitions();
  const where = formula(party, question, definitions);
  const filter: Filter =
    type.isRelational && followsRelations(where)
      ? { kind: "condition", type: type.name, ...definitions.export(where, type) }
      : toFilter(where);
  return Object.defineProperty(filter, FILTER_TYPE, { value: type.name });
}

/** Whether an operation is allowed whatever the object, and whatever the request's values that are not given. */
export function outlookFor(
  party: Party,
  operation: Asked,
  request: object | undefined,
  now: number,
): "always" | "maybe" | "never" {
  const attribute = (each: Attribute): boolean =>
    isOfObject(each) || (each.root === "request" && readProperty(request, each.name) === undefined);
  const result = formula(party, aboutEveryObject(operation, { request, now, open: { attribute } }));
  return result === ALWAYS ? "always" : result === NEVER ? "never" : "maybe";
}

/** One operation on one object at one moment, with where that object is. */
interface Occasion extends Located {
  readonly operation: Asked;
  readonly object: object;
  readonly request: object | undefined;
  readonly now: number;
  /** For a type with relations. */
  readonly rows?: RelatedRows | undefined;
}

function aboutOneObject(occasion: Occasion, common: Pick<Question, "open" | "unsettled">): Question {
  const { request, now, rows } = occasion;
  const questions = new Map<ObjectType, Map<object, Question | undefined>>();
  const create = (operation: Asked, object: object, at: Located): Question => {
    const holds = ({ scope = [], object: id }: Region): boolean =>
      isPrefix(scope, at.scope) && (id === undefined || id === at.id());
    const isIn = (places: readonly Region[]): Formula => (places.some(holds) ? ALWAYS : NEVER);
    // What was not given of the object is open, but a related row is as it is stored.
    const attribute: Question["open"]["attribute"] = (each, forPresence) =>
      (object === occasion.object || each.root !== "object") && common.open.attribute(each, forPresence);
    const open = { ...common.open, attribute };
    return { ...common, open, operation, object, request, now, at, isIn, about, findRelated: rows?.findRelated };
  };
  const about: Question["about"] = (type, row) =>
    upsert(
      upsert(questions, type, () => new Map()),
      row,
      () => {
        const at = rows?.locate(type, row as object);
        return at && create({ type, requires: [] }, row as object, at);
      },
    );
  return create(occasion.operation, occasion.object, occasion);
}

/** The caller's attributes go by their bare names, such as `groups`; other inputs as conditions name them. */
const inputNames = (node: Formula): string[] => freeVariables(node).map((name) => name.replace(/^principal\./, ""));

/** The unsettled attributes that could turn a denial, given that only those in `awaited` can still be settled. */
export function missingAttributes(
  policy: CompiledPolicy,
  subject: Subject,
  occasion: Occasion,
  awaited: ReadonlySet<string>,
): string[] {
  const unsettled = { policy, isOpen: (name: string) => awaited.has(name) };
  return inputNames(formula(subject, aboutOneObject(occasion, { open: { attribute: () => false }, unsettled })));
}

/** True, false, or the inputs that the answer turns on. */
type Prospect = boolean | string[];

const toProspect = (node: Formula): Prospect => {
  const names = inputNames(node);
  return names.length > 0 ? names : node === ALWAYS;
};

const NAME_PARTS = ["id", "subject", "namespace"];

/**
 * For `who`: whether a principal is granted the operation, and whether it is then allowed, with its unsettled
 * attributes and the values that were not given left open. With `anyPrincipal`, it is any principal that the object does not name.
 */
export function prospectsFor(
  policy: CompiledPolicy,
  subject: Subject,
  occasion: Occasion,
  { anyPrincipal, grantedByGroups }: { anyPrincipal: boolean; grantedByGroups?: boolean },
): { granted: Prospect; allowed: Prospect } {
  const attribute = ({ root, name, strict, declared }: Attribute, forPresence: boolean): boolean => {
    if (root === "principal") return anyPrincipal && NAME_PARTS.includes(name);
    // Outside a strict policy, `has()` of what was not given has an answer.
    return declared !== "id" && (strict || !forPresence) && readProperty(occasion[root], name) === undefined;
  };
  // A grant to a group that a token might add is a gap in the list, and not a prospect of everyone in it.
  const byOtherGroups = (_right: Right, purpose: string): Formula => (purpose === "exception" ? OTHER_GROUPS : NEVER);
  const unsettled = { policy, isOpen: () => true, byOtherGroups };
  const halves = formulaHalves(subject, aboutOneObject(occasion, { open: { attribute, anyPrincipal }, unsettled }));
  const granted = grantedByGroups ? OTHER_GROUPS : halves.permitted;
  const allowed = granted === NEVER ? NEVER : every([granted, halves.unforbidden]);
  return { granted: toProspect(halves.permitted), allowed: toProspect(allowed) };
}

/** Whether a condition holds of a principal of whom nothing is known, but that the object does not name it. */
export function holdsForAnyPrincipal(when: Condition, { operation, object, request, now, rows }: Occasion): Prospect {
  const principal = { id: undefined, subject: undefined, namespace: undefined, attributes: {} };
  const frame: Frame = { principal, object, request, now: () => now };
  const open = { attribute: ({ root }: Attribute) => root === "principal", anyPrincipal: true };
  const { type } = operation;
  const residual = new PartialEvaluator(frame, open, rows && { type, findRelated: rows.findRelated }).residualOrOpaque(
    when,
  );
  // Whoever has a right that it asks about is found from that right's own rules.
  if (when.isRelational && inputNames(residual).length === 0)
    return lower(residual, true, type, () => NEVER) === ALWAYS;
  return residual.op === "literal" ? hasOutcome(residual, true) === ALWAYS : inputNames(residual);
}

/** A right throughout a place, up to a time. */
export interface Demand extends Region {
  readonly scope: readonly string[];
  readonly right: Right;
  readonly until: number;
  /** The subject is known to be granted it wherever that matters, so only restrictions and forbids are left to judge. */
  readonly assumesGranted?: boolean;
}

/** A type with every scope. What is handed out outlives this policy, and a later one may deepen a type's scope. */
const ANY_DEPTH: TypePolicy = { permissions: [], attributes: { "(scope)": "string[]" }, scope: ["(scope)"] };

/** A forbid that binds everybody alike binds the recipient too, who so gets no more than the giver has. */
function bindsEverybodyAlike({ effect }: Rule, right: Right, selector: string): boolean {
  const when = effect.rights.get(right) as Condition | true;
  const readsPrincipal =
    when !== true &&
    (when.references.some(({ root }) => root === "principal") || listAskings(when.tree, "positive").length > 0);
  return effect.kind === "forbid" && selector === "anyone" && !effect.except && !readsPrincipal;
}

/**
 * For handing out rights: whether the party has a right on every object in a place, for any request and until the time.
 * It errs towards no. Carried rules do not count: they last for one request, and what is handed out would outlast them.
 */
export function holdsThroughout(party: Party, demand: Demand): boolean {
  const { right, until } = demand;
  const contains = (outer: Region, inner: Region): boolean =>
    isPrefix(outer.scope ?? [], inner.scope ?? []) && (outer.object === undefined || outer.object === inner.object);
  const meets = ({ scope = [], object }: Region): boolean =>
    (isPrefix(scope, demand.scope) || isPrefix(demand.scope, scope)) &&
    (object === undefined || demand.object === undefined || object === demand.object);
  const anywhere = aboutEveryObject(
    { type: right.type, requires: [right] },
    {
      request: undefined,
      // Expiry is judged against `until` instead.
      now: Number.NEGATIVE_INFINITY,
      open: { attribute: ({ root }) => root !== "principal", time: true },
      withoutCarried: true,
      until,
    },
  );
  const result = formula(party, {
    ...anywhere,
    isIn: (places) =>
      places.some((each) => contains(each, demand)) ? ALWAYS : isInAny(ANY_DEPTH, places.filter(meets)),
    counts: (rule, reached, selector) => reached !== right || !bindsEverybodyAlike(rule, reached, selector),
    assumesGranted: demand.assumesGranted,
  });
  return every([isInAny(ANY_DEPTH, [demand]), complement(result)]) === NEVER;
}
