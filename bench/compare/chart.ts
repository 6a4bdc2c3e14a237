// docs/performance.svg, from the results of one whole run.
import { figure } from "./report.ts";

export interface Panel {
  title: string;
  bars: [name: string, length: number, label: string][];
}

const WIDTH = 760;
const NAMES = 215;
const LONGEST_BAR = 440;
const ROW = 22;

export function chartOf(panels: Panel[]): string {
  const shapes: string[] = [];
  let y = 8;
  for (const { title, bars } of panels) {
    shapes.push(`<text x="16" y="${y + 22}" font-weight="600" font-size="14">${title}</text>`);
    y += 34;
    const longest = Math.max(...bars.map(([, length]) => length));
    for (const [name, length, label] of bars) {
      const width = Math.max(1, Math.round((length / longest) * LONGEST_BAR));
      shapes.push(
        `<text x="${NAMES - 8}" y="${y + 13}" text-anchor="end">${name}</text>`,
        `<rect x="${NAMES}" y="${y}" width="${width}" height="17" rx="2" fill="${name.startsWith("speaksfor") ? "#2563eb" : "#a8b1bd"}"/>`,
        `<text x="${NAMES + width + 6}" y="${y + 13}">${label}</text>`,
      );
      y += ROW;
    }
    y += 8;
  }
  const open = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 8}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2937">`;
  return `${[open, '<rect width="100%" height="100%" fill="#fff"/>', ...shapes, "</svg>"].join("\n")}\n`;
}

export const decisionPanel = (times: Record<string, number>): Panel => ({
  title: "Decisions a second, among 100,000 assignments",
  bars: Object.entries(times)
    .filter(([name]) => !name.includes("at hand"))
    .map(([name, ns]) => [name, 1e9 / ns, figure(Number((1e9 / ns).toPrecision(2)))]),
});

/** One for each kind of traffic on which speaksfor has a rival. */
export const routePanels = (framework: string, races: Record<string, Record<string, number>>): Panel[] =>
  Object.entries(races)
    .filter(([, shares]) => Object.keys(shares).length > 2)
    .map(([traffic, shares]) => ({
      title: `A ${framework} route with ${traffic}, as a share of the bare route's rate`,
      bars: Object.entries(shares).map(([name, share]) => [name, share, figure(share)]),
    }));
