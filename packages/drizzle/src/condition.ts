// A filter as Drizzle's SQL. The listed row's columns stay Drizzle's own objects, since a relational query gives
// their table an alias.
import type { Filter } from "@speaksfor/core";
import { type Table as SqlTable, translate } from "@speaksfor/filters";
import type { MappedType, Schema } from "@speaksfor/orm";
import { getTableColumns, Param, SQL, type SQLChunk, StringChunk, type Table } from "drizzle-orm";
import type { DescribedColumn } from "./columns.ts";
import type { Database, DescribedTable } from "./tables.ts";

/** In the text, it stands before and after the number of a listed column. No name in SQL can hold one. */
const MARK = "\0";

export function buildCondition(
  { dialect, nameColumn }: Database,
  schema: Schema<DescribedTable>,
  type: MappedType<DescribedTable>,
  filter: Filter,
  table: Table = type.model.source,
): SQL {
  const listed: DescribedColumn[] = [];
  const toTable = ({ model, findColumn }: MappedType<DescribedTable>): SqlTable => ({
    name: model.path,
    toColumn(name, alias, declared) {
      const column = findColumn(name, declared);
      const sql =
        alias === undefined
          ? `${MARK}${listed.push(column) - 1}${MARK}`
          : `${alias}.${dialect.quote(nameColumn(column.source))}`;
      return { sql, type: column.type, converted: declared && column.conversions[declared]?.(sql) };
    },
  });
  const findTable = (name: string): SqlTable => toTable(schema.findType(name));
  const { texts, values } = translate(filter, { dialect, listed: toTable(type), findTable }, "where");

  const columns = getTableColumns(table);
  const chunks: SQLChunk[] = [];
  for (const [index, text] of texts.entries()) {
    if (index > 0) chunks.push(new Param(values[index - 1]));
    for (const [place, part] of text.split(MARK).entries()) {
      chunks.push(place % 2 === 0 ? new StringChunk(part) : columns[(listed[Number(part)] as DescribedColumn).name]);
    }
  }
  // Drizzle's `not` adds no parentheses. In a selected field it drops the table from each column that is not nested,
  // and a subquery would take that for one of its own.
  return new SQL([new StringChunk("("), new SQL(chunks), new StringChunk(")")]);
}
