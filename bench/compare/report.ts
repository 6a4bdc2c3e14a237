/** How many rounds each comparison has. With one or two, a run only shows that the parts work. */
export const countRounds = (usual: number): number => Number(process.env.BENCH_ROUNDS ?? usual);

export interface Spread {
  median: number;
  /** The quartiles: half of the samples lie between them. */
  lower: number;
  upper: number;
}

export function spreadOf(samples: number[]): Spread {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (share: number): number => {
    const index = share * (sorted.length - 1);
    return (sorted[Math.floor(index)] + sorted[Math.ceil(index)]) / 2;
  };
  return { median: at(0.5), lower: at(0.25), upper: at(0.75) };
}

/** Round by round, so that a slow moment of the machine falls on both sides of a ratio. */
export const ratiosOf = (samples: number[], base: number[]): Spread =>
  spreadOf(samples.map((each, round) => each / base[round]));

export const figure = (value: number): string =>
  value >= 100 ? Math.round(value).toLocaleString("en-US") : value.toFixed(value >= 10 ? 1 : 2);

export const withSpread = ({ median, lower, upper }: Spread): string =>
  `${figure(median)} (${figure(lower)} to ${figure(upper)})`;

export function printTable(title: string, head: string[], rows: string[][]): void {
  const lines = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

export const collectGarbage = (): void => (globalThis.gc as () => void)();

/** Nanoseconds a case, with every answer checked. */
export function timeCases<Case extends { allowed: boolean }>(
  name: string,
  cases: Case[],
  decide: (each: Case) => boolean,
): number {
  let wrong = 0;
  const start = process.hrtime.bigint();
  for (const each of cases) if (decide(each) !== each.allowed) wrong++;
  const elapsed = Number(process.hrtime.bigint() - start);
  if (wrong > 0) throw new Error(`${name} gave ${wrong} wrong answers`);
  return elapsed / cases.length;
}

/** Runs the contenders in turn, round after round, the first round unrecorded. Prints each one's time against the first two's. */
export function race(title: string, contenders: [string, () => number][], rounds: number): Record<string, number> {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round <= countRounds(rounds); round++) {
    for (const [index, [, run]] of contenders.entries()) {
      const time = run();
      if (round > 0) times[index].push(time);
    }
  }
  const rows = contenders.map(([name], index) => [
    name,
    figure(spreadOf(times[index]).median),
    ...[0, 1].map((base) => withSpread(ratiosOf(times[index], times[base]))),
  ]);
  printTable(title, ["Engine", "ns a decision", ...[0, 1].map((base) => `Time against ${contenders[base][0]}`)], rows);
  return Object.fromEntries(contenders.map(([name], index) => [name, spreadOf(times[index]).median]));
}
