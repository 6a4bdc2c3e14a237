// The query behind the loaders.
import type { Filter, FilterExpression } from "@speaksfor/core";
import { type FindRows, type Schema, untranslatable } from "@speaksfor/orm";
import { buildCondition } from "./condition.ts";
import type { Database, DescribedTable } from "./tables.ts";

/** MySQL's and MariaDB's errors for a text that the column's character set cannot hold. */
const CHARSET_ERRORS = [1267, 1270, 1271, 3854, 3988];

/** Since 0.44, Drizzle wraps the driver's error. */
function isCharsetError(error: unknown): boolean {
  const { errno = 0 } = ((error as Error)?.cause ?? error ?? {}) as { errno?: number };
  return CHARSET_ERRORS.includes(errno);
}

/** The rows that the filter covers, and whose property is one of the values. */
function narrow(filter: Filter, name: string, values: readonly string[]): Filter {
  if (filter.kind === "never") return filter;
  const sought: FilterExpression = {
    op: "oneOf",
    type: "boolean",
    keys: [{ name }],
    values: values.map((each) => [each]),
  };
  if (filter.kind === "always") return { kind: "condition", where: sought };
  return { ...filter, where: { op: "and", type: "boolean", args: [sought, filter.where] } };
}

export function createFinder(database: Database, schema: Schema<DescribedTable>): FindRows<DescribedTable> {
  return async function find(type, column, values, filter): Promise<readonly object[]> {
    const [name] = [...type.columns].find(([, each]) => each === column) as [string, unknown];
    const where = buildCondition(database, schema, type, narrow(filter, name, values));
    try {
      return await database.select(type.model.source, where);
    } catch (error) {
      if (database.dialect.name !== "mysql" || !isCharsetError(error)) throw error;
      if (filter.kind !== "always") throw untranslatable("a column cannot hold one of its values");
      if (!values.some((value) => /\P{ASCII}/u.test(value))) throw error;
      // Drizzle does not know the character set, so the ids that it cannot hold are found by halving.
      if (values.length === 1) return [];
      const halves = [values.slice(0, values.length >> 1), values.slice(values.length >> 1)];
      const found = await Promise.all(halves.map((half) => find(type, column, half, filter)));
      return found.flat();
    }
  };
}
