import { execFile } from "node:child_process";
import { renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { createMonitor, loadPolicy, watchPolicy } from "speaksfor";
import { folderWith } from "./load-folder.ts";

const HEAD = "version: 1\nnamespaces: [app]\ntypes: { doc: { permissions: [read] } }\n";
const grant = (who) => `grants: [{ to: [app/${who}], permissions: [read] }]\n`;
const FORBID = "forbids: [{ to: [app/ann] }]\n";

const watchers = [];
afterEach(() => {
  for (const watcher of watchers.splice(0)) watcher.close();
});

async function until(holds) {
  while (!(await holds())) await sleep(5);
}

async function watch(file, { intervalMs = 5, beforeWatching = () => {} } = {}) {
  const events = [];
  const monitor = createMonitor({ policy: await loadPolicy(file), onEvent: (event) => events.push(event) });
  beforeWatching();
  const watcher = await watchPolicy(file, monitor, { intervalMs });
  watchers.push(watcher);
  const reads = async (who) => (await monitor.caller({ principal: { id: `app/${who}` } })).can("doc.read", {});
  return { events, watcher, reads };
}

test.each([
  ["is written in place", (at) => writeFileSync(at("v1/p.yaml"), HEAD + grant("bob"))],
  ["is replaced by a rename", (at) => renameSync(at("v2/p.yaml"), at("v1/p.yaml"))],
  [
    "lies behind a symlink that is swapped",
    (at) => {
      symlinkSync(at("v2"), at("next"));
      renameSync(at("next"), at("current"));
    },
  ],
])("reloads a file that %s", async (_, change) => {
  const at = folderWith({ "v1/p.yaml": HEAD + grant("ann"), "v2/p.yaml": HEAD + grant("bob") });
  symlinkSync(at("v1"), at("current"));
  const { events, reads } = await watch(at("current/p.yaml"));
  await sleep(50);
  expect(events).toEqual([]);
  change(at);
  await until(() => reads("bob"));
  expect(await reads("ann")).toBe(false);
  expect(events.map(({ type }) => type)).toEqual(["policy_reloaded"]);
});

test("catches up with a change between loading and watching", async () => {
  const file = folderWith({ "p.yaml": HEAD + grant("ann") })("p.yaml");
  const { reads } = await watch(file, { beforeWatching: () => writeFileSync(file, HEAD + grant("bob")) });
  await until(() => reads("bob"));
  expect(await reads("ann")).toBe(false);
});

test("a broken or missing file leaves the old policy in force, until it is mended", async () => {
  const at = folderWith({ "p.yaml": `${HEAD}include: [a.yaml]`, "a.yaml": grant("ann") });
  const { events, reads } = await watch(at("p.yaml"));
  writeFileSync(at("a.yaml"), "grant: []");
  await until(() => events.length === 1);
  expect(events[0]).toMatchObject({ type: "policy_rejected", error: { code: "invalid_policy" } });
  expect(events[0].message).toContain("a.yaml:1:1: grant: unknown key");

  rmSync(at("a.yaml"));
  writeFileSync(at("p.yaml"), `${HEAD}include: [b.yaml]`);
  await until(() => events.at(-1).message.includes("b.yaml: there is no such file"));
  expect(await reads("ann")).toBe(true);

  writeFileSync(at("b.yaml"), grant("bob"));
  await until(() => reads("bob"));
});

test("a file that has lost a forbid must lie still for twenty intervals", async () => {
  const file = folderWith({ "p.yaml": HEAD + grant("ann") + FORBID })("p.yaml");
  const { reads } = await watch(file, { intervalMs: 20 });
  const start = performance.now();
  writeFileSync(file, HEAD + grant("ann"));
  await until(() => reads("ann"));
  // A loaded machine only makes this longer.
  expect(performance.now() - start).toBeGreaterThan(19 * 20);
});

test("a file that ended in ... is never taken without it", async () => {
  const file = folderWith({ "p.yaml": `${HEAD}${grant("ann")}${FORBID}...\n` })("p.yaml");
  const { events, reads } = await watch(file);
  writeFileSync(file, HEAD + grant("ann"));
  await until(() => events.length > 0);
  expect(events).toMatchObject([{ type: "policy_rejected", message: expect.stringContaining("cut short") }]);
  expect(await reads("ann")).toBe(false);
  writeFileSync(file, `${HEAD}${grant("bob")}${FORBID}... # end\n`);
  await until(() => reads("bob"));
});

test("a closed watcher reloads nothing", async () => {
  const file = folderWith({ "p.yaml": HEAD + grant("ann") })("p.yaml");
  const [closed, open] = [await watch(file), await watch(file, { intervalMs: 30 })];
  closed.watcher.close();
  writeFileSync(file, HEAD + grant("bob"));
  await until(() => open.reads("bob"));
  expect(closed.events).toEqual([]);
});

test("a watcher does not keep the process alive", async () => {
  const file = folderWith({ "p.yaml": HEAD })("p.yaml");
  const program = `
    const { createMonitor, loadPolicy, watchPolicy } = await import("./packages/main/src/index.ts");
    await watchPolicy(process.argv[1], createMonitor({ policy: await loadPolicy(process.argv[1]) }));
    console.log("watching");`;
  const args = ["--import", "tsx", "--input-type=module", "-e", program, file];
  expect((await promisify(execFile)(process.execPath, args, { timeout: 50_000 })).stdout).toBe("watching\n");
});

test("a bad path, monitor or option is refused at once", async () => {
  const at = folderWith({ "p.yaml": HEAD });
  const monitor = createMonitor({ policy: await loadPolicy(at("p.yaml")) });
  await expect(watchPolicy(at("none.yaml"), monitor)).rejects.toMatchObject({ code: "invalid_policy" });
  for (const args of [[{}], [monitor, { intervalMs: 0 }], [monitor, { interval: 5 }]]) {
    await expect(watchPolicy(at("p.yaml"), ...args)).rejects.toMatchObject({ code: "invalid_argument" });
  }
});
