// Reads a mapping, and checks it against the policy and the ORM's own description of its models.
import {
  checkKeys,
  checkPolicy,
  checkRecord,
  idProperty,
  isRecord,
  isText,
  mistake,
  type Policy,
  type TypePolicy,
  unknownName,
} from "@speaksfor/core";
import { type Column, canRead, type Declared } from "./columns.ts";

/** A table or a model, as its adapter describes it. */
export interface Model<C extends Column = Column> {
  /** For messages. */
  readonly name: string;
  readonly columns: readonly C[];
  /** Renames that need not be given, as of `id` to `_id`. One counts only where no column has the first name. */
  readonly defaults?: Readonly<Record<string, string>>;
  /** Whether a row may lack a property, as a document may. Elsewhere that means that it was not selected. */
  readonly isSparse?: boolean;
}

export interface Orm<M extends Model> {
  /** As in `fromPrisma`. It starts each message. */
  readonly name: string;
  /** As in `a model, such as prisma.doc`. */
  readonly expected: string;
  /** Undefined for what is not one of this ORM's tables or models. */
  describe(value: unknown): M | undefined;
}

export interface MappedType<M extends Model = Model> {
  readonly name: string;
  readonly model: M;
  /** The policy's name for the id. */
  readonly id: string;
  /** By the policy's names: the id, the attributes and the keys. */
  readonly columns: ReadonlyMap<string, M["columns"][number]>;
  /** Also finds what a policy that was reloaded has added. Throws `invalid_argument`. */
  findColumn(name: string, declared?: Declared): M["columns"][number];
}

export interface Schema<M extends Model = Model> {
  readonly policy: Policy;
  readonly types: ReadonlyMap<string, MappedType<M>>;
  /** Throws `invalid_argument` for a type that is not mapped. */
  findType(name: string): MappedType<M>;
}

type Use = readonly [name: string, declared: Declared, what: string];

/** Everything that the policy reads of a type's rows. */
function listUses({ types }: Policy, name: string): Use[] {
  const type = types[name] as TypePolicy;
  const keys = Object.entries(types).flatMap(([from, { relations = {} }]) =>
    Object.values(relations).flatMap(({ key, many }) => (key !== undefined && (many ?? from) === name ? [key] : [])),
  );
  return [
    [idProperty(type), "id", "id"],
    ...Object.entries(type.attributes ?? {}).map(([each, declared]): Use => [each, declared, "attribute"]),
    ...keys.map((key): Use => [key, "id", "key"]),
  ];
}

function readEntry<M extends Model>(orm: Orm<M>, name: string, entry: unknown): [M, Record<string, unknown>] {
  const direct = orm.describe(entry);
  if (direct) return [direct, {}];
  const model = isRecord(entry) ? orm.describe(entry.model) : undefined;
  if (!model) throw mistake(orm.name, `"${name}" must be ${orm.expected}, or { model, columns }`);
  checkKeys(`${orm.name}: "${name}"`, entry, ["model", "columns"]);
  const { columns = {} } = entry as { columns?: Record<string, unknown> };
  checkRecord(`${orm.name}: the columns of "${name}"`, columns);
  return [model, columns];
}

function mapType<M extends Model>(orm: Orm<M>, policy: Policy, name: string, entry: unknown): MappedType<M> {
  const [model, renames] = readEntry(orm, name, entry);
  const byName = new Map<string, M["columns"][number]>(model.columns.map((column) => [column.name, column]));
  const uses = listUses(policy, name);
  const names = new Map(Object.entries(model.defaults ?? {}).filter(([from]) => !byName.has(from)));
  const fault = (message: string): Error => mistake(orm.name, message);

  for (const [from, to] of Object.entries(renames)) {
    const where = `the columns of "${name}"`;
    const read = new Set(uses.map(([each]) => each));
    if (!read.has(from)) throw fault(`${where}: ${unknownName("attribute or key", from, read)}`);
    if (!isText(to)) throw fault(`${where}: "${from}" must be the name of a property`);
    // `can` would read the one on a row that the app fetched, while lists read the other.
    if (from !== to && byName.has(from)) {
      throw fault(`${where}: "${from}" cannot stand for "${to}", since ${model.name} has a "${from}" of its own`);
    }
    names.set(from, to);
  }

  for (const [relation, { key }] of Object.entries(policy.types[name]?.relations ?? {})) {
    if (key === undefined || !byName.has(relation)) continue;
    throw fault(
      `give the relation "${name}.${relation}" another name, or the column of that name is taken for its rows`,
    );
  }

  function find(property: string, declared: Declared | undefined, what: string): M["columns"][number] {
    const wanted = names.get(property) ?? property;
    const column = byName.get(wanted);
    const start = `the ${what} "${property}" of "${name}"`;
    if (!column) throw fault(`${start} is not in ${model.name}: ${unknownName("column", wanted, byName.keys())}`);
    if (declared === undefined || canRead(column, declared)) return column;
    const needed = declared === "id" ? "an id" : declared;
    throw fault(`${start} must be read as ${needed}, but the column "${wanted}" of ${model.name} is ${column.label}`);
  }

  return {
    name,
    model,
    id: idProperty(policy.types[name] as TypePolicy),
    columns: new Map(uses.map((use) => [use[0], find(...use)])),
    findColumn: (property, declared) => find(property, declared, "attribute"),
  };
}

export function readMapping<M extends Model>(orm: Orm<M>, policy: Policy, mapping: object): Schema<M> {
  checkRecord(`${orm.name}: the policy`, policy);
  checkPolicy(policy);
  checkRecord(`${orm.name}: the mapping`, mapping);
  const types = new Map<string, MappedType<M>>();
  for (const [name, entry] of Object.entries(mapping)) {
    if (!Object.hasOwn(policy.types, name))
      throw mistake(orm.name, unknownName("type", name, Object.keys(policy.types)));
    types.set(name, mapType(orm, policy, name, entry));
  }
  for (const name of types.keys()) {
    for (const [relation, { one, many, key }] of Object.entries(policy.types[name]?.relations ?? {})) {
      if (key === undefined || types.has((one ?? many) as string)) continue;
      throw mistake(orm.name, `the mapping lacks "${one ?? many}", which the relation "${name}.${relation}" leads to`);
    }
  }
  function findType(name: string): MappedType<M> {
    const type = types.get(name);
    if (type) return type;
    throw mistake(orm.name, `not in the mapping: ${unknownName("type", String(name), types.keys())}`);
  }
  return { policy, types, findType };
}
