// A filter's relations and rights as SQL. Each is a named query that gives keys, in a flat WITH list, since
// SQLite's parser gives up on nested subqueries.
import type { Filter, FilterDefinition, FilterExpression, FilterRelation } from "@speaksfor/core";
import type { Column, Declared, Dialect } from "./dialect.ts";
import { chain, type Sql, separated, sql, untranslatable } from "./fragments.ts";
import type { Schema } from "./options.ts";
import { type Step, splitRecursion } from "./recursion.ts";
import { type Follow, findRow, type Row, type Rows, Translator } from "./translate.ts";

type Related = Extract<FilterExpression, { op: "related" }>;
type Condition = Extract<Filter, { kind: "condition" }>;

/** SQLite and MySQL copy a named query to each place that names it, and count the depth of expressions across them. */
const LIMITS = {
  sqlite: { title: "SQLite", copies: 10_000, depth: 40, queries: Number.POSITIVE_INFINITY },
  mysql: { title: "MySQL", copies: 1000, depth: 20, queries: 64 },
  postgres: undefined,
};
/** SQLite's limit. */
const MOST_UNIONS = 500;

/** A named query. Its keys are of `type` where that is declared, and otherwise text. */
interface KeySet {
  name: string;
  type: Column["type"];
  /** Picks one definition's keys from those of a cycle. */
  member?: number;
  /** How many queries it comes to when each that it names is copied in, and the longest chain of them. */
  copies: number;
  depth: number;
}

/** A row of a table in one of our own queries. */
interface Joined extends Row {
  from: string;
  isRead: boolean;
}

function requireKeys({ name, keys }: FilterRelation): NonNullable<FilterRelation["keys"]> {
  if (keys === undefined) throw untranslatable(`the relation "${name}" has no key`);
  return keys;
}

/** Whether a test reads a row further out than `depth`, or an element of a list that it does not itself go over. */
function isCorrelated(node: FilterExpression, depth = 0, bound: readonly number[] = []): boolean {
  if (node.op === "variable") return !bound.includes(node.variable);
  if (node.op === "oneOf") return node.keys.some(({ outer = 0 }) => outer > depth);
  if ("outer" in node && (node.outer ?? 0) > depth) return true;
  const inner = "variable" in node ? [...bound, node.variable] : bound;
  return "args" in node && node.args.some((arg) => isCorrelated(arg, depth + Number(node.op === "related"), inner));
}

const hasSubquery = (node: FilterExpression): boolean =>
  node.op === "related" || node.op === "right" || ("args" in node && node.args.some(hasSubquery));

/** The parts of an "or" that are better as queries of their own: PostgreSQL uses no index for a subquery under OR. */
function listWays(test: FilterExpression): FilterExpression[] {
  if (test.op !== "or") return [test];
  const [plain, ways] = [test.args.filter((arg) => !hasSubquery(arg)), test.args.filter(hasSubquery)];
  if (ways.length >= MOST_UNIONS) return [test];
  return plain.length > 0 ? [{ ...test, args: plain }, ...ways] : ways;
}

/** Builds the subqueries of one filter. */
class Subqueries {
  readonly #schema: Schema;
  readonly #dialect: Dialect;
  readonly #definitions: readonly FilterDefinition[];
  readonly #key: string;
  readonly #member: string;
  #names = 0;
  /** The WITH list that is being written, and the sets that the query at hand names. */
  #list: { queries: Sql[]; sets: Map<string, KeySet | undefined> } | undefined;
  #named: KeySet[] = [];

  constructor(schema: Schema, definitions: readonly FilterDefinition[]) {
    this.#schema = schema;
    this.#dialect = schema.dialect;
    this.#definitions = definitions;
    this.#key = this.#dialect.quote("speaksfor key");
    this.#member = this.#dialect.quote("speaksfor right");
  }

  where(node: FilterExpression, rows: Rows): Sql {
    return new Translator(this.#dialect, rows, this.#follow).where(node);
  }

  readonly #follow: Follow = (node, rows) => {
    const row = findRow(rows, node.outer);
    if (node.op === "right") {
      return this.#isAmong(row.toColumn(this.#findDefinition(node.name).id), () => this.#defineRight(node.name));
    }
    const { own, related } = requireKeys(node.relation);
    const test = node.args[0] as FilterExpression;
    if (!isCorrelated(test)) return this.#isAmong(row.toColumn(own), () => this.#defineRelated(node));
    const inner = this.#join(node.relation.type);
    const link = this.#equals(inner.toColumn(related), row.toColumn(own));
    const where = sql`${link} AND ${this.where(test, [inner, ...rows])}`;
    return this.#dialect.exists?.(inner.from, where) ?? sql`EXISTS (SELECT 1 FROM ${inner.from} WHERE ${where})`;
  };

