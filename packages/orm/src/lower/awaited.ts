import { mistake } from "@speaksfor/core";

/**
 * A promise has no properties, so an ORM would take it for the condition that every row meets. This one has a
 * property that throws when the promise is spread, copied or sent.
 */
export function mustBeAwaited<T>(promise: Promise<T>, property: string): Promise<T> {
  // Mongoose's `countDocuments` and `findOneAndDelete` pass over a filter that is not an "[object Object]".
  Object.defineProperty(promise, Symbol.toStringTag, { value: "Object" });
  return Object.defineProperty(promise, property, {
    enumerable: true,
    get() {
      // The mistake is reported here, so a failure that nobody now waits for must not end the process.
      promise.catch(() => {});
      throw mistake("where", "it gives a promise; await it first");
    },
  });
}
