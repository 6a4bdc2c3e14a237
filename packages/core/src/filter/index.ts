export { filterFor } from "./filter.ts";
export type { Filter, FilterExpression, FilterKey } from "./types.ts";
