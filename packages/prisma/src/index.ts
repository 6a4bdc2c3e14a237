// `speaksfor/prisma`: loaders and list conditions from a mapping of types to Prisma's models.
import { type Filter, isRecord, mistake, type Policy } from "@speaksfor/core";
import {
  type CheckedMapping,
  checkFilter,
  createLoaders,
  type Finder,
  lowerFilter,
  type MappedData,
  type Mapping,
  mustBeAwaited,
  readMapping,
  resolveTest,
} from "@speaksfor/orm";
import { findLooseColumns } from "./collations.ts";
import { PROVIDERS, type PrismaColumn, type PrismaSchemaModel, type Provider, parseSchema } from "./schema.ts";
import { type Database, findJoin, toValue, toWhere } from "./where.ts";

/** Prisma has no public way to ask for its schema or its extensions. */
interface Client {
  _engineConfig?: { inlineSchema?: unknown; activeProvider?: unknown };
  _extensions?: {
    getAllComputedFields(model: string): object | undefined;
    getAllQueryCallbacks(model: string, operation: string): readonly unknown[];
  };
  $queryRawUnsafe(query: string): PromiseLike<unknown>;
}

interface Delegate {
  findMany(args: object): PromiseLike<Record<string, unknown>[]>;
  groupBy(args: object): PromiseLike<Record<string, unknown>[]>;
  fields?: Record<string, { modelName?: string } | undefined>;
}

interface PrismaModel extends PrismaSchemaModel {
  readonly delegate: Delegate;
  /** Whether an extension may hide rows, as a soft delete does. It would hide them from the loaders, but not from a join. */
  readonly isIntercepted: boolean;
}

const NAME = "fromPrisma";

function readSchema(prisma: Client): [Provider, Map<string, PrismaSchemaModel>] {
  const config = prisma?._engineConfig;
  if (typeof config?.inlineSchema !== "string") throw mistake(NAME, "the first argument must be a client of Prisma 7");
  const provider = PROVIDERS.find((each) => each === config.activeProvider);
  if (!provider)
    throw mistake(NAME, `the provider must be one of ${PROVIDERS.join(", ")}, not ${config.activeProvider}`);
  return [provider, parseSchema(config.inlineSchema, provider)];
}

/**
 * The loaders and the list conditions for these models.
 *
 * @example
 * const data = fromPrisma(prisma, policy, { doc: prisma.doc, folder: prisma.folder });
 * const auth = authorize({ policy, ...data.loaders });
 * const docs = await prisma.doc.findMany({ where: await data.where("doc", req.access.filter), take: 50 });
 */
export function fromPrisma<const P extends Policy, const M extends Mapping<P>>(
  prisma: { $queryRawUnsafe(query: string): PromiseLike<unknown> },
  policy: P,
  mapping: M & CheckedMapping<P, M>,
): MappedData<P, M, Promise<{ AND: object[] }>> {
  const [provider, models] = readSchema(prisma);
  const extensions = (prisma as Client)._extensions;

  function describe(value: unknown): PrismaModel | undefined {
    if (!isRecord(value) || typeof value.findMany !== "function") return undefined;
    const delegate = value as unknown as Delegate;
    const model = models.get(Object.values(delegate.fields ?? {})[0]?.modelName ?? "");
    if (!model) return undefined;
    // A query sees the stored value, and `can` sees what the extension makes of it.
    const computed = extensions?.getAllComputedFields(model.name) ?? {};
    const columns = model.columns.map(
      (column): PrismaColumn =>
        Object.hasOwn(computed, column.name)
          ? { ...column, kind: "other", alsoReads: [], label: "computed by an extension" }
          : column,
    );
    const property = model.name.replace(/^./, (first) => first.toLowerCase());
    const isIntercepted = Boolean(extensions?.getAllQueryCallbacks(property, "findMany").length);
    return { ...model, columns, delegate, isIntercepted };
  }

  const schema = readMapping({ name: NAME, expected: "a model, such as prisma.doc", describe }, policy, mapping);

  let opened: Promise<Database<PrismaModel>> | undefined;
  function open(): Promise<Database<PrismaModel>> {
    const columns = [...schema.types.values()].flatMap(({ model }) => model.columns);
    opened ??= findLooseColumns(provider, (text) => prisma.$queryRawUnsafe(text), columns).then(
      (loose) => ({ provider, schema, loose }),
      (error) => {
        opened = undefined;
        throw error;
      },
    );
    return opened;
  }

  async function where(name: string, filter: Filter): Promise<{ AND: object[] }> {
    const type = checkFilter(schema, name, filter);
    const lowered = lowerFilter(schema, type, filter);
    const database = await open();
    const finder: Finder<PrismaModel> = {
      canJoin: (from, relation) =>
        !schema.findType(relation.type).model.isIntercepted && findJoin(database, from, relation) !== undefined,
      async findValues(of, { name }, test, take) {
        const rows = await of.model.delegate.findMany({
          where: toWhere(database, of, test),
          select: { [name]: true },
          take,
        });
        return rows.map((row) => row[name]);
      },
      async findDistinct(of, { name }, test, take) {
        const query = { by: [name], where: toWhere(database, of, test), orderBy: { [name]: "asc" }, take };
        return (await of.model.delegate.groupBy(query)).map((row) => row[name]);
      },
    };
    const condition = toWhere(database, type, await resolveTest(schema, finder, type, lowered));
    return { AND: (condition.AND as object[] | undefined) ?? [condition] };
  }

  const loaders = createLoaders(schema, async (type, column, ids, filter) => {
    const parts: object[] = [{ [column.name]: { in: ids.map((id) => toValue(column, id)) } }];
    if (filter.kind !== "always")
      parts.push(toWhere(await open(), type, lowerFilter(schema, type, filter).test, ids.length));
    return type.model.delegate.findMany({ where: { AND: parts } });
  });

  const data = { loaders, where: (name: string, filter: Filter) => mustBeAwaited(where(name, filter), "AND") };
  return data as unknown as MappedData<P, M, ReturnType<typeof where>>;
}
