// The paths of a Mongoose model as columns. Mongoose is known by its shape, so that any copy of it will do.
import { type Column, type ColumnKind, type Model, signedRange } from "@speaksfor/orm";

export interface SchemaType {
  instance: string;
  selected?: boolean;
  getters: readonly unknown[];
  options: { default?: unknown };
  defaultValue?: unknown;
  embeddedSchemaType?: SchemaType;
  cast(value: unknown): unknown;
  castForQuery(operator: null, value: unknown, context: unknown): unknown;
}

interface Query extends PromiseLike<Record<string, unknown>[]> {
  select(paths: Record<string, 1>): Query;
  limit(most: number): Query;
  lean(): Query;
}

interface MongooseModel {
  modelName: string;
  schema: { paths: Record<string, SchemaType> };
  base: { trusted<T extends object>(operators: T): T };
  find(filter: object): Query;
  aggregate(stages: object[]): PromiseLike<{ _id: unknown }[]>;
}

export interface Path extends Column {
  /** Of a list, that of its elements. */
  readonly schemaType: SchemaType;
  /** What a document that lacks the path is given. Undefined where that is nothing, or not the same each time. */
  readonly fallback: unknown;
  /** Whether a document that lacks the path is given a value. */
  readonly hasDefault: boolean;
}

export interface Collection extends Model<Path> {
  readonly source: MongooseModel;
}

const KINDS: Record<string, ColumnKind> = {
  String: "text",
  ObjectId: "objectId",
  UUID: "uuid",
  Number: "number",
  Double: "float",
  Int32: "integer",
  BigInt: "integer",
  Decimal128: "decimal",
  Boolean: "boolean",
  Date: "timestamp",
};

function findDefault(name: string, path: SchemaType, element: SchemaType): Pick<Path, "fallback" | "hasDefault"> {
  const isList = path !== element;
  // Mongoose wraps a list's default in a function, even the empty list that it has unless told otherwise.
  const given = isList && path.defaultValue ? (path.options.default ?? []) : path.defaultValue;
  const hasDefault = name !== "_id" && given !== undefined && given !== null;
  if (!hasDefault || typeof given === "function") return { hasDefault, fallback: undefined };
  const cast = (value: unknown): unknown => element.castForQuery(null, value, undefined);
  return { hasDefault, fallback: isList ? [given].flat().map(cast) : cast(given) };
}

function describePath(name: string, path: SchemaType): Path {
  const isList = path.instance === "Array";
  const element = (isList && path.embeddedSchemaType) || path;
  const label = isList ? `[${element.instance}]` : path.instance;
  // A query sees the stored value, and `can` sees what a getter makes of it, or nothing if it is not selected.
  const isComputed = path.getters.length + element.getters.length > 0;
  const flaw = path.selected === false ? " with select: false" : isComputed ? " with a getter" : "";
  const kind = (flaw === "" && KINDS[element.instance]) || "other";
  return {
    ...{ name, kind, isList, label: label + flaw, holdsNul: true, schemaType: element },
    range: signedRange(element.instance === "Int32" ? 32 : 64),
    ...(kind === "other" ? { hasDefault: false, fallback: undefined } : findDefault(name, path, element)),
  };
}

export function describeModel(value: unknown): Collection | undefined {
  const source = value as MongooseModel;
  if (typeof value !== "function" || typeof source.find !== "function" || !source.schema?.paths) return undefined;
  const paths = Object.entries(source.schema.paths).filter(([name]) => !name.includes("."));
  const columns = paths.map(([name, path]) => describePath(name, path));
  return { name: source.modelName, columns, defaults: { id: "_id" }, isSparse: true, source };
}
