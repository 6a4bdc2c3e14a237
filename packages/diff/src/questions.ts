// What can be asked of a policy, and when one policy allows it and the other does not.
import { type ObjectType, parsePath, type Right, touches } from "@speaksfor/core";
import type { Decisions } from "./encode/decisions.ts";
import type { Distinction } from "./encode/outside-rules.ts";
import { opposite, type Pair, SIDES, type Side } from "./encode/pair.ts";
import { rootRow } from "./encode/rows.ts";
import { all, and, any, FALSE, nameOf, not, or, type Term, TRUE } from "./smt/terms.ts";

export interface Question {
  type: string;
  /** An operation, a role's guard, or reading or writing a field. */
  kind: "operation" | "role" | "read" | "write";
  name: string;
  /** Undefined under a policy that does not have it. */
  requires: Record<Side, readonly Right[] | undefined>;
}

/** One member of a restriction that allows a right under one policy alone (D6). */
export interface Restriction {
  term: Term;
  /** A principal or a group; a role; the rights themselves in a place; or the rights themselves. */
  by: "member" | { role: string } | Distinction | "rights";
  right?: Right;
}

export interface Difference {
  question: Question;
  goal: Term;
  restrictions: Restriction[];
  /** What each policy allows, with the first that of the policy which allows the request. */
  sides: [Term[], Term[]];
}

type Types = Record<Side, ObjectType | undefined>;

const bySide = <Value>(find: (side: Side) => Value): Record<Side, Value> => ({ old: find("old"), new: find("new") });

/** One place in an object for each set of fields that can touch it: each name, and something else within each part of it. */
function listFieldQuestions(type: string, types: Types): Question[] {
  if (!types.old || !types.new) return [];
  const paths = [...types.old.fields, ...types.new.fields].map(({ path }) => path);
  const places = paths.flatMap((path) =>
    path.flatMap((_, at) => [path.slice(0, at + 1), [...path.slice(0, at + 1), "*"]]),
  );
  const names = [...new Set(places.map((place) => place.join(".")))].sort((a, b) => a.length - b.length);
  const seen = new Set<string>();
  return names.flatMap((name) =>
    (["read", "write"] as const).flatMap((kind): Question[] => {
      const requires = bySide((side) => {
        const own = types[side] as ObjectType;
        return [
          ...new Set(own.fields.flatMap((field) => (touches(own, kind, field, parsePath(name)) && field[kind]) || [])),
        ];
      });
      const [before, after] = SIDES.map((side) => nameOf(requires[side].map((right) => right.name).sort()));
      const key = nameOf(kind, name.replace(/(\.\*)+$/, ""), before, after);
      // Where the permissions are the same, their own comparison says all.
      return before === after || seen.size === seen.add(key).size ? [] : [{ type, kind, name, requires }];
    }),
  );
}

export function listQuestions({ compiled }: Pair): Question[] {
  const listNames = (list: (side: Side) => Iterable<string> | undefined): string[] => [
    ...new Set([...(list("new") ?? []), ...(list("old") ?? [])]),
  ];
  return listNames((side) => compiled[side].types.keys()).flatMap((type) => {
    const types = bySide((side) => compiled[side].types.get(type));
    const operations = listNames((side) => types[side]?.operations.keys()).map(
      (name): Question => ({
        type,
        kind: "operation",
        name,
        requires: bySide((side) => types[side]?.operations.get(name)?.requires),
      }),
    );
    const roles = listNames((side) => types[side]?.roles.keys()).map(
      (name): Question => ({
        type,
        kind: "role",
        name,
        requires: bySide((side) => compiled[side].roles.get(`${type}.${name}`)?.requires),
      }),
    );
    return [...operations, ...listFieldQuestions(type, types), ...roles];
  });
}

/**
 * A caller whom both policies allow can still be restricted under one. Then some set fails there for some right, and
 * any member that lets it pass under the other makes a set that shows the difference by itself.
 */
export function encodeDifference(decisions: Decisions, question: Question, side: Side): Difference {
  const { caller, member, outside, pair } = decisions;
  const other = opposite(side);
  const row = rootRow(question.type);
  const sides: Difference["sides"] = [[], []];
  const allows = (each: Side): Term => {
    const rights = question.requires[each]?.map((right) =>
      decisions.encode(caller, { right, asks: "allowed" }, row, each),
    );
    const allowed = rights ? all([caller.isAccepted(each), ...rights]) : FALSE;
    sides[each === side ? 0 : 1].push(allowed);
    return allowed;
  };
  const [allowed, isAllowedThere] = [allows(side), allows(other)];
  const restrictions: Restriction[] = [];
  const restrict = (name: unknown, holds: Term, by: Restriction["by"], right?: Right): void => {
    if (holds === FALSE) return;
    const label = nameOf("restricted", side, question.type, question.kind, question.name, right?.name, name);
    const flag = pair.terms.flag(label, 55);
    restrictions.push({ term: and(flag, holds), by, right });
  };
  for (const there of (allowed !== FALSE && question.requires[other]) || []) {
    const right = question.requires[side]?.find(({ name }) => name === there.name);
    if (!right) {
      restrict("rights", TRUE, "rights");
      continue;
    }
    const differs = (
      principal: typeof caller | typeof member,
      asks: "allowed" | { restrictedToRole: string },
    ): Term => {
      const [here, elsewhere] = [
        decisions.encode(principal, { right, asks }, row, side),
        decisions.encode(principal, { right: there, asks }, row, other),
      ];
      sides[0].push(here);
      sides[1].push(elsewhere);
      return and(here, not(elsewhere));
    };
    restrict("member", differs(member, "allowed"), "member", right);
    for (const role of right.type.roles.keys())
      restrict(["role", role], differs(caller, { restrictedToRole: role }), { role }, right);
    for (const place of outside.byPlace(row, side)) restrict(place.term.name, place.term, place, right);
  }
  const isRestricted = and(caller.hasToken, outside.isUsed, any(restrictions.map(({ term }) => term)));
  const goal = or(and(allowed, not(isAllowedThere)), and(allowed, isRestricted));
  return { question, goal, restrictions, sides };
}
