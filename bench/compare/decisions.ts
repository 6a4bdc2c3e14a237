// The time of one decision, for each engine.
import { ENGINES } from "./engines.ts";
import { collectGarbage, figure, race, timeCases } from "./report.ts";
import { queriesOf, usersOf } from "./workload.ts";

export async function decisions(size: string): Promise<Record<string, number>> {
  const users = usersOf(Number(size));
  const queries = queriesOf(users, 400_000);
  const contenders: [string, () => number][] = [];
  for (const { name, load, queries: count } of ENGINES) {
    const decide = await load(users);
    const own = queries.slice(0, count);
    contenders.push([name, () => timeCases(name, own, decide)]);
  }
  collectGarbage();
  return race(`A decision among ${figure(Number(size))} assignments`, contenders, 9);
}
