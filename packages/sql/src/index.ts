// The public subpath `speaksfor/sql`. Whatever the directory exports is public.
export * from "@speaksfor/directory";
export {
  type KyselyCondition,
  type KyselyOptions,
  type NamedSqlFragment,
  type NamedSqlOptions,
  type SqlColumn,
  type SqlFragment,
  type SqlOptions,
  type SqlTable,
  toKysely,
  toSql,
} from "@speaksfor/filters";
