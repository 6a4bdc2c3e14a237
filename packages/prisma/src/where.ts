// A test as Prisma's `where`. Every part is true or false, and never NULL, so that NOT means what it says.
import {
  type Bound,
  type ColumnTest,
  type MappedType,
  type Related,
  type Schema,
  type Test,
  untranslatable,
} from "@speaksfor/orm";
import type { PrismaColumn, PrismaSchemaModel, Provider, RelationField } from "./schema.ts";

export type Where = Record<string, unknown>;

export interface Database<M extends PrismaSchemaModel = PrismaSchemaModel> {
  provider: Provider;
  schema: Schema<M>;
  /** The columns whose collation takes different texts for equal. */
  loose: ReadonlySet<PrismaColumn>;
}

type Type = MappedType<PrismaSchemaModel>;

/** Past its limit, Prisma splits a query, and may then repeat or misorder rows. Some room is left for the app's values. */
const MOST_VALUES: Record<Provider, number> = { postgresql: 32_000, mysql: 32_000, sqlite: 900 };
const MOST_PARTS = 100_000;

const EXACT_COLLATIONS: Record<Provider, string> = {
  postgresql: "a deterministic one",
  mysql: "utf8mb4_0900_bin, or in MariaDB utf8mb4_nopad_bin",
  sqlite: "BINARY",
};

/** Prisma rounds a Float to 16 digits, which takes the largest double out of range. */
const LARGEST_FLOAT = 1.797693134862315e308;

function toFloat(value: number): number {
  if (Math.abs(value) === Number.MAX_VALUE) return Math.sign(value) * LARGEST_FLOAT;
  if (Number(value.toPrecision(16)) === value) return value;
  throw untranslatable("Prisma would round a number that has 17 digits");
}

export function toValue({ kind, scalar }: PrismaColumn, value: Bound): unknown {
  if (kind === "float") return toFloat(value as number);
  if (kind !== "integer") return value;
  return scalar === "BigInt" ? BigInt(value as string) : Number(value);
}

/** The field by which Prisma follows this relation, where its join compares the keys exactly. */
export function findJoin(
  { schema, loose }: Database,
  from: Type,
  relation: Related["relation"],
): RelationField | undefined {
  const to = schema.findType(relation.type);
  const [own, related] = [from.findColumn(relation.keys.own), to.findColumn(relation.keys.related)];
  if (own.kind !== related.kind || [own, related].some((column) => column.inexact || loose.has(column)))
    return undefined;
  return from.model.relations.find(
    ({ model, keys }) => model === to.model.name && keys[0] === own.name && keys[1] === related.name,
  );
}

/** The first text after all that start with this one, in the order of code points. */
function findSuccessor(text: string): string {
  const points = [...text];
  const last = points.pop()?.codePointAt(0) as number;
  if (last === 0x10ffff) throw untranslatable("a prefix ends in the last code point");
  return points.join("") + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1);
}

/** Prisma hands the text to LIKE as it is. */
function matchText(provider: Provider, op: string, text: string): Where {
  if (provider === "postgresql") return { [op]: text.replace(/[\\%_]/g, "\\$&") };
  if (provider === "sqlite" && op === "startsWith") return { gte: text, lt: findSuccessor(text) };
  // SQLite's LIKE ignores case and has no escape. Whether MySQL's has one depends on sql_mode.
  if (!(provider === "sqlite" ? /[a-z%_]/i : /[\\%_]/).test(text)) return { [op]: text };
  throw untranslatable(`Prisma's ${op} is not exact for this text in ${provider}`);
}

/** `otherValues` are those that the query has besides. */
export function toWhere(database: Database, listed: Type, whole: Test, otherValues = 0): Where {
  const { provider, schema, loose } = database;
  let [values, parts] = [otherValues, 0];

  function compare(test: ColumnTest, column: PrismaColumn): Where {
    const bind = (value: Bound): unknown => toValue(column, value);
    if (column.inexact) throw untranslatable(`the column "${column.name}" ${column.inexact}`);
    if (loose.has(column) && test.op !== "longerThan") {
      const place = `${column.table}.${column.dbName}`;
      throw untranslatable(
        `the collation of ${place} takes different texts for equal; use ${EXACT_COLLATIONS[provider]}`,
      );
    }
    values += "values" in test ? test.values.length : 2;
    if (values > MOST_VALUES[provider]) throw untranslatable(`it needs more than ${MOST_VALUES[provider]} values`);
    switch (test.op) {
      case "is":
        return { equals: test.value };
      case "in":
        return test.values.length === 1 ? { equals: bind(test.values[0] as string) } : { in: test.values.map(bind) };
      case "range":
        return Object.fromEntries(Object.entries(test.range).map(([side, bound]) => [side, bind(bound)]));
      case "startsWith":
      case "endsWith":
      case "contains":
        return matchText(provider, test.op, test.text);
      case "hasAny":
        return { hasSome: test.values.map(bind) };
      case "principal":
        throw untranslatable(
          `Prisma cannot tell whether "${column.name}" is a principal; declare it principal:<namespace>`,
        );
      default:
        if (test.op === "longerThan" && test.length === 0) return { isEmpty: false };
        throw untranslatable(`of the list "${column.name}", Prisma can ask only whether it is empty or has a value`);
    }
  }

  function write(type: Type, test: Test): Where {
    if (++parts > MOST_PARTS) throw untranslatable("it is too large");
    // Prisma drops an empty AND or OR that is nested, whatever it should mean there.
    if (typeof test === "boolean") return { [type.findColumn(type.id).name]: test ? { notIn: [] } : { in: [] } };
    switch (test.op) {
      case "and":
      case "or":
        return { [test.op.toUpperCase()]: test.args.map((arg) => write(type, arg)) };
      case "not":
        return { NOT: write(type, test.test) };
      case "related": {
        const { name, isList } = findJoin(database, type, test.relation) as RelationField;
        return { [name]: { [isList ? "some" : "is"]: write(schema.findType(test.relation.type), test.test) } };
      }
      case "right":
      case "outer":
        throw untranslatable("a node is about a row that is not there");
      default: {
        const column = test.column as PrismaColumn;
        const { name, isList, isOptional } = column;
        // Prisma gives a list that is NULL as an empty one.
        if (test.op === "present" || test.op === "readable")
          return isOptional ? { [name]: { not: null } } : write(type, true);
        if (isList) return { AND: [{ [name]: compare(test, column) }, { NOT: { [name]: { equals: null } } }] };
        const operators = compare(test, column);
        // Prisma's time goes with the number of objects in a query.
        return { [name]: isOptional ? { ...operators, not: null } : (operators.equals ?? operators) };
      }
    }
  }

  return write(listed, whole);
}
