// What the page shows is the answer to what is on the screen, or it says why there is none.
import { latestFrameworks } from "../support/frameworks.ts";
import { inChromium, usePages } from "./page.ts";
import { basePolicy } from "./service.ts";

inChromium("the console's answers", () => {
  const start = usePages();

  test("what if on a list compares conditions, and on a 404 judges no object", async () => {
    const { page, shows, enter, send, signIn, field } = await start();
    const bob = await signIn("bob", { groups: ["staff"] });
    await send("GET /expenses/none", bob);
    await send("GET /expenses", bob);
    await enter();
    await field("groups").fill("staff, managers");
    await shows("output", "The list's condition changes");
    const [before, after] = await page.locator(".comparison .condition").allTextContents();
    expect(before).toBe('object.owner == "corp/bob"');
    expect(after).toContain(before);
    expect(after).toContain('[object.org, object.team] == ["acme", "sales"]');
    expect(await field("amount").count()).toBe(0);

    await page.locator(".row", { hasText: "none" }).click();
    await field("groups").fill("managers");
    await shows("output", "No object was judged");
    await shows(".imagined .claim", "group:corp/managers");
    expect(await page.locator("#detail").innerText()).not.toContain("Would be");
    expect(await field("amount").count()).toBe(0);
  });

  test("a value that cannot be read gets a message at its field, and no verdict", async () => {
    const events = [];
    const { page, shows, enter, send, alice, field } = await start({ onEvent: (event) => events.push(event) });
    await send("POST /expenses/e42/approve", alice);
    await enter();
    for (const [name, text, advice] of [
      ["amount", "abc", /Write a number/],
      ["amount", "3,000", /Write a number/],
      ["owner", "bob", /Write a full name/],
    ]) {
      await field(name).fill(text);
      await shows("output", "No verdict");
      const id = await field(name).getAttribute("aria-describedby");
      expect(await page.locator(`#${id}`).innerText()).toMatch(advice);
      expect(await field(name).getAttribute("aria-invalid")).toBe("true");
      expect(await page.locator(".decision-label:visible").count()).toBe(0);
    }
    await field("owner").fill("corp/carol");
    await field("amount").fill("2000");
    await shows(".decision-label", "Would be allowed");
    expect(await page.locator(".problem, [aria-invalid]").count()).toBe(0);
    expect(events).toEqual([]);
  });

  test("Policy has every rule, under the name that decisions cite, and follows a reload", async () => {
    const audit = { to: ["group:corp/audit"], permissions: ["read"], type: "expense" };
    const { page, shows, enter, send, signIn, auth, policy, field } = await start();
    await enter("view=policy");
    await shows("#status", "Live");
    await shows("#policy", "5 in all");
    auth.monitor.reload({
      ...policy,
      grants: [...basePolicy.grants, audit, { ...audit, to: ["corp/eve"], name: "eve-reads" }],
    });
    await shows("#policy .rule", "grants[2]group:corp/audit may read on expense");
    expect((await page.locator("#policy .rule .source").allTextContents()).join(" ")).toBe(
      "assignments[0] assignments[1] grants[0] grants[1] grants[2] eve-reads forbids[0]",
    );
    await field("Rules").fill("eve");
    await page.keyboard.press("Enter");
    await shows("#policy", "1 of 7 match");
    await send("GET /expenses/e17", await signIn("eve"));
    await page.getByRole("link", { name: "Decisions" }).click();
    await shows(".summary", "Granted by eve-reads");
  });

  test("a service that pauses gives a wait and then a time-out, and never an old answer", async () => {
    const { page, shows, enter, send, alice, field, network } = await start();
    await send("GET /expenses/e17", alice);
    await send("POST /expenses/e42/approve", alice);
    await page.clock.install();
    await enter();
    await field("amount").fill("2000");
    await shows("output", "Would be allowed");

    network.set("held");
    await field("amount").fill("9000");
    expect(await page.locator("#detail").innerText()).not.toContain("Would be");
    await shows("output", "Waiting");
    await page.clock.runFor(2600);
    await shows("#status", "Waiting");
    await page.clock.runFor(10_000);
    await shows("output", "no answer in 10 seconds");
    await shows("#status", "no answer in 10 seconds");
    network.set("open");
    await shows("output", "Would be denied");

    network.set("held");
    await field("amount").fill("1");
    await page.clock.runFor(200);
    await page.locator(".row", { hasText: "e17" }).click();
    expect(await page.locator("#detail").innerText()).toBe("Waiting for the service…");
    const late = page.waitForResponse(/what-if/);
    network.set("open");
    await (await late).finished();
    await shows(".headline", "expense.read e17");
    expect(await page.locator(".imagined").count()).toBe(0);
  });

  test("the address names the view, and Back and a copied link lead to it", async () => {
    const { page, shows, enter, send, alice, ops, paste, field } = await start();
    await send("GET /expenses/e17", alice);
    await send("GET /expenses/e23", alice);
    await enter();
    await shows(".headline", "e23");
    await page.locator(".row", { hasText: "e17" }).click();
    await shows(".headline", "e17");
    const link = page.url();
    await page.getByRole("link", { name: "Person" }).click();
    await field("Full name").fill(alice[0]);
    await page.keyboard.press("Enter");
    await shows(".problem", "holds a token");
    await page.goBack();
    await shows(".headline", "e17");
    await page.goBack();
    await shows(".headline", "e23");
    await shows('.row[aria-current="true"]', "e23");

    await page.goto(link);
    await page.reload();
    await paste(ops);
    await shows(".headline", "e17");
    await page.goto(`${link}0`);
    await shows("#decision", "no longer kept");
  });

  test("what is typed enters the address only once the service has known it", async () => {
    const { page, shows, enter, field } = await start();
    const secret = "Zk9x/opaque-secret";
    const type = async (name, text) =>
      field(name)
        .fill(text)
        .then(() => page.keyboard.press("Enter"));
    const hashes = [];
    for (const [view, name, unknown, known, answer] of [
      ["who&operation=expense.read", "Object", "no such expense", "e42", "This list is"],
      ["person", "Full name", "no namespace", "corp/bob", "Without their token"],
      ["policy", "Rules", "0 of 5", "managers", "1 of 5"],
    ]) {
      await (hashes.length === 0 ? enter(`view=${view}`) : page.goto(page.url().replace(/#.*/, `#view=${view}`)));
      await type(name, secret);
      await shows(".asking", unknown);
      hashes.push(new URL(page.url()).hash);
      await type(name, known);
      await shows(".asking", answer);
      hashes.push(new URL(page.url()).hash);
    }
    expect(hashes).toEqual([
      ...["#view=who", "#view=who&operation=expense.read&id=e42"],
      ...["#view=person", "#view=person&principal=corp%2Fbob"],
      ...["#view=policy", "#view=policy&find=managers"],
    ]);
  });

  test("the filter finds outcomes, statuses, ids and agents, each within one value", async () => {
    const { page, shows, enter, send, alice, signIn, expenses } = await start();
    for (const id of ["e1", "e14"]) expenses[id] = { ...expenses.e17, id };
    await send("GET /expenses/e1", await signIn("eve"));
    await send("GET /expenses/e14", alice);
    await send("GET /expenses/e17", await signIn("u200", { act: { sub: "bot" }, client_id: "cli", jti: "t-9" }));
    await enter();
    await shows(".agent", "Acted for by corp/bot · Client cli · Token id t-9");
    const expected = {
      ...{ denied: "e17 e1", allowed: "e14", 200: "e14", 403: "e17 e1", e14: "e14", e1: "e1", "denied eve": "e1" },
      ...{ agent: "e17", bot: "e17", cli: "e17", "t-9": "e17", "/expenses/e14": "e14", ALI: "e14", 404: "" },
    };
    const found = {};
    for (const words of Object.keys(expected)) {
      await page.fill("#search", words);
      found[words] = (await page.locator(".row:visible .what").allTextContents())
        .join(" ")
        .replaceAll("expense.read ", "");
    }
    expect(found).toEqual(expected);
    await page.fill("#search", "200");
    await shows("#status-note", "A handler's status is not seen");
  });

  test("what is pasted signs in, or the page says why not", async () => {
    const { page, shows, url, ops, alice, paste } = await start();
    await page.goto(`${url}/console`);
    for (const [text, why] of [
      ["a".repeat(30_000), "30000 characters long"],
      [`${url}/console`, "no token in it"],
      [`Authorization: DPoP ${ops}`, "only a bearer token"],
      ["Authorization: Bearer", "no token in that"],
      ["tökén", "not a token"],
      [[ops, ...Array.from({ length: 40 }, (_, index) => `t${index}`)].join(" "), "limit"],
    ]) {
      await paste(text);
      await shows("#sign-in-reason", why);
    }
    for (const text of [
      `Authorization: Bearer ${ops}`,
      `${url}/console#token=${ops}`,
      `curl -H "authorization: bearer ${ops}" -H 'Security-Token: ${alice[1]}' ${url}/expenses`,
    ]) {
      await page.reload();
      await paste(text);
      await shows("#status", "Live");
    }
  });

  test("a view that was opened during a cut recovers by itself", async () => {
    const { page, shows, enter, network } = await start({}, latestFrameworks[1]);
    await enter();
    await shows("#status", "Live");
    network.set("cut");
    await page.getByRole("link", { name: "Policy" }).click();
    await shows("#policy .failure", "cannot be reached");
    network.set("open");
    await shows("#policy .rule", "grants[0]");
  });

  test("at 360 px nothing overflows, the status is a line, and the answer is in sight of the field", async () => {
    const { page, shows, enter, send, alice, network, field } = await start();
    const overflow = () =>
      page.evaluate(() =>
        [...document.querySelectorAll("html, #detail, .asking")].some((each) => each.scrollWidth > each.clientWidth),
      );
    await page.setViewportSize({ width: 360, height: 640 });
    await send("POST /expenses/e42/approve", alice);
    await enter();
    await field("limit").last().click();
    await field("limit").last().fill("4000");
    await shows("output", "Would be allowed");
    for (const box of [await page.locator("output").boundingBox(), await field("limit").last().boundingBox()]) {
      expect([box.y >= 0, box.y + box.height <= 640]).toEqual([true, true]);
    }
    await page
      .locator("#what-if")
      .getByLabel("amount")
      .evaluate((input) => input.scrollIntoView(false));
    await field("amount").fill("much");
    await shows(".problem");
    expect((await page.locator(".problem").boundingBox()).y).toBeLessThan(610);
    expect(await overflow()).toBe(false);
    await page.getByRole("button", { name: "Reset" }).click();
    for (const name of ["Who may do this?", "What may this caller do?", "Policy"]) {
      await page.getByRole("link", { name: "Decisions" }).click();
      await page.getByRole("link", { name }).click();
      await shows(".asking .rule");
      expect([name, await overflow()]).toEqual([name, false]);
    }
    network.set("cut");
    await shows("#status", "cannot be reached");
    expect((await page.locator("#status").boundingBox()).height).toBeLessThan(20);
    expect(await overflow()).toBe(false);
  });
});
