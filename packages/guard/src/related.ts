// Judges an object whose type has relations, loading the rows that the answer turns out to need (R8, R9).
import { type MaybePromise, NotLoadedError } from "@speaksfor/core";
import type { Caller } from "@speaksfor/monitor";
import type { CallerDetails, Runtime } from "@speaksfor/monitor/runtime";
import { andThen } from "./callbacks.ts";
import type { Gathered, Guard, Judgement } from "./types.ts";

export function needsRows(compiled: CallerDetails["compiled"], guard: Guard): boolean {
  const type = compiled.types.get(guard.type);
  return type !== undefined && (type.relations.size > 0 || type.isRelational || type.foreignKeys.length > 0);
}

/** The judgement's `caller` knows the rows. `original` is the app's own object, where the judged one is a copy. */
export function judgeWithRows(
  runtime: Runtime,
  guard: Guard,
  given: Caller,
  { object, original, values }: Pick<Gathered, "values"> & { object: object; original?: object | undefined },
  judge: (caller: Caller) => Judgement,
): MaybePromise<Judgement> {
  const { caller, rows } = runtime.inspect(given).startLoading();
  if (guard.object) for (const each of [object, original ?? object]) rows.markSent(each);
  else if (!guard.isBare) rows.addLoaded(guard.type, object);
  let judgement: Judgement = {};
  const attempt = (): void => {
    try {
      judgement = { ...judge(caller), caller };
    } catch (thrown) {
      if (!(thrown instanceof NotLoadedError)) throw thrown;
      judgement = { failure: thrown };
    }
    if (judgement.failure instanceof NotLoadedError) throw judgement.failure;
  };
  // The handler's `redact` and `lockedFields` are synchronous, so what they will ask is loaded too.
  const loadFields = (): MaybePromise<void> =>
    judgement.failure ? undefined : rows.loadFields(guard.type, object, values);
  return andThen(andThen(rows.load([attempt]), undefined, loadFields), undefined, () => judgement);
}
