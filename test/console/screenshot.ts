// Remakes docs/console.png: `npx tsx test/console/screenshot.ts`.
// Given a folder, it also writes the other views, sizes and themes there, to be looked over.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { latestFrameworks } from "../support/frameworks.ts";
import { launch } from "./chromium.ts";
import { withFolders } from "./folder-service.ts";
import { startService } from "./service.ts";

const { url, issuers, clock, send, alice, ops } = await startService(latestFrameworks[0]);
const folders = await startService(latestFrameworks[0], withFolders());
const bob = [await issuers.login.sign({ sub: "bob", groups: ["staff"] })];
const carol = [await issuers.login.sign({ sub: "carol", groups: ["managers"] })];
const agent = [
  await issuers.login.sign({ sub: "alice", groups: ["managers"], speaksfor: { restrict: [[{ role: "viewer" }]] } }),
  ...alice.slice(1),
];
const stale = [await issuers.login.sign({ sub: "dave" }, { lifetimeSeconds: -60 })];

const ann = [await folders.issuers.login.sign({ sub: "ann", department: "sales" })];
for (const path of ["/docs", "/docs/8", "/docs/7"]) await folders.send(`GET ${path}`, ann);
const bot = [await issuers.login.sign({ sub: "carol", groups: ["managers"], act: { sub: "bot" }, client_id: "chat" })];

for (const [line, tokens] of [
  ["GET /expenses", bob],
  ["GET /expenses/e17", bob],
  ["GET /expenses/e23", bob],
  ["GET /expenses/e17", []],
  ["GET /expenses/e42", bot],
  ["POST /expenses/e42/approve", carol],
  ["GET /expenses/e17", stale],
  ["GET /expenses", alice],
  ["POST /expenses/e17/pay", agent],
  ["POST /expenses/e23/approve", alice],
  ["GET /expenses/e42", alice],
  ["POST /expenses/e42/approve", alice],
  ["POST /expenses/e17/approve", alice],
  ["GET /expenses/e42", bob],
]) {
  clock.advance(7000);
  await send(line, tokens);
}

const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 940 }, locale: "en-GB", timezoneId: "UTC" });
  async function open(row) {
    await page.locator("#show-decisions").click();
    await page.locator(".row").nth(row).click();
    await page.locator(".headline").waitFor();
    await page.mouse.move(700, 20);
  }
  await page.goto(`${url}/console#token=${ops}`);
  await open(2);
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/console.png", import.meta.url)) });

  async function change(row, name, text) {
    await open(row);
    await page.getByRole("textbox", { name, exact: true }).first().fill(text);
  }
  const scenes = {
    list: () => change(6, "groups", "staff"),
    problem: () => change(2, "amount", "3,000"),
    agent: () => open(9),
    who: () => page.goto(`${url}/console#view=who&operation=expense.approve&id=e42`),
    person: () => page.goto(`${url}/console#view=person&principal=corp/carol`),
    policy: () => page.goto(`${url}/console#view=policy`),
    way: () => page.goto(`${folders.url}/console#token=${folders.ops}`),
    stopped: () => open(1),
    folders: () => open(2),
  };
  const [folder] = process.argv.slice(2);
  for (const [index, [name, show]] of Object.entries(folder ? scenes : {}).entries()) {
    for (const width of [1280, 360]) {
      await page.setViewportSize({ width, height: 820 });
      await page.emulateMedia({ colorScheme: (index % 2 === 0) === (width === 360) ? "dark" : "light" });
      await show();
      await page.waitForTimeout(500);
      await page.screenshot({ path: join(folder, `${name}-${width}.png`) });
    }
  }
} finally {
  await browser.close();
}
