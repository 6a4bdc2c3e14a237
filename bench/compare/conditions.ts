// A condition of three comparisons. speaksfor and CASL make a whole decision; cel-js only evaluates the expression.
import { createMongoAbility } from "@casl/ability";
import { Environment } from "@marcbachmann/cel-js";
import { createMonitor } from "../../dist/index.mjs";
import { race, timeCases } from "./report.ts";
import { randomOf } from "./workload.ts";

const WHEN = "object.amount <= principal.limit && object.department == principal.department && object.status != 'paid'";

export async function conditions(): Promise<Record<string, number>> {
  const attributes = { limit: 800, department: "sales" };
  const random = randomOf(3);
  const rows = Array.from({ length: 1000 }, () => {
    const row = {
      amount: random(1000) + 0.5,
      department: random(5) ? "sales" : "legal",
      status: random(5) ? "open" : "paid",
    };
    return { row, allowed: row.amount <= 800 && row.department === "sales" && row.status !== "paid" };
  });
  const cases = Array.from({ length: 1_000_000 }, (_, index) => rows[index % rows.length]);

  const policy = {
    version: 1,
    namespaces: ["corp"],
    attributes: { limit: "number", department: "string" },
    types: {
      expense: { attributes: { amount: "number", department: "string", status: "string" }, permissions: ["approve"] },
    },
    grants: [{ to: ["authenticated"], permissions: ["approve"], when: WHEN }],
  };
  const caller = await createMonitor({ policy }).caller({ principal: { id: "corp/ann", attributes } });
  const query = { amount: { $lte: attributes.limit }, department: attributes.department, status: { $ne: "paid" } };
  const ability = createMongoAbility([{ action: "approve", subject: "expense", conditions: query }], {
    detectSubjectType: () => "expense",
  });
  const expression = new Environment()
    .registerVariable("object", "map")
    .registerVariable("principal", "map")
    .parse(WHEN);

  const engines: [string, (each: (typeof cases)[number]) => boolean][] = [
    ["speaksfor", ({ row }) => caller.can("expense.approve", row)],
    ["CASL", ({ row }) => ability.can("approve", row)],
    ["cel-js", ({ row }) => expression({ object: row, principal: attributes })],
  ];
  return race(
    "A condition of three comparisons",
    engines.map(([name, decide]) => [name, () => timeCases(name, cases, decide)]),
    9,
  );
}
