// Makes a loaded document show a policy what is stored, where Mongoose's own accessors would not.
import { readId } from "@speaksfor/core";
import type { MappedType } from "@speaksfor/orm";

/** A plugin may have made it lean, so nothing is sure to be there. */
interface Document extends Record<string, unknown> {
  get?(path: string): unknown;
  isSelected?(path: string): boolean;
  $__?: { validationError?: { errors: Record<string, unknown> } };
}

/** Mongoose notes a stored value that it cannot cast, and then gives nothing for it, or the default. */
function findCastError(document: Document, name: string): unknown {
  const errors = document.$__?.validationError?.errors;
  return errors && Object.entries(errors).find(([path]) => path.split(".")[0] === name)?.[1];
}

/** Until the app sets the path. It does not show in JSON, and is not saved. */
function overlay(document: Document, name: string, value: unknown): void {
  const set = (given: unknown): void => {
    delete document[name];
    document[name] = given;
  };
  Object.defineProperty(document, name, {
    configurable: true,
    enumerable: false,
    get: () => value ?? document.get?.(name) ?? null,
    set,
  });
}

/** A missing field is null. One that cannot be cast is its error, which a policy takes for unknown. */
export function complete({ columns }: MappedType, document: Document): object {
  for (const [name, column] of columns) {
    if (name !== column.name) {
      // A schema may turn the virtual `id` off, or give it another meaning.
      const id = readId(document[column.name]);
      if (document[name] !== id) overlay(document, name, id);
      continue;
    }
    const error = findCastError(document, name);
    if (error || (document[name] === undefined && document.isSelected?.(name) !== false))
      overlay(document, name, error);
  }
  return document;
}
