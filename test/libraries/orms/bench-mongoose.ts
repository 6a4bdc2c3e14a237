// Mongoose's part of bench/orms.ts.
import { fromMongoose } from "speaksfor/mongoose";
import { type Bench, type Benches, PAGE, policy, TENANTS } from "./bench.ts";
import { hasMongodb, openMongoose } from "./mongodb.ts";

const BATCH = 20_000;

async function open(rows: number): Promise<Bench> {
  const { mongoose, close } = await openMongoose();
  const paths = { _id: Number, org: String, author: String, draft: Boolean, title: String };
  const Doc = mongoose.model("Doc", new mongoose.Schema(paths));
  await Doc.init();
  // The server makes the rows of `toRow`, which is quicker than sending them.
  const label = (text, number) => ({ $concat: [text, { $toString: number }] });
  const divides = (by) => ({ $eq: [{ $mod: ["$n", by] }, 0] });
  const stages = [
    { $documents: [{}] },
    { $project: { first: { $range: [1, rows + 1, BATCH] } } },
    { $unwind: "$first" },
    { $project: { n: { $range: ["$first", { $min: [{ $add: ["$first", BATCH] }, rows + 1] }] } } },
    { $unwind: "$n" },
    {
      $project: {
        _id: "$n",
        org: label("t", { $mod: ["$n", TENANTS] }),
        author: { $cond: [divides(3), "ann", "bob"] },
        draft: divides(7),
        title: label("Document ", "$n"),
      },
    },
    { $out: Doc.collection.name },
  ];
  await mongoose.connection.db.aggregate(stages).toArray();
  await Doc.collection.createIndex({ org: 1, _id: 1 });
  const data = fromMongoose(mongoose, policy, { doc: Doc });
  const findPage = (where: object) => Doc.find(where).sort({ _id: 1 }).limit(PAGE);
  return {
    name: "Mongoose on MongoDB",
    throughAdapter: async (filter) => findPage(await data.where("doc", filter)),
    byHand: () => findPage({ org: "t7", $or: [{ draft: false }, { author: "ann" }] }).exec(),
    async explain(filter) {
      const [answer] = [await findPage(await data.where("doc", filter)).explain("queryPlanner")].flat();
      const plan = JSON.stringify(answer.queryPlanner.winningPlan);
      return { plan, usesIndex: plan.includes('"indexName":"org_1__id_1"') && !/"stage":"(SORT|COLLSCAN)"/.test(plan) };
    },
    close,
  };
}

export const benches: Benches = hasMongodb ? [open] : [];
