// The models of a Prisma schema. The client's own description leaves out native types, enums' values and relations'
// keys, so they are read from the text that it carries. `prisma generate` has checked that text.
import { type Column, SAFE_RANGE, signedRange } from "@speaksfor/orm";

export const PROVIDERS = ["postgresql", "mysql", "sqlite"] as const;
export type Provider = (typeof PROVIDERS)[number];

export interface PrismaColumn extends Column {
  /** As in `BigInt`. */
  readonly scalar: string;
  readonly isOptional: boolean;
  readonly table: string;
  readonly dbName: string;
  /** Why the database does not compare it as its values are read. */
  readonly inexact?: string;
}

/** A field that follows a foreign key, from either end. */
export interface RelationField {
  readonly name: string;
  readonly model: string;
  readonly isList: boolean;
  /** This model's column, and the related model's. */
  readonly keys: readonly [own: string, related: string];
}

export interface PrismaSchemaModel {
  readonly name: string;
  readonly columns: readonly PrismaColumn[];
  readonly relations: readonly RelationField[];
}

interface Field {
  name: string;
  type: string;
  modifier: string | undefined;
  /** With each string as its number, in quotes. */
  attributes: string;
}

const DAY = 86_400_000;
const INTEGER_BITS: Record<string, number> = {
  TinyInt: 8,
  SmallInt: 16,
  MediumInt: 24,
  Int: 32,
  Integer: 32,
  BigInt: 64,
};
const TEXT_TYPES = /^(|Text|VarChar|TinyText|MediumText|LongText|Citext|Char)$/;

type Description = Omit<Column, "name" | "label"> & Pick<PrismaColumn, "inexact">;

function describeInteger(provider: Provider, scalar: string, native: string): Description {
  const bits = INTEGER_BITS[native.replace("Unsigned", "") || scalar];
  if (bits === undefined) return { kind: "other" };
  // SQLite's integers all have 64 bits, but Prisma takes an Int as a number.
  if (provider === "sqlite" && scalar === "Int") return { kind: "integer", range: SAFE_RANGE };
  const [least, most] = signedRange(bits);
  if (!native.startsWith("Unsigned")) return { kind: "integer", range: [least, most] };
  return { kind: "integer", range: [0n, bits === 64 ? most : most - least] };
}

function describeScalar(provider: Provider, scalar: string, native: string, sizes: number[]): Description {
  switch (scalar) {
    case "String": {
      if (native === "Uuid") return { kind: "uuid" };
      const isPadded = native === "Char" && provider === "postgresql";
      const inexact = native === "Citext" ? "ignores case" : isPadded ? "ignores trailing spaces" : undefined;
      return TEXT_TYPES.test(native) ? { kind: "text", holdsNul: provider === "mysql", inexact } : { kind: "other" };
    }
    case "Int":
    case "BigInt":
      return describeInteger(provider, scalar, native);
    case "Float":
      return { kind: "float", inexact: /^(Real|Float)$/.test(native) ? "has single precision" : undefined };
    case "Decimal": {
      // SQLite keeps a decimal as a double.
      if (provider === "sqlite") return { kind: "float" };
      if (native === "Money") return { kind: "decimal", digits: [19, 2], inexact: "is money" };
      const isUnbounded = native !== "" && sizes.length === 0;
      return { kind: "decimal", digits: isUnbounded ? [1400, 1075] : [sizes[0] ?? 65, sizes[1] ?? (native ? 0 : 30)] };
    }
    case "Boolean":
      return { kind: "boolean" };
    case "DateTime":
      return /^Time(tz)?$/.test(native) ? { kind: "other" } : { kind: "timestamp", tick: native === "Date" ? DAY : 1 };
    default:
      return { kind: "other", alsoReads: scalar === "Json" ? ["string[]"] : [] };
  }
}

export function parseSchema(text: string, provider: Provider): Map<string, PrismaSchemaModel> {
  const strings: string[] = [];
  const bare = text.replace(/"((?:[^"\\\n]|\\.)*)"|\/\/.*|\/\*[\s\S]*?\*\//g, (_, string?: string) =>
    string === undefined ? "" : `"${strings.push(string.replace(/\\(["\\])/g, "$1")) - 1}"`,
  );
  const findString = (within: string, pattern: RegExp): string | undefined =>
    strings[Number(pattern.exec(within)?.[1])];
  const blocks = [...bare.matchAll(/^\s*(model|view|enum)\s+(\S+)\s*\{([^}]*)\}/gm)].map(([, kind, name, body]) => ({
    kind,
    name: name as string,
    body: body as string,
  }));
  const enums = new Map(
    blocks
      .filter(({ kind }) => kind === "enum")
      .map(({ name, body }) => [name, body.match(/(?<=^[ \t]*)[^\s@]+/gm) ?? []]),
  );
  const models = blocks.filter(({ kind }) => kind !== "enum");
  const fieldsOf = new Map(
    models.map(({ name, body }) => [
      name,
      [...body.matchAll(/^[ \t]*([^\s@]+)[ \t]+([^\s?[@]+)(\?|\[\])?(.*)$/gm)]
        .map(([, name, type, modifier, attributes]) => ({ name, type, modifier, attributes }) as Field)
        .filter(({ attributes }) => !/@ignore\b/.test(attributes)),
    ]),
  );

  function toColumn({ name, type, modifier, attributes }: Field, table: string): PrismaColumn {
    const [written = "", native = "", sizes = ""] = /@[^\s.@(]+\.(\w+)(?:\(([^)]*)\))?/.exec(attributes) ?? [];
    const values = enums.get(type);
    return {
      ...(values
        ? { kind: "enum", values }
        : describeScalar(provider, type, native, sizes.match(/\d+/g)?.map(Number) ?? [])),
      name,
      label: `${type}${modifier === "[]" ? modifier : ""} ${written}`.trim(),
      isList: modifier === "[]",
      scalar: type,
      isOptional: modifier === "?",
      table,
      dbName: findString(attributes, /@map\([^"]*"(\d+)"/) ?? name,
    };
  }

  const relationName = ({ attributes }: Field): string | undefined =>
    findString(attributes, /@relation\((?:\s*|[^)]*\bname\s*:\s*)"(\d+)"/);
  function findKeys({ attributes }: Field): [string, string] | undefined {
    const [own, related] = [/\bfields\s*:\s*\[\s*([^\s,\]]+)\s*\]/, /\breferences\s*:\s*\[\s*([^\s,\]]+)\s*\]/].map(
      (pattern) => pattern.exec(attributes)?.[1],
    );
    return own && related ? [own, related] : undefined;
  }

  function toRelation(field: Field, from: string): RelationField[] {
    const others = fieldsOf.get(field.type) ?? [];
    const back = others.find(
      (each) => each !== field && each.type === from && relationName(each) === relationName(field),
    );
    const keys = findKeys(field) ?? (back && (findKeys(back)?.reverse() as [string, string] | undefined));
    return keys ? [{ name: field.name, model: field.type, isList: field.modifier === "[]", keys }] : [];
  }

  return new Map(
    models.map(({ name, body }) => {
      const table = findString(body, /@@map\([^"]*"(\d+)"/) ?? name;
      const fields = fieldsOf.get(name) as Field[];
      const columns = fields.filter(({ type }) => !fieldsOf.has(type)).map((field) => toColumn(field, table));
      const relations = fields.filter(({ type }) => fieldsOf.has(type)).flatMap((field) => toRelation(field, name));
      return [name, { name, columns, relations }];
    }),
  );
}