  #findDefinition(name: string): FilterDefinition {
    const definition = this.#definitions.find((each) => each.name === name);
    if (definition === undefined) throw untranslatable(`it has no definition of ${JSON.stringify(name)}`);
    return definition;
  }

  #createName(kind: "row" | "set"): string {
    return this.#dialect.quote(`speaksfor ${kind} ${++this.#names}`);
  }

  #join(type: string): Joined {
    const [table, alias] = [this.#schema.findTable(type), this.#createName("row")];
    const row: Joined = {
      from: `${table.name ?? this.#dialect.quote(type)} AS ${alias}`,
      isRead: false,
      toColumn(name, declared) {
        row.isRead = true;
        return table.toColumn(name, alias, declared);
      },
    };
    return row;
  }

  /** The type in which keys can be compared as they are stored. In MySQL a collation would compare any but integers. */
  #findKeyType({ type }: Column): Column["type"] {
    const isExact = type === "integer" || (this.#dialect.name !== "mysql" && (type === "text" || type === "uuid"));
    return isExact ? type : undefined;
  }

  /** A key of a declared type, as it is stored. Text compares exactly, whatever its collation. */
  #asStored(column: Column): string {
    if (column.type !== "text") return column.sql;
    return this.#dialect.name === "sqlite" ? `${column.sql} COLLATE BINARY` : this.#dialect.keyText(column);
  }

  /** Whether two columns hold the same key. An index on the first can serve it. */
  #equals(sought: Column, given: Column, isText = false): Sql {
    const type = this.#findKeyType(sought);
    if (type !== undefined && type === given.type) return `${this.#asStored(sought)} = ${given.sql}`;
    return this.#dialect.isKey(sought, isText ? given.sql : this.#dialect.keyText(given));
  }

  /** The outermost test of this kind holds the WITH list, so that the app's query needs none, and an index can serve it. */
  #isAmong(column: Column, define: () => KeySet): Sql {
    const isOutermost = this.#list === undefined;
    this.#list ??= { queries: [], sets: new Map() };
    const set = define();
    const start = isOutermost ? sql`WITH RECURSIVE ${separated(this.#list.queries, ", ")} ` : "";
    if (isOutermost) this.#list = undefined;
    else this.#named.push(set);
    const picked = set.member === undefined ? "" : ` WHERE ${this.#member} = ${set.member}`;
    const select = (list: Sql, from = ""): Sql => sql`${start}SELECT ${list} FROM ${set.name}${from}${picked}`;
    if (set.type === undefined) return this.#dialect.isKeyAmong(column, this.#key, select);
    if (set.type === column.type) return sql`(${this.#asStored(column)} IN (${select(this.#key)}))`;
    return this.#dialect.isKeyAmong(column, this.#dialect.keyText({ sql: this.#key, type: set.type }), select);
  }

  /** Adds a named query to the list, after those that it names, unless the list has it. */
  #define(identity: string, build: (name: string) => { type: KeySet["type"]; columns?: string; query: Sql }): KeySet {
    const { queries, sets } = this.#list as { queries: Sql[]; sets: Map<string, KeySet | undefined> };
    const known = sets.get(identity);
    if (known) return known;
    if (sets.has(identity)) throw untranslatable("a definition leads back to itself and has no `cycle`");
    sets.set(identity, undefined);
    const [name, around] = [this.#createName("set"), this.#named];
    this.#named = [];
    const { type, columns = this.#key, query } = build(name);
    const copies = this.#named.reduce((sum, each) => sum + each.copies, 1);
    const depth = this.#named.reduce((most, each) => Math.max(most, each.depth), 0) + 1;
    this.#named = around;
    const [isSqlite, limits] = [this.#dialect.name === "sqlite", LIMITS[this.#dialect.name]];
    if (limits && (copies > limits.copies || depth > limits.depth || queries.length >= limits.queries)) {
      throw untranslatable(`its rights build on each other further than ${limits.title} can follow`);
    }
    queries.push(sql`${name} (${columns}) AS ${isSqlite ? "MATERIALIZED " : ""}(${query})`);
    const set = { name, type, copies, depth };
    sets.set(identity, set);
    return set;
  }

  #defineKeys(type: string, property: string, test: FilterExpression): KeySet {
    return this.#define(JSON.stringify([type, property, test]), () => {
      const row = this.#join(type);
      const column = row.toColumn(property);
      const key = this.#findKeyType(column) ? this.#asStored(column) : this.#dialect.keyText(column);
      const selects = listWays(test).map((way) => sql`SELECT ${key} FROM ${row.from} WHERE ${this.where(way, [row])}`);
      return { type: this.#findKeyType(column), query: separated(selects, " UNION ALL ") };
    });
  }

  #defineRelated({ relation, args }: Related): KeySet {
    const [test, { related }] = [args[0] as FilterExpression, requireKeys(relation)];
    // A definition has the ids of rows that exist, so their table need not be read again.
    if (test.op === "right" && this.#findDefinition(test.name).id === related) return this.#defineRight(test.name);
    return this.#defineKeys(relation.type, related, test);
  }

  #defineRight(name: string): KeySet {
    const { type, id, where, cycle } = this.#findDefinition(name);
    if (cycle === undefined) return this.#defineKeys(type, id, where);
    const members = this.#definitions.filter((each) => each.cycle === cycle);
    const set = this.#define(`cycle ${cycle}`, (own) =>
      this.#dialect.name === "mysql" ? this.#buildWholeRecursion(cycle, members) : this.#buildRecursion(own, members),
    );
    return members.length === 1 ? set : { ...set, member: members.findIndex((each) => each.name === name) };
  }

  /**
   * MariaDB ends a recursion after `max_recursive_iterations` with only a warning, and a forbid would miss the rest.
   * So where there are that many keys, one more step must add none, or else a subquery has two rows and the query fails.
   */
  #buildWholeRecursion(cycle: number, members: readonly FilterDefinition[]) {
    let step: Sql = "";
    let namedBySteps: KeySet[][] = [];
    const found = this.#define(`found in cycle ${cycle}`, (own) => {
      const recursion = this.#buildRecursion(own, members);
      ({ step, namedBySteps } = recursion);
      return recursion;
    });
    // The text below names it four times. Each step is written again, and names it and all that it named before.
    this.#named.push(found, found, found, found, ...namedBySteps.flatMap((named) => [found, ...named]));
    const count = `SELECT COUNT(*) FROM ${found.name}`;
    const isShort = `TRUE /*M! AND (${count}) < @@max_recursive_iterations */`;
    const isWhole = sql`(${count} UNION SELECT COUNT(*) FROM (SELECT * FROM ${found.name} UNION ${step}) AS further) >= 0`;
    const columns = members.length > 1 ? `${this.#key}, ${this.#member}` : this.#key;
    return { type: found.type, columns, query: sql`SELECT * FROM ${found.name} WHERE ${isShort} OR ${isWhole}` };
  }

  /** Starts from what the caller holds. UNION drops what is already known, so cycles in the data end. */
  #buildRecursion(name: string, members: readonly FilterDefinition[]) {
    const dialect = this.#dialect;
    const names = members.map((each) => each.name);
    const types = new Set(members.map(({ type, id }) => this.#findKeyType(this.#schema.findTable(type).toColumn(id))));
    const type = types.size === 1 ? [...types][0] : undefined;
    const isShared = members.length > 1;
    const starts: Sql[] = [];
    const steps: { list: string; tables: string[]; where: Sql; named: KeySet[] }[] = [];
    for (const [member, definition] of members.entries()) {
      const toList = (row: Row): string => {
        const id = row.toColumn(definition.id);
        const key = type ? this.#asStored(id) : dialect.keyText(id);
        if (!isShared) return key;
        // Two tables may have keys of different widths, and in MySQL the first sets the width of text too.
        if (dialect.name === "mysql")
          return `COALESCE(${key}, CAST(NULL AS ${type ? "DECIMAL(20)" : "BINARY(3072)"})), ${member}`;
        return `${type === "integer" ? `CAST(${id.sql} AS bigint)` : key}, ${member}`;
      };
      const recursion = splitRecursion(definition.name, definition.where, names);
      for (const test of recursion.start ? listWays(recursion.start) : []) {
        const row = this.#join(definition.type);
        starts.push(sql`SELECT ${toList(row)} FROM ${row.from} WHERE ${this.where(test, [row])}`);
      }
      for (const step of recursion.steps) {
        const row = this.#join(definition.type);
        const [list, before] = [toList(row), this.#named.length];
        const { tables, tests } = this.#buildStep(row, step, { sql: `${name}.${this.#key}`, type });
        if (isShared) tests.unshift(`${name}.${this.#member} = ${names.indexOf(step.known.name)}`);
        steps.push({ list, tables, where: chain(tests, "AND"), named: this.#named.slice(before) });
      }
    }
    if (starts.length === 0) throw untranslatable(`nothing starts the definition of ${JSON.stringify(names[0])}`);
    if (dialect.name === "sqlite" && starts.length + steps.length > MOST_UNIONS) {
      throw untranslatable(`${names[0]} can be had in more ways than SQLite can put in one query`);
    }
    // PostgreSQL lets a query name itself only once.
    const isLateral = dialect.name === "postgres" && steps.length > 1;
    const selects = steps.map(
      ({ list, tables, where }) =>
        sql`SELECT ${list} FROM ${[...(isLateral ? [] : [name]), ...tables].join(" CROSS JOIN ")} WHERE ${where}`,
    );
    const repeated = isLateral
      ? [sql`SELECT step.* FROM ${name} CROSS JOIN LATERAL (${separated(selects, " UNION ALL ")}) AS step`]
      : selects;
    const columns = isShared ? `${this.#key}, ${this.#member}` : this.#key;
    const step = separated(repeated, " UNION ");
    // The memory that MariaDB takes to prepare a recursion is exponential in its steps, a gigabyte for 12, unless they
    // are one subquery. MySQL allows no such subquery, and skips these comments.
    const isWrapped = dialect.name === "mysql" && steps.length > 1;
    const recursive = isWrapped ? [sql`/*M! SELECT * FROM ( */ ${step} /*M! ) AS step */`] : repeated;
    return {
      type,
      columns,
      query: separated([...starts, ...recursive], " UNION "),
      step,
      namedBySteps: steps.map(({ named }) => named),
    };
  }

  /** The tables come in the order in which they are searched: from the `known` key back to the `first` row. */
  #buildStep(first: Joined, step: Step, known: Column): { tables: string[]; tests: Sql[] } {
    const rows = [first];
    const links = step.path.map(({ relation, outer }) => {
      const own = findRow(rows, outer).toColumn(requireKeys(relation).own);
      rows.unshift(this.#join(relation.type));
      return { own, row: rows[0] as Joined, related: requireKeys(relation).related };
    });
    const tests = step.tests.map(({ test, depth }) => this.where(test, rows.slice(-1 - depth)));
    const { id } = this.#findDefinition(step.known.name);
    const [target, last] = [findRow(rows, step.known.outer), links.at(-1)];
    const isText = known.type === undefined;
    // The known row exists, so if nothing else is asked of it, the key that leads to it is enough.
    if (last?.row === target && last.related === id && !last.row.isRead) {
      tests.unshift(this.#equals(last.own, known, isText));
      links.pop();
      rows.shift();
    } else tests.unshift(this.#equals(target.toColumn(id), known, isText));
    for (const { own, row, related } of links) tests.push(this.#equals(own, row.toColumn(related)));
    return { tables: rows.map(({ from }) => from), tests };
  }
}

const hasCorrelation = (node: FilterExpression): boolean =>
  node.op === "related"
    ? node.args.some((test) => isCorrelated(test))
    : "args" in node && node.args.some(hasCorrelation);

export function translateFilter(schema: Schema, { where, type, definitions = [] }: Condition): Sql {
  const { listed, dialect } = schema;
  // Inside a subquery, a bare column would be taken for one of the related table's.
  const needsTable = listed.name === undefined && type !== undefined && hasCorrelation(where);
  const table = needsTable ? (schema.findTable(type).name ?? dialect.quote(type)) : undefined;
  const toColumn = (name: string, declared?: Declared): Column => {
    const column = listed.toColumn(name, undefined, declared);
    const isBare = table !== undefined && `${table}.${column.sql}` === listed.toColumn(name, table).sql;
    return isBare ? listed.toColumn(name, table, declared) : column;
  };
  return new Subqueries(schema, definitions).where(where, [{ toColumn }]);
}
