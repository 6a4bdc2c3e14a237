// The public subpath `speaksfor/drizzle`.
import { type Filter, mistake, type Policy } from "@speaksfor/core";
import {
  type CheckedMapping,
  checkFilter,
  createLoaders,
  type MappedData,
  type Mapping,
  readMapping,
} from "@speaksfor/orm";
import { is, type SQL, Table } from "drizzle-orm";
import { buildCondition } from "./condition.ts";
import { createFinder } from "./find.ts";
import { type DrizzleDatabase, describeTable, findPath, readDatabase } from "./tables.ts";

export type DrizzleData<P extends Policy, M> = Pick<MappedData<P, M, SQL>, "loaders"> & {
  /** The condition for the rows of this type that the filter covers. Give the `alias` where the query has one for its table. */
  readonly where: (type: keyof M & string, filter: Filter, alias?: Table) => SQL;
};

/**
 * Loaders and list conditions for Drizzle's tables, on PostgreSQL, SQLite or MySQL.
 *
 * @example
 * const data = fromDrizzle(db, policy, { doc: docs, folder: folders });
 * const auth = authorize({ policy, ...data.loaders });
 * const page = await db.select().from(docs).where(data.where("doc", req.access.filter)).limit(50);
 */
export function fromDrizzle<const P extends Policy, const M extends Mapping<P, { readonly $inferSelect: object }>>(
  db: DrizzleDatabase,
  policy: P,
  mapping: M & CheckedMapping<P, M>,
): DrizzleData<P, M> {
  const database = readDatabase(db);
  const { dialect } = database;
  const describe = (value: unknown) => describeTable(value, dialect);
  const schema = readMapping({ name: "fromDrizzle", expected: "a table", describe }, policy, mapping);
  const loaders = createLoaders(schema, createFinder(database, schema));

  function where(name: string, filter: Filter, alias?: Table): SQL {
    const type = checkFilter(schema, name, filter);
    if (alias !== undefined && !(is(alias, Table) && findPath(alias, dialect) === type.model.path)) {
      throw mistake("where", `the third argument must be an alias of ${type.model.name}`);
    }
    return buildCondition(database, schema, type, filter, alias);
  }
  return { loaders, where } as DrizzleData<P, M>;
}
