// An object with no id may be one that the route creates, or a row whose id went astray. Where a forbid names objects
// by their ids, a guard has to tell which.
import {
  type CompiledPolicy,
  holdsFields,
  isDraft,
  lacksNeededId,
  missingId,
  type Operation,
  plainSpelling,
  readId,
  readProperty,
  SpeaksforError,
  snapshotObject,
} from "@speaksfor/core";
import type { CallerDetails } from "@speaksfor/monitor/runtime";
import type { Guard, IdHints } from "./types.ts";

/** What could be the object's id: a property with such a name, in it or in the body, or one of the request's names. */
function listPossibleIds({ type }: Operation, object: object, { names, body }: IdHints): string[] {
  const others = [...names];
  for (const scope of type.readScope(object)) {
    if (others.includes(scope)) others.splice(others.indexOf(scope), 1);
  }
  const idLike = new RegExp(`^(${type.name})?_?(id|uuid|key|slug)$`, "i");
  const entries = [object, body].flatMap((each) => (holdsFields(each) ? Object.entries(each) : []));
  const ids = [...others, ...entries.flatMap(([key, value]) => (idLike.test(key) ? (readId(value) ?? []) : []))];
  return [...ids, ...ids.map(plainSpelling)];
}

/** A client can put any id on an object that it creates, even a stored one's, so only an id in the path counts. */
export function isCreation(
  compiled: CompiledPolicy,
  guard: Guard,
  object: object,
  request: { idHints(): IdHints },
): boolean {
  const type = compiled.types.get(guard.type);
  if (!type || (type.relations.size === 0 && type.foreignKeys.length === 0)) return false;
  const { creates, names } = request.idHints();
  return creates && !names.includes(readId(readProperty(object, type.idProperty)) as string);
}

/**
 * Gives a copy that is marked as new, for an object that the request creates. A request that may create one is taken to,
 * unless it names a forbidden id, or a strict policy finds more than declared attributes in the object.
 */
export function markIfNew(
  details: CallerDetails,
  guard: Guard,
  object: object,
  request: { idHints(): IdHints },
): object | undefined {
  const operation = details.operation(guard.question);
  if (!lacksNeededId(operation, object)) return undefined;
  const { type, requires } = operation;
  const hints = request.idHints();
  const ids = listPossibleIds(operation, object, hints);
  const namesForbidden = requires.some(({ forbiddenIds }) => ids.some((id) => forbiddenIds.has(id)));
  if (!namesForbidden && hints.creates && (!type.strict || isDraft(type, object))) {
    return { ...snapshotObject(type, object), [type.idProperty]: null };
  }
  if (guard.isBare) {
    const cure = `give the guard an "id", or an "object" with ${type.idProperty}: null if the route is about none`;
    const message = `${guard.label}: a forbid names a "${type.name}" by its id, and the route has no ":id"; ${cure}`;
    throw new SpeaksforError("invalid_object", message);
  }
  if (namesForbidden) throw missingId(type);
  return undefined;
}
