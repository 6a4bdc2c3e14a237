// `speaksfor/mongoose`: loaders and list conditions from a mapping of types to Mongoose's models.
import { type Filter, mistake, type Policy } from "@speaksfor/core";
import {
  type CheckedMapping,
  checkFilter,
  createLoaders,
  type Finder,
  isAmong,
  lowerFilter,
  type MappedData,
  type Mapping,
  mustBeAwaited,
  readMapping,
  resolveTest,
} from "@speaksfor/orm";
import { complete } from "./documents.ts";
import { type Collection, describeModel, NAME } from "./model.ts";
import { toQuery } from "./query.ts";

const finder: Finder<Collection> = {
  canJoin: () => false,
  async findValues({ model }, { name, fallback }, test, most) {
    const query = model.source.find(toQuery(model, test)).select({ [name]: 1 });
    return (await query.limit(most).lean()).map((document) => document[name] ?? fallback);
  },
  async findDistinct({ model }, { name, fallback }, test, most) {
    const stages = [{ $match: toQuery(model, test) }, { $group: { _id: `$${name}` } }, { $limit: most }];
    // The schema's collation would take keys that differ for one.
    const groups = await model.source.aggregate(stages).collation({ locale: "simple" });
    return groups.map((group) => group._id ?? fallback);
  },
};

/**
 * The loaders and the list conditions for these models. `connection` is Mongoose itself, or one of its connections.
 *
 * @example
 * const data = fromMongoose(mongoose, policy, { doc: Doc, folder: Folder });
 * const auth = authorize({ policy, ...data.loaders });
 * const docs = await Doc.find(await data.where("doc", req.access.filter)).limit(50);
 */
export function fromMongoose<const P extends Policy, const M extends Mapping<P>>(
  connection: { modelNames(): readonly string[] },
  policy: P,
  mapping: M & CheckedMapping<P, M>,
): MappedData<P, M, Promise<{ $and: object[] }>> {
  if (typeof connection?.modelNames !== "function") {
    throw mistake(NAME, "the first argument must be Mongoose, or one of its connections");
  }
  const schema = readMapping({ name: NAME, expected: "a model of Mongoose", describe: describeModel }, policy, mapping);

  async function where(name: string, filter: Filter): Promise<{ $and: object[] }> {
    const type = checkFilter(schema, name, filter);
    const condition = toQuery(type.model, await resolveTest(schema, finder, type, lowerFilter(schema, type, filter)));
    return { $and: (condition.$and as object[] | undefined) ?? [condition] };
  }

  const loaders = createLoaders(schema, async (type, column, ids, filter) => {
    const parts = [toQuery(type.model, isAmong(column, ids), true)];
    if (filter.kind !== "always") parts.push(toQuery(type.model, lowerFilter(schema, type, filter).test));
    return (await type.model.source.find({ $and: parts })).map((document) => complete(type, document));
  });

  const data = { loaders, where: (name: string, filter: Filter) => mustBeAwaited(where(name, filter), "$and") };
  return data as unknown as MappedData<P, M, ReturnType<typeof where>>;
}
