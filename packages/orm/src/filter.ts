// What each adapter asks of the arguments of its `where`.
import { describeKind, FILTER_TYPE, type Filter, isRecord, mistake, SpeaksforError } from "@speaksfor/core";
import type { MappedType, Model, Schema } from "./mapping.ts";

export const untranslatable = (reason: string): SpeaksforError =>
  new SpeaksforError("untranslatable_condition", `The filter cannot be translated: ${reason}`);

export const isUntranslatable = (error: unknown): boolean =>
  error instanceof SpeaksforError && error.code === "untranslatable_condition";

/** The listed type, once the filter is one that may be applied to it. */
export function checkFilter<M extends Model>(schema: Schema<M>, name: string, filter: Filter): MappedType<M> {
  const type = schema.findType(name);
  if (!isRecord(filter) || !["always", "never", "condition"].includes(filter.kind)) {
    throw mistake("where", `it needs a filter, as auth.list and caller.filter give, not ${describeKind(filter)}`);
  }
  const madeFor = Reflect.get(filter, FILTER_TYPE) ?? (filter.kind === "condition" ? filter.type : undefined);
  if (madeFor !== undefined && madeFor !== name)
    throw mistake("where", `the filter is for "${madeFor}", not "${name}"`);
  return type;
}
