// Whether a caller may send an object with the keys that it has (R9).
import {
  holdsFields,
  isPromise,
  type KeyJudge,
  maySendKeys,
  NotLoadedError,
  type ObjectType,
  readId,
  readObjectId,
  readProperty,
  readSentKeys,
} from "@speaksfor/core";

/** An ORM links to the row that is nested, or that `connect` names, while only the key has been judged. */
function nestsAnotherRow(type: ObjectType, object: object): boolean {
  const parts = new Map([[object, type]]);
  for (const [part, { relations }] of parts) {
    for (const { name, key, isMany, to } of relations.values()) {
      const nested = readProperty(part, name);
      if (key === undefined) {
        for (const inner of [nested].flat()) if (holdsFields(inner)) parts.set(inner, to);
      } else if (isMany) {
        if (holdsFields(nested)) return true;
      } else if (nested !== undefined && nested !== null && typeof nested !== "function" && !isPromise(nested)) {
        const id = readId(nested) ?? readId(readProperty(nested, to.idProperty));
        if (id === undefined || id !== readId(readProperty(part, key))) return true;
      }
    }
  }
  return false;
}

/** `creates`: the request makes a new object, so an id on it does not show that it is already attached anywhere. */
export function maySendObject(judge: KeyJudge, type: ObjectType, object: object, creates: boolean): boolean {
  if (nestsAnotherRow(type, object) || !maySendKeys(judge, type, object)) return false;
  if (!creates && !judge.hasLoader(type)) return true;
  const unattachable = readSentKeys(type, object).filter(({ key: { target, relations }, id }) => {
    const requires = relations.flatMap(({ attach }) => attach ?? []);
    return requires.length > 0 && !judge.allows({ type: target, requires }, judge.known?.find(target, id) as object);
  });
  if (unattachable.length === 0) return true;
  const ownId = readObjectId(type, object);
  if (creates || ownId === undefined) return false;
  const stored = judge.known?.find(type, ownId);
  if (stored === undefined)
    throw new NotLoadedError([{ source: type, id: ownId, formatPath: () => `the stored ${type.name}` }]);
  const storedKeys = stored ? readSentKeys(type, stored) : [];
  return unattachable.every(({ key, id }) => storedKeys.some((each) => each.key === key && each.id === id));
}
