// `speaksfor/prisma`: loaders and list conditions from a mapping of types to Prisma's models.
import type { Filter, Policy } from "@speaksfor/core";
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
import { NAME, type PrismaModel, readClient } from "./client.ts";
import { findLooseColumns } from "./collations.ts";
import { type Database, findJoin, toValue, toWhere } from "./where.ts";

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
  const { provider, describe } = readClient(prisma);
  const schema = readMapping({ name: NAME, expected: "a model, such as prisma.doc", describe }, policy, mapping);

  const columns = [...schema.types.values()].flatMap(({ model }) => model.columns);
  let opened: Promise<Database<PrismaModel>> | undefined;
  function open(): Promise<Database<PrismaModel>> {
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
