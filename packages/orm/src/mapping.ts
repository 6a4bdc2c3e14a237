// Reads a mapping, and checks it against the policy and the ORM's own description of its models.
// It renames nothing. Changes, redaction and rows that the app fetched go by the model's names, and would pass by a
// policy that had others.
import {
  checkPolicy,
  checkRecord,
  idProperty,
  mistake,
  type Policy,
  type TypePolicy,
  unknownName,
} from "@speaksfor/core";
import { type Column, canBeEqual, canRead, type Declared } from "./columns.ts";

/** A table or a model, as its adapter describes it. */
export interface Model<C extends Column = Column> {
  /** For messages. */
  readonly name: string;
  readonly columns: readonly C[];
  /** The column that rows also give as `id`, where none has that name: a document's `_id`. */
  readonly idColumn?: string;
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

function mapType<M extends Model>(orm: Orm<M>, policy: Policy, name: string, entry: unknown): MappedType<M> {
  const fault = (message: string): Error => mistake(orm.name, message);
  const model = orm.describe(entry) as M;
  if (!model) throw fault(`"${name}" must be ${orm.expected}`);
  const byName = new Map<string, M["columns"][number]>(model.columns.map((column) => [column.name, column]));

  for (const [relation, { key }] of Object.entries(policy.types[name]?.relations ?? {})) {
    if (key === undefined || !byName.has(relation)) continue;
    throw fault(
      `give the relation "${name}.${relation}" another name, or the column of that name is taken for its rows`,
    );
  }

  function find(property: string, declared: Declared | undefined, what: string): M["columns"][number] {
    const wanted = property === "id" && !byName.has(property) ? (model.idColumn ?? property) : property;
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
    columns: new Map(listUses(policy, name).map((use) => [use[0], find(...use)])),
    findColumn: (property, declared) => find(property, declared, "attribute"),
  };
}

/** A relation whose key can name no row would be empty, and a forbid that follows it would never apply. */
function checkKey(caller: string, holder: MappedType, key: string, named: MappedType): void {
  const [own, id] = [holder.findColumn(key), named.findColumn(named.id)];
  if (canBeEqual(own, id)) return;
  const start = `the key "${key}" of "${holder.name}" is ${own.label}`;
  throw mistake(caller, `${start}, and the "${id.name}" of "${named.name}" is ${id.label}, so they are never equal`);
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
  for (const [name, from] of types) {
    for (const [relation, { one, many, key }] of Object.entries(policy.types[name]?.relations ?? {})) {
      if (key === undefined) continue;
      const to = types.get((one ?? many) as string);
      if (!to) {
        throw mistake(
          orm.name,
          `the mapping lacks "${one ?? many}", which the relation "${name}.${relation}" leads to`,
        );
      }
      checkKey(orm.name, many === undefined ? from : to, key, many === undefined ? to : from);
    }
  }
  function findType(name: string): MappedType<M> {
    const type = types.get(name);
    if (type) return type;
    throw mistake(orm.name, `not in the mapping: ${unknownName("type", String(name), types.keys())}`);
  }
  return { policy, types, findType };
}
