// What the monitor checks of an object beside the decision, which the solver does not see: that its id and scope can be
// read (D1, D2), where a change may move it, and what its keys may point at (R9). It mirrors core's decision/change.ts
// and decision/related/keys.ts.
import { isDraft, type ObjectType, type Relation, type Right } from "@speaksfor/core";
import { citePath } from "./cite.ts";
import type { Pair } from "./encode/pair.ts";
import type { Path } from "./keys.ts";
import { isSame } from "./same.ts";
import type { Change } from "./types.ts";
import { code, plain } from "./words.ts";

type ForeignKey = ObjectType["foreignKeys"][number];
type Types = ReadonlyMap<string, ObjectType>;

/** A way in which the second of two types may let more pass than the first. */
type Gap = [effect: "wider" | "undecided", message: string, path: Path];

const pathOf = ({ from, name }: Relation): Path => ["types", from.name, "relations", name];

/** The entries that are not literals: the property or the path of each, with its declared type. */
function listScope({ policy, idProperty, scopePaths }: ObjectType): Map<string, unknown> {
  const entries = (policy.scope ?? []).filter((entry) => typeof entry === "string");
  return new Map(
    entries.map((entry) => {
      const path = scopePaths.get(entry);
      const property = entry === "id" ? idProperty : entry;
      const holder = path?.relations.at(-1)?.to.policy ?? policy;
      return [property, holder.attributes?.[path?.attribute ?? property]];
    }),
  );
}

/** The properties whose change is a move, after which the operation must still be allowed. */
const listMovers = (type: ObjectType): string[] => [
  ...listScope(type).keys(),
  ...type.foreignKeys.map(({ property }) => property),
];

function compareMoves(old: ObjectType, next: ObjectType): Gap[] {
  const [before, after] = [listScope(old), listScope(next)];
  const [name, at] = [plain(old.name), ["types", old.name]];
  if (old.idProperty !== next.idProperty)
    return [["undecided", `The id of ${name} is another property, which is not compared`, [...at, "id"]]];
  const dropped = [...before.keys()].find((property) => !after.has(property));
  if (dropped !== undefined) {
    const message = `The scope of ${name} has lost ${code(dropped)}, so a change to it is no longer checked as a move`;
    return [["wider", message, [...at, "scope"]]];
  }
  // A scope ends at its first null, so the order says which changes are moves.
  if (!isSame([...before], [...after].slice(0, before.size)))
    return [["undecided", `The scope of ${name} is read in another way, which is not compared`, [...at, "scope"]]];
  const movers = listMovers(old);
  const isRead = (property: string): boolean =>
    property === old.idProperty || Object.hasOwn(old.policy.attributes ?? {}, property);
  const added = listMovers(next).find((property) => !movers.includes(property) && isRead(property));
  if (added === undefined || movers.length === 0) return [];
  return [["undecided", `A move of ${name} is now judged with its new ${code(added)}, which is not compared`, at]];
}

function compareRelation(old: Relation, next: Relation | undefined): Gap[] {
  const name = `relation ${plain(old.fullName)}`;
  if (!next) return [["wider", `The ${name} is gone, so it is no longer checked in changes or redacted`, pathOf(old)]];
  if (old.key !== undefined && next.key === undefined)
    return [["wider", `A change to the key of the ${name} is no longer checked`, pathOf(old)]];
  const isAlike = old.to.name === next.to.name && old.isMany === next.isMany && (old.key ?? next.key) === next.key;
  return isAlike ? [] : [["undecided", `The ${name} leads to other rows, which is not compared`, pathOf(old)]];
}

const listAttach = ({ relations }: ForeignKey): string[] => relations.flatMap(({ attach }) => attach?.name ?? []);

/** Without `attach`, it takes one right of each list on the row that the key will name. With no list, nobody may. */
function listChoices({ relations }: ForeignKey, requires: readonly Right[]): string[][] {
  const inherited = relations.flatMap(({ isMany, inherits }) => (isMany ? [] : [...inherits]));
  const gives = (own: Right, right: Right): boolean =>
    own.brings.has(right) || right.roleGrants.some(({ role }) => own.brings.has(role));
  return requires
    .map((right) => inherited.flatMap(([own, other]) => (gives(own, right) ? other.name : [])))
    .filter((names) => names.length > 0);
}

