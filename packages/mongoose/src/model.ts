// The paths of a Mongoose model as columns. Mongoose is known by its shape, so that any copy of it will do.
import { isDeepStrictEqual } from "node:util";
import { mistake } from "@speaksfor/core";
import { type Column, type ColumnKind, type Model, signedRange } from "@speaksfor/orm";

export interface SchemaType {
  instance: string;
  selected?: boolean;
  getters: readonly unknown[];
  defaultValue?: unknown;
  embeddedSchemaType?: SchemaType;
  /** The same, in Mongoose 8. */
  $embeddedSchemaType?: SchemaType;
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
  schema: {
    paths: Record<string, SchemaType>;
    virtuals: Record<string, { getters: readonly unknown[]; options?: { foreignField?: unknown } }>;
    options: { discriminatorKey?: string };
  };
  discriminators?: Record<string, MongooseModel>;
  base: { version: string; trusted<T extends object>(operators: T): T };
  find(filter: object): Query;
  aggregate(stages: object[]): { collation(options: object): PromiseLike<{ _id: unknown }[]> };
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

export const NAME = "fromMongoose";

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

const OWN_OBJECTS = ["collection", "db", "schema"];
const OBJECT = { instance: "an object or a virtual", getters: [] } as unknown as SchemaType;

function findDefault(name: string, path: SchemaType, element: SchemaType): Pick<Path, "fallback" | "hasDefault"> {
  const isList = path !== element;
  // Mongoose wraps a list's default in a function, even the empty list that it has unless told otherwise.
  // It marks the function where the default is a constant.
  const wrapper = path.defaultValue as { (): unknown; $runBeforeSetters?: boolean } | undefined;
  const given = isList && wrapper?.$runBeforeSetters ? wrapper() : path.defaultValue;
  const hasDefault = name !== "_id" && given !== undefined && given !== null;
  if (!hasDefault || typeof given === "function") return { hasDefault, fallback: undefined };
  const cast = (value: unknown): unknown => element.castForQuery(null, value, undefined);
  return { hasDefault, fallback: isList ? [given].flat().map(cast) : cast(given) };
}

function describePath(name: string, path: SchemaType, major: number): Path {
  const isList = path.instance === "Array";
  const element = (isList && (path.embeddedSchemaType ?? path.$embeddedSchemaType)) || path;
  const label = isList ? `[${element.instance}]` : path.instance;
  // A query sees the stored value, and `can` sees what a getter makes of it, or nothing if it is not selected.
  // In Mongoose 8, a UUID has a getter of its own, which gives its text.
  const isComputed = [path, element].some(
    ({ getters, instance }) => getters.length > (major === 8 && instance === "UUID" ? 1 : 0),
  );
  const flaw = path.selected === false ? " with select: false" : isComputed ? " with a getter" : "";
  const kind = (flaw === "" && KINDS[element.instance]) || "other";
  return {
    ...{ name, kind, isList, label: label + flaw, holdsNul: true, schemaType: element },
    range: signedRange(element.instance === "Int32" ? 32 : 64),
    ...(kind === "other" ? { hasDefault: false, fallback: undefined } : findDefault(name, path, element)),
  };
}

const summarize = ({ label, hasDefault, fallback }: Path): unknown[] => [label, hasDefault, fallback];

/** A query of the base model finds its discriminators' documents too, and each is read by its own schema. */
function describeShared({ discriminators = {}, schema }: MongooseModel, base: Path, major: number): Path {
  const { name } = base;
  const isRedefined = ({ schema: { paths } }: MongooseModel): boolean =>
    !paths[name] || !isDeepStrictEqual(summarize(describePath(name, paths[name], major)), summarize(base));
  const other = name !== schema.options.discriminatorKey && Object.values(discriminators).find(isRedefined);
  if (!other) return base;
  return { ...base, kind: "other", label: `${base.label}, which the discriminator ${other.modelName} redefines` };
}

/** It leaves out `id`, which stands for `_id`, and a virtual that only `populate` fills, which holds related rows. */
function listProperties({ schema: { paths, virtuals } }: MongooseModel): string[] {
  const computed = Object.entries(virtuals).filter(
    ([name, { options, getters }]) => name !== "id" && (!options?.foreignField || getters.length > 0),
  );
  return [...Object.keys(paths), ...computed.map(([name]) => name)];
}

export function describeModel(value: unknown): Collection | undefined {
  const source = value as MongooseModel;
  if (typeof value !== "function" || typeof source.find !== "function" || !source.schema?.paths) return undefined;
  const major = Number.parseInt(source.base?.version, 10);
  if (major !== 8 && major !== 9) throw mistake(NAME, `it needs Mongoose 8 or 9, not ${source.base?.version}`);
  const { paths } = source.schema;
  // A nested object is one column, of which nothing can be read. So is a virtual, and what every document has.
  const properties = [source, ...Object.values(source.discriminators ?? {})].flatMap(listProperties);
  const names = new Set([...properties, ...OWN_OBJECTS].map((name) => name.split(".")[0] as string));
  const columns = [...names].map((name) =>
    paths[name]
      ? describeShared(source, describePath(name, paths[name], major), major)
      : describePath(name, OBJECT, major),
  );
  return { name: source.modelName, columns, idColumn: "_id", source };
}
