import { latestFrameworks } from "../support/frameworks.ts";
import { inChromium, usePages } from "./page.ts";

inChromium("the console in Chromium", () => {
  const start = usePages();

  test.each(latestFrameworks)("one address opens it, and decisions arrive live ($name)", async (framework) => {
    const { page, shows, enter, send, url, alice } = await start({ maxDecisions: 2 }, framework);
    await enter();
    await shows("#no-rows", "Decisions appear here");
    expect(page.url()).toBe(`${url}/console`);

    await send("POST /expenses/e42/approve", alice);
    await shows(".decision-label", "Denied");
    expect(await page.locator(".claim s").allTextContents()).toEqual(["limit 9000", "department finance"]);
    expect((await page.locator("svg .edge.broken").last().boundingBox()).width).toBeGreaterThan(50);

    await send("GET /expenses/e17", alice);
    await send("GET /expenses/e23", alice);
    await shows(".row", "e23");
    expect(await page.locator(".row .what").allTextContents()).toEqual(["expense.read e23", "expense.read e17"]);
    expect(await page.locator(".decision-label").textContent()).toBe("Denied");
  });

  test("all of it works by keyboard, from signing in to what if", async () => {
    const { page, shows, send, url, alice, ops } = await start();
    await send("POST /expenses/e42/approve", alice);
    await send("GET /expenses/e17", alice);
    const { keyboard } = page;
    async function tabTo(selector, key = "Tab") {
      for (let presses = 0; presses < 40; presses++) {
        if (await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
        await keyboard.press(key);
      }
      throw new Error(`${key} never reached ${selector}`);
    }
    async function paste(text) {
      await keyboard.insertText(text);
      await keyboard.press("Enter");
    }

    await page.goto(`${url}/console/`);
    await shows("#sign-in", "Identity token");
    await paste("junk");
    await shows("#sign-in-reason", "invalid or has expired");
    await paste(alice.join(" "));
    await shows("#sign-in-reason", "does not let you");
    await paste(`Bearer ${ops}`);
    await shows(".decision-label", "Allowed");

    await tabTo(".row");
    await keyboard.press("ArrowDown");
    await shows(".decision-label", "Denied");
    await tabTo('[name="object.amount"]');
    await keyboard.type("2000");
    await shows("output", "Would be allowed");
    await shows(".imagined dd", "2000");
    await tabTo("fieldset:last-child legend input");
    await keyboard.press("Space");
    await shows("output", "Would be denied");
    await tabTo('[type="reset"]', "Shift+Tab");
    await keyboard.press("Enter");
    await shows("article:not(.imagined) .decision-label", "Denied");

    await tabTo("#refused", "Shift+Tab");
    await keyboard.press("Space");
    expect(await page.locator(".row:visible .what").allTextContents()).toEqual(["expense.approve e42"]);
    await tabTo("#search", "Shift+Tab");
    await keyboard.type("nobody");
    await shows("#no-rows", "Nothing matches");
    await tabTo("#show-policy", "Shift+Tab");
    await keyboard.press("Enter");
    await shows(".unguarded", "/expenses/:id");
  });

  test.each(latestFrameworks)(
    "a cookie session needs no token, and the data goes when it ends ($name)",
    async (framework) => {
      const identify = ({ headers }) => headers.cookie === "session=ops" && { id: "app/ops" };
      const { page, shows, send, url, alice } = await start({ identify }, framework);
      await send("GET /expenses/e17", alice);
      await page.context().addCookies([{ name: "session", value: "ops", url }]);
      await page.goto(`${url}/console`);
      await shows(".decision-label", "Allowed");
      await page.context().clearCookies();
      await shows("#sign-in-reason", "Your session has ended");
      expect(await page.content()).not.toContain("corp/alice");
    },
  );

  test.each(latestFrameworks)(
    "a token that expires takes the data, and a new one resumes ($name)",
    async (framework) => {
      const { page, shows, enter, paste, signIn, clock } = await start({}, framework);
      await enter("view=who&operation=expense.read&id=e42");
      await shows("#who a", "corp/bob");
      clock.advance(2 * 86_400_000);
      await shows("#sign-in-reason", "Your token has expired");
      expect(await page.content()).not.toContain("corp/bob");
      await paste((await signIn("ops"))[0]);
      await shows("#who a", "corp/bob");
    },
  );

  test("markup in claims, names and objects stays text", async () => {
    const { page, shows, enter, send, issuers, expenses } = await start();
    const markup = '"><img id=planted src=/planted onerror=alert(1)></svg><script>alert(2)</script>';
    expenses[markup] = { id: markup, org: "acme", team: markup, owner: `corp/${markup}`, amount: 1 };
    const link = { issuer: markup, attributes: [markup] };
    await send(`GET /expenses/${encodeURIComponent(markup)}`, [
      await issuers.login.sign({ sub: markup, groups: [markup, "admin\u202egpj"], limit: { markup } }),
      await issuers.hr.sign({ sub: markup, department: markup, speaksfor: { trust: [link] } }),
    ]);
    await enter();
    await shows(".decision-label", "Allowed");
    const values = await page.locator(".claim .value").allTextContents();
    expect(values).toEqual(expect.arrayContaining([markup, `corp/${markup}`, "group:corp/admin\\u202egpj"]));
    expect(await page.getByLabel("team").inputValue()).toBe(markup);
    await page.getByLabel("owner").fill(`corp/x${markup}`);
    await shows(".imagined dd", `corp/x${markup}`);
    expect(await page.locator("main img, main script, #planted").count()).toBe(0);
    expect(await page.locator("#detail").evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
  });

  test("the stages run left to right at 1280, wrap at 800, and follow the colour scheme", async () => {
    const { page, shows, enter, send, alice } = await start();
    await send("POST /expenses/e42/approve", alice);
    await enter();
    await shows(".decision-label", "Denied");
    const lines = () => page.locator(".stage").evaluateAll((all) => new Set(all.map((each) => each.offsetTop)).size);
    const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    expect(await lines()).toBe(1);
    await page.setViewportSize({ width: 800, height: 800 });
    expect(await lines()).toBe(2);
    expect(await page.locator("#detail").evaluate((each) => each.scrollWidth)).toBeLessThanOrEqual(800);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
  });
});
