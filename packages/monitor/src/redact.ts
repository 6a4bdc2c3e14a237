import { SpeaksforError } from "@speaksfor/core";

/** A plain copy of the object, as JSON would show it, without these fields. */
export function copyWithout(object: object, fields: readonly string[]): object {
  // An ORM's row keeps its values in a property of its own, where a plain copy would carry them all along.
  const { toJSON } = object as { toJSON?: unknown };
  const hasJson = typeof toJSON === "function";
  const copy: Record<string, unknown> = { ...(hasJson ? toJSON.call(object) : object) };
  for (const field of fields) {
    if (!hasJson && !Object.hasOwn(object, field) && field in object && !(field in Object.prototype)) {
      throw new SpeaksforError(
        "invalid_object",
        `The field "${field}" is a getter, so its value may also sit in another property; give the class a toJSON()`,
      );
    }
    delete copy[field];
  }
  if (hasJson) delete copy.toJSON;
  return copy;
}
