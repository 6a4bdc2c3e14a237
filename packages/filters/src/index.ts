export type { Column, Dialect } from "./sql/dialect.ts";
export {
  DIALECTS,
  type KyselyOptions,
  type NamedSqlOptions,
  type Schema,
  type SqlColumn,
  type SqlOptions,
  type SqlTable,
  type Table,
} from "./sql/options.ts";
export {
  type KyselyCondition,
  type NamedSqlFragment,
  type SqlFragment,
  toKysely,
  toSql,
  translate,
} from "./sql/to-sql.ts";
