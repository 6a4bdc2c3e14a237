// A caller's filter as a WHERE clause.
import { createHash } from "node:crypto";
import { checkValue, type Filter, invalidArgument, wholeNumber } from "@speaksfor/core";
import { flatten, untranslatable } from "./fragments.ts";
import { type KyselyOptions, type NamedSqlOptions, readOptions, type Schema, type SqlOptions } from "./options.ts";
import { translateFilter } from "./relations.ts";

/** A condition that can stand beside any other, and the values of its placeholders, in order. */
export interface SqlFragment {
  text: string;
  values: unknown[];
}

/** The same, with the values by the names of their placeholders. */
export interface NamedSqlFragment {
  text: string;
  // biome-ignore lint/suspicious/noExplicitAny: each query builder has a type of its own for a value
  values: Record<string, any>;
}

/** What Kysely takes as an `Expression<boolean>`. It is spelt out so that Kysely need not be installed. */
export interface KyselyCondition {
  readonly expressionType: boolean | undefined;
  toOperationNode(): { readonly kind: "RawNode" };
}

/** The text around the values has one more part than they have. */
export function translate(filter: Filter, schema: Schema, caller: string): { texts: string[]; values: unknown[] } {
  const { dialect } = schema;
  if (filter?.kind === "always") return { texts: [dialect.true], values: [] };
  if (filter?.kind === "never") return { texts: [dialect.false], values: [] };
  if (filter?.kind !== "condition" || typeof filter.where?.op !== "string") {
    throw invalidArgument(`${caller} takes a filter, as caller.filter() or a list's guard gives it`);
  }
  const { texts, values } = flatten(translateFilter(schema, filter));
  if (values.length > dialect.mostValues) {
    throw untranslatable(`it has ${values.length} values, and the database takes ${dialect.mostValues}`);
  }
  return { texts, values: values.map((bound) => bound.value) };
}

/** A query builder keeps one value for a name, so two conditions may share names only where they share their values. */
const nameAfter = (values: unknown[]): string =>
  `p${createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 24)}_`;

function translateWithOptions(filter: Filter, options: KyselyOptions, caller: string, ownKeys: readonly string[]) {
  const type = filter?.kind === "condition" ? filter.type : undefined;
  return translate(filter, readOptions(options, caller, ownKeys, type), caller);
}

/**
 * The condition that is true of exactly the rows that `can` allows. Every value is bound. It throws
 * `untranslatable_condition` where SQL cannot give the same answer.
 *
 * @example
 * const where = toSql(caller.filter("doc.read"), { dialect: "postgres", columns: { owner: "owner_id" } });
 * const { rows } = await pool.query(`select * from docs where ${where.text}`, where.values);
 */
export function toSql(filter: Filter, options: NamedSqlOptions): NamedSqlFragment;
export function toSql(filter: Filter, options: SqlOptions): SqlFragment;
export function toSql(filter: Filter, options: SqlOptions & { named?: string }): SqlFragment | NamedSqlFragment {
  const { texts, values } = translateWithOptions(filter, options, "toSql", ["firstParameter", "named"]);
  const { dialect, firstParameter = 1, named } = options;
  checkValue("toSql: firstParameter", firstParameter, wholeNumber(1));
  if (named !== undefined && ![":", "$", "@"].includes(named)) {
    throw invalidArgument('toSql: named must be ":", "$" or "@"');
  }
  const start = named ? named + nameAfter(values) : dialect === "postgres" ? "$" : undefined;
  const placeholder = (index: number): string => (start ? `${start}${firstParameter + index}` : "?");
  const text = texts.map((part, index) => (index === 0 ? part : placeholder(index - 1) + part)).join("");
  if (named === undefined) return { text, values };
  return { text, values: Object.fromEntries(values.map((value, index) => [placeholder(index).slice(1), value])) };
}

/**
 * As `toSql`, for Kysely's `where`.
 *
 * @example
 * db.selectFrom("docs").selectAll().where(toKysely(caller.filter("doc.read"), { dialect: "sqlite" }));
 */
export function toKysely(filter: Filter, options: KyselyOptions): KyselyCondition {
  const { texts, values } = translateWithOptions(filter, options, "toKysely", []);
  const parameters = values.map((value) => ({ kind: "ValueNode", value }));
  const node = { kind: "RawNode", sqlFragments: texts, parameters } as const;
  return { expressionType: undefined, toOperationNode: () => node };
}
