// Fields that take a permission to read or write, and changes that move an object.
import type { ObjectType, Right } from "../compile/model.ts";

/** The fields for which the type asks a permission that `allows` refuses. */
export function refusedFields(type: ObjectType, access: "read" | "write", allows: (right: Right) => boolean): string[] {
  const answers = new Map<string, boolean>();
  return Object.entries(type.policy.fields ?? {}).flatMap(([field, { [access]: permission }]) => {
    if (permission === undefined) return [];
    if (!answers.has(permission)) answers.set(permission, allows(type.permissions.get(permission) as Right));
    return answers.get(permission) ? [] : [field];
  });
}

/**
 * The object with only the changes to its scope applied; undefined when they leave it where it is.
 * Other changes are left out, so that a write cannot earn its own way into the new scope by naming a new owner.
 */
export function movedBy(type: ObjectType, object: object, changes: object): object | undefined {
  const given = changes as Record<string, unknown>;
  const entries = (type.policy.scope ?? []).filter((entry) => typeof entry === "string" && given[entry] !== undefined);
  if (entries.length === 0) return undefined;
  const moved: Record<string, unknown> = {};
  for (const name of ["id", ...Object.keys(type.policy.attributes ?? {})]) {
    moved[name] = (entries.includes(name) ? given : (object as Record<string, unknown>))[name];
  }
  const same = JSON.stringify(type.scopeOf(object)) === JSON.stringify(type.scopeOf(moved));
  return same ? undefined : moved;
}
