// What the compiler knows of a mapping. The ORMs' models are described by their shapes, and never imported.
import type { Filter, Policy, TypeName, TypeShape } from "@speaksfor/core";

/** For each type, its table or model. */
export type Mapping<P extends Policy = Policy, Model = object> = { readonly [T in TypeName<P>]?: Model };

/** The rows of a Drizzle table, a Mongoose model or a Prisma model. `never` for anything else. */
type RowOfModel<Model> = Model extends { readonly $inferSelect: infer Row }
  ? Row
  : Model extends { hydrate: unknown; new (): infer Row }
    ? Row
    : Model extends { findMany: unknown; [key: symbol]: { types: { payload: { scalars: infer Row } } } }
      ? Row
      : never;

type IsAny<T> = 0 extends 1 & T ? true : false;

// biome-ignore lint/suspicious/noExplicitAny: nothing is known of the rows of a model that has no types
type Untyped = Record<string, any>;
type RowOf<Entry> =
  IsAny<Entry> extends true ? Untyped : [RowOfModel<Entry>] extends [never] ? Untyped : RowOfModel<Entry>;

type Section<T, Key extends string> = T extends { readonly [K in Key]: infer Found } ? Found : unknown;
type Spelt<Name> = Name extends string ? (string extends Name ? never : Name) : never;
type Values<T> = T[keyof T];

type Keys<Types, T> = Values<{
  [From in keyof Types]: Values<{
    [Name in keyof Section<Types[From], "relations">]: Section<Types[From], "relations">[Name] extends infer R
      ? (R extends { readonly many: infer To } ? To : From) extends T
        ? Spelt<Section<R, "key">>
        : never
      : never;
  }>;
}>;

type Id<Type> = Type extends { readonly id: infer Name } ? Spelt<Name> : "id";
type Read<Types, T extends keyof Types> = Id<Types[T]> | Spelt<keyof Section<Types[T], "attributes">> | Keys<Types, T>;

type Bson<Name> = { readonly _bsontype: Name };
type Text = string | number | bigint | Bson<"ObjectId" | "Binary" | "Long">;
/** Drizzle gives decimals, and some timestamps, as text. SQLite's booleans and timestamps may be integers. */
type Stored<Declared> = Declared extends "number"
  ? number | bigint | string | { toFixed(): string } | Bson<"Decimal128" | "Long" | "Int32" | "Double">
  : Declared extends "boolean"
    ? boolean | number
    : Declared extends "timestamp"
      ? Date | string | number
      : Declared extends "string[]"
        ? readonly (Text | null)[]
        : Text;

type ColumnName<Entry, Name extends string> = Name extends "id"
  ? "id" extends keyof RowOf<Entry>
    ? Name
    : "_id" extends keyof RowOf<Entry>
      ? "_id"
      : Name
  : Name;

type Fault<Type, Entry, Name> = Name extends string
  ? ColumnName<Entry, Name> extends infer Column extends string
    ? string extends Column
      ? never
      : Column extends keyof RowOf<Entry>
        ? unknown extends RowOf<Entry>[Column]
          ? never
          : NonNullable<RowOf<Entry>[Column]> extends Stored<Section<Section<Type, "attributes">, Name>>
            ? never
            : `the column ${Column} is of the wrong type`
        : `there is no column ${Column}`
    : never
  : never;

type Faults<Types, T extends keyof Types, Entry> = Fault<Types[T], Entry, Read<Types, T>>;

/** Adds nothing to a mapping that is right. Of a wrong entry it asks for a property that says what is wrong. */
export type CheckedMapping<P extends Policy, M> =
  string extends TypeName<P>
    ? unknown
    : {
        readonly [T in keyof M]: T extends keyof P["types"]
          ? [Faults<P["types"], T, M[T]>] extends [never]
            ? unknown
            : { readonly [Message in Faults<P["types"], T, M[T]>]: never }
          : { readonly "the policy has no such type": never };
      };

type Loaded<P extends Policy, T, Entry> = RowOf<Entry> & TypeShape<P, T>["object"];

/** What one mapping gives. */
export type MappedData<P extends Policy, M, Where> = {
  /** The options `objects` and `related`, to spread into those of `authorize` or `createMonitor`. */
  readonly loaders: {
    readonly objects: { readonly [T in keyof M]: (id: string) => Promise<Loaded<P, T, M[T]> | null> };
    readonly related: Readonly<Record<string, (id: string, options: { filter: Filter }) => Promise<object[]>>>;
  };
  /** The ORM's condition for the rows of this type that the filter covers. */
  readonly where: (type: keyof M & string, filter: Filter) => Where;
};