const isWithin = (some: readonly string[], others: readonly string[]): boolean =>
  some.every((each) => others.includes(each));

function demandsAsMuch(old: ObjectType, key: ForeignKey, next: ObjectType, nextKey: ForeignKey): boolean {
  const [attach, nextAttach] = [listAttach(key), listAttach(nextKey)];
  if (attach.length + nextAttach.length > 0) return attach.length > 0 && isWithin(attach, nextAttach);
  // An operation or a role that is new is the solver's to report.
  const guarded = [
    ...[...old.operations].map(([name, { requires }]) => [requires, next.operations.get(name)?.requires]),
    ...[...old.roles].map(([name, role]) => [[role], [next.roles.get(name) ?? []].flat()]),
  ];
  return guarded.every(([requires = [], nextRequires = []]) => {
    const [before, after] = [listChoices(key, requires), listChoices(nextKey, nextRequires)];
    if (after.length === 0) return true;
    return before.length > 0 && before.every((names) => after.some((each) => isWithin(each, names)));
  });
}

function compareKey(old: ObjectType, key: ForeignKey, next: ObjectType, types: Types): Gap[] {
  const [first] = key.relations as [Relation];
  const name = plain(`${old.name}.${key.property}`);
  const nextKey = next.foreignKeys.find(
    (each) => each.property === key.property && each.target.name === key.target.name,
  );
  if (nextKey) {
    const isKept = demandsAsMuch(old, key, next, nextKey);
    return isKept ? [] : [["undecided", `Who may change the key ${name} is not compared`, pathOf(first)]];
  }
  // A relation of a type that remains is reported by itself.
  return types.has(first.from.name)
    ? []
    : [["wider", `A change to the key ${name} is no longer checked`, pathOf(first)]];
}

function compareChanges(old: ObjectType, next: ObjectType, types: Types): Gap[] {
  return [
    ...compareMoves(old, next),
    ...[...old.relations.values()].flatMap((each) => compareRelation(each, next.relations.get(each.name))),
    ...old.foreignKeys.flatMap((key) => compareKey(old, key, next, types)),
  ];
}

/** A row that comes without its id is an error where a forbid names one, so that it cannot slip past (D2). */
function compareIdChecks(old: ObjectType, next: ObjectType): Gap[] {
  const needsId = (type: ObjectType, name: string): boolean | undefined =>
    type.operations.get(name)?.requires.some(({ forbiddenIds }) => forbiddenIds.size > 0);
  const kept = [...old.operations.keys()].filter((name) => needsId(old, name)).map((name) => needsId(next, name));
  const message = `An object of ${plain(old.name)} that comes without its id is no longer an error`;
  if (kept.includes(false)) return [["wider", `${message}, since no forbid names one`, ["types", old.name]]];
  if (!kept.includes(true) || next.strict) return [];
  const names = [...Object.keys(next.policy.attributes ?? {}), ...next.relations.keys()];
  const fullestDraft = [...names, ...next.foreignKeys.map(({ property }) => property)].map((name) => [name, null]);
  if (!old.strict && isDraft(old, Object.fromEntries(fullestDraft))) return [];
  return [["wider", `${message}, if it is a draft`, old.strict ? ["strict"] : ["types", old.name]]];
}

export function compareObjectChecks({ policies, compiled }: Pick<Pair, "policies" | "compiled">): Change[] {
  return [...compiled.old.types.values()].flatMap((old): Change[] => {
    const next = compiled.new.types.get(old.name);
    if (!next) return [];
    const gaps = [...compareChanges(old, next, compiled.new.types), ...compareIdChecks(old, next)];
    if (gaps.length > 0)
      return gaps.map(([effect, message, path]) => ({ effect, message, rules: citePath(policies, path) }));
    const message = `Some changes to an object of ${plain(old.name)} may now be refused`;
    return compareChanges(next, old, compiled.old.types)
      .slice(0, 1)
      .map(([, , path]) => ({ effect: "narrower", message, rules: citePath(policies, path) }));
  });
}
