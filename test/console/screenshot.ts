// Remakes docs/console.png: `npx tsx test/console/screenshot.ts`.
// Given a folder, it also writes the other views, sizes and themes there, to be looked over.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { latestFrameworks } from "../support/frameworks.ts";
import { launch } from "./chromium.ts";
import { startService } from "./service.ts";

const { url, issuers, clock, send, alice, ops } = await startService(latestFrameworks[0]);
const bob = [await issuers.login.sign({ sub: "bob", groups: ["staff"] })];
const carol = [await issuers.login.sign({ sub: "carol", groups: ["managers"] })];
const agent = [
  await issuers.login.sign({ sub: "alice", groups: ["managers"], speaksfor: { restrict: [[{ role: "viewer" }]] } }),
  ...alice.slice(1),
];
const stale = [await issuers.login.sign({ sub: "dave" }, { lifetimeSeconds: -60 })];

for (const [line, tokens] of [
  ["GET /expenses", bob],
  ["GET /expenses/e17", bob],
  ["GET /expenses/e23", bob],
  ["GET /expenses/e17", []],
  ["GET /expenses/e42", carol],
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
  const page = await browser.newPage({ viewport: { width: 1400, height: 856 }, locale: "en-GB", timezoneId: "UTC" });
  const open = async (row) => {
    await Promise.all([page.waitForResponse(/decisions\//), page.locator(".row").nth(row).click()]);
    await page.locator("#what-if:not([inert])").waitFor({ state: "attached" });
    await page.mouse.move(700, 20);
  };
  await page.goto(`${url}/console#token=${ops}`);
  await page.locator(".pipeline").waitFor();
  await open(2);
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/console.png", import.meta.url)) });

  const [folder] = process.argv.slice(2);
  const save = (name) => page.screenshot({ path: join(folder, `${name}.png`) });
  if (folder) {
    await page.setViewportSize({ width: 1280, height: 820 });
    await page.emulateMedia({ colorScheme: "dark" });
    await page.getByLabel("amount").fill("2000");
    await page.locator(".imagined").waitFor();
    await save("what-if-dark");
    await page.emulateMedia({ colorScheme: "light" });
    for (const [name, row] of Object.entries({ forbid: 4, restricted: 5, list: 6, refused: 7, awaited: 8 })) {
      await open(row);
      await save(name);
    }
    await page.getByRole("button", { name: "Policy" }).click();
    await page.locator(".glance").waitFor();
    await save("policy");
    await page.getByRole("button", { name: "Decisions" }).click();
    await page.setViewportSize({ width: 800, height: 1100 });
    await open(2);
    await save("narrow");
  }
} finally {
  await browser.close();
}
