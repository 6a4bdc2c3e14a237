// npx tsx bench/diff.ts [part of a name]
// Time and memory of the built `speaksfor diff`, from the start of its process. It needs `npm run setup:libraries`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PART = process.argv[2] ?? "";
const RULES = 1000;
const MOST_MEGABYTES = 1024;

function editDemo(name: string, ...edits: [string, string][]): [string, string] {
  const text = readFileSync(`examples/${name}/policy.yaml`, "utf8");
  const edit = (before: string, [from, to]: [string, string]): string => {
    if (!before.includes(from)) throw new Error(`The policy of ${name} no longer has ${from}`);
    return before.replace(from, to);
  };
  return [text, edits.reduce(edit, text)];
}

/** Every rule is about the same permission, so none can be set aside for being about another. */
function createLarge(most: number): string {
  const rules = Array.from({ length: RULES - 1 }, (_, at) => ({
    to: [`group:login/team-${at % 200}`],
    permissions: ["approve"],
    scope: [`org-${at}`],
    when: `object.amount > ${at}`,
  }));
  return JSON.stringify({
    version: 1,
    audience: "https://service.example",
    issuers: { login: { issuer: "https://login.example" } },
    trust: [{ issuer: "login", attributes: ["identity", "groups"] }],
    types: { expense: { attributes: { org: "string", amount: "number" }, scope: ["org"], permissions: ["approve"] } },
    grants: [
      ...rules.filter((_, at) => at % 10 > 0),
      { to: ["authenticated"], permissions: ["approve"], when: `object.amount < ${most}` },
    ],
    forbids: rules.filter((_, at) => at % 10 === 0),
  });
}

const cap: [string, string] = ["value <= 5000", "value <= 9000"];
const contractors = '  - { to: ["group:corp/contractors"], role: approver, scope: [acme] }\n';
const cases: [name: string, policies: [string, string], verdict: string, seconds: number][] = [
  ["expenses, one edit", editDemo("expenses", cap), "wider", 5],
  [
    "expenses, four edits",
    editDemo(
      "expenses",
      cap,
      ["delegate: 1", "delegate: 2"],
      ["submitter, scope: [sales]", "submitter"],
      ["assignments:\n", `assignments:\n${contractors}`],
    ),
    "wider",
    5,
  ],
  ["documents", editDemo("documents", ["viewer: [read]", "viewer: [read, share]"]), "wider", 5],
  ["deploy", editDemo("deploy", ['object.environment == "staging" || ', ""]), "narrower", 5],
  [`one of ${RULES} rules, widened`, [createLarge(100), createLarge(200)], "wider", 10],
  [`one of ${RULES} rules, narrowed`, [createLarge(200), createLarge(100)], "narrower", 10],
];

const REPORT = "process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";
const command = process.env.FROM_SOURCE ? ["--import", "tsx", "test/docs/speaksfor.ts"] : ["bin/speaksfor.js"];
const folder = mkdtempSync(join(tmpdir(), "speaksfor-diff-"));
const rows = cases
  .filter(([name]) => name.includes(PART))
  .map(([name, policies, expected, mostSeconds]) => {
    const files = policies.map((text, at) => {
      const file = join(folder, `${at}.${text.startsWith("{") ? "json" : "yaml"}`);
      writeFileSync(file, text);
      return file;
    });
    const start = performance.now();
    const args = ["--import", `data:text/javascript,${REPORT}`, ...command, "diff", "--json", ...files];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
    const seconds = Number(((performance.now() - start) / 1000).toFixed(1));
    const { verdict } = JSON.parse(stdout);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1) as string);
    const [megabytes, cpuSeconds] = [Math.round(maxRSS / 1024), Math.round((userCPUTime + systemCPUTime) / 1e5) / 10];
    return {
      name,
      verdict,
      seconds,
      cpuSeconds,
      megabytes,
      ok: verdict === expected && seconds < mostSeconds && megabytes < MOST_MEGABYTES,
    };
  });
rmSync(folder, { recursive: true });
console.table(rows);
process.exitCode = rows.every(({ ok }) => ok) ? 0 : 1;
