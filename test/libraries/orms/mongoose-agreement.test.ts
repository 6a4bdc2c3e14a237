// The agreement suite on Mongoose. Each kind of id gets other settings, of the kinds that change what a query means.
import { fromMongoose } from "speaksfor/mongoose";
import { describeAgreement } from "./agreement.ts";
import { hasMongodb, openMongoose } from "./mongodb.ts";
import { describeTables } from "./tables.ts";

const IDS = ["objectId", "text", "integer", "uuid"] as const;

const TYPES = {
  ...{ text: "String", integer: "Number", uuid: "UUID", objectId: "ObjectId", bigint: "BigInt", float: "Number" },
  ...{ decimal: "Decimal128", boolean: "Boolean", timestamp: "Date", date: "Date", enum: "String" },
  ...{ "text[]": ["String"], "integer[]": ["Number"] },
};
const DEFAULTS = {
  ...{ text: "a", integer: 7, bigint: 7n, float: 0.1, decimal: "2.5", boolean: true, enum: "small" },
  ...{ timestamp: new Date("2024-02-29"), "text[]": ["a", "7"], "integer[]": undefined },
};

/** The options of a path, and of the schema. The relations' model knows no defaults. */
const SETTINGS = {
  objectId: { path: () => ({}), schema: {} },
  text: { path: () => ({}), schema: { collation: { locale: "en", strength: 1, alternate: "shifted" } } },
  integer: {
    path: (kind, table) => (table.endsWith("item") && kind in DEFAULTS ? { default: DEFAULTS[kind] } : {}),
    schema: { strictQuery: true },
  },
  uuid: {
    path: (kind) =>
      ({
        text: { lowercase: true, trim: true },
        "text[]": { type: [{ type: String, uppercase: true }] },
        integer: { type: "Int32" },
        float: { type: "Double" },
      })[kind],
    schema: { strictQuery: "throw" },
  },
};

async function open() {
  const { mongoose, close } = await openMongoose();
  mongoose.set("sanitizeFilter", true);
  const [models, plainTypes] = [{}, {}];
  for (const ids of IDS) {
    for (const [name, { id, ...kinds }] of Object.entries(describeTables(ids))) {
      const { path, schema } = SETTINGS[ids];
      const define = (options) => ({
        _id: TYPES[id],
        ...Object.fromEntries(
          Object.entries(kinds).map(([key, kind]) => [key, { type: TYPES[kind], ...options(kind, name) }]),
        ),
      });
      models[name] = mongoose.model(name, new mongoose.Schema(define(path), { ...schema, autoCreate: false }));
      plainTypes[name] = new mongoose.Schema(define(() => ({})));
    }
  }
  return {
    // Past the model, as rows are that were written before it had its setters and defaults.
    async fill(name, rows) {
      const cast = (key, value) => {
        const type = plainTypes[name].path(key);
        return value === null || type.instance === "Array" ? value : type.cast(value);
      };
      const convert = ({ id, ...row }) =>
        Object.fromEntries(
          Object.entries({ _id: id, ...row }).flatMap(([key, value]) =>
            value === undefined ? [] : [[key, cast(key, value)]],
          ),
        );
      await models[name].collection.deleteMany({});
      await models[name].collection.insertMany(rows.map(convert));
    },
    connect: (policy, names) =>
      fromMongoose(
        mongoose,
        policy,
        Object.fromEntries(Object.entries(names).map(([type, name]) => [type, models[name]])),
      ),
    select: (name, where) => models[name].find(where),
    close,
  };
}

if (hasMongodb) {
  describeAgreement({ name: "Mongoose", ids: IDS, id: "_id", runs: 3, mayRefuse: { items: 0.45, graphs: 0.2 }, open });
} else {
  test.skip("Mongoose agrees with the check (needs MONGODB_URL)", () => {});
}
