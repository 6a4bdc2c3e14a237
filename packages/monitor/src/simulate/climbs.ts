// For a right that was not granted: the rows that it might have been inherited from, and how it fared on each.
import {
  holdsFields,
  type KnownRows,
  type ObjectType,
  type PermissionReport,
  type Right,
  readId,
  readProperty,
} from "@speaksfor/core";

/** From the object outward, along `one` relations. */
export type Climb = {
  relation: string;
  type: string;
  id: string | undefined;
  right: string;
  /** Undefined where the answer turns on rows that are not at hand. */
  report: PermissionReport | undefined;
}[];

type Judge = (right: Right, row: object) => PermissionReport | undefined;

/** Each step is a decision of its own. Past this many, rows count as not at hand. */
const MOST_STEPS = 50;

export function listClimbs(start: Right, object: object, known: KnownRows | undefined, judge: Judge): Climb[] {
  // A loaded copy of the object is another row with the same id.
  const identify = (type: ObjectType, row: object): unknown => {
    const id = readId(readProperty(row, type.idProperty));
    return id === undefined ? row : `${type.name} ${id}`;
  };
  const seen = new Set([identify(start.type, object)]);
  const climb = (right: Right, row: object): Climb[] =>
    [...right.type.relations.values()].flatMap(({ name, key, isMany, inherits, to }): Climb[] => {
      const from = inherits.get(right) ?? [...inherits].find(([own]) => own.brings.has(right))?.[1];
      if (isMany || from === undefined) return [];
      const nested = readProperty(row, name);
      const keyed = key === undefined ? undefined : readId(readProperty(row, key));
      const next = nested === undefined && keyed !== undefined ? known?.find(to, keyed) : nested;
      const step = { relation: name, type: to.name, id: keyed, right: from.name, report: undefined };
      if (!holdsFields(next)) return next === undefined && keyed !== undefined ? [[step]] : [];
      if (seen.has(identify(to, next))) return [];
      seen.add(identify(to, next));
      const report = seen.size > MOST_STEPS ? undefined : judge(from, next);
      const judged = { ...step, id: readId(readProperty(next, to.idProperty)), report };
      const further = report && !report.forbiddenBy && !report.grantedBy ? climb(from, next) : [];
      return further.length === 0 ? [[judged]] : further.map((rest) => [judged, ...rest]);
    });
  return climb(start, object);
}
