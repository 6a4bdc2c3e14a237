export { type Column, type ColumnKind, canHold, type Declared, SAFE_RANGE, signedRange } from "./columns.ts";
export { checkFilter, untranslatable } from "./filter.ts";
export { createLoaders, type FindRows } from "./loaders.ts";
export { type MappedType, type Model, type Orm, readMapping, type Schema } from "./mapping.ts";
export type { CheckedMapping, MappedData, Mapping } from "./types.ts";
