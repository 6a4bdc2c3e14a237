// The README's tour, in Chromium. With SCREENSHOT=1 it retakes the README's picture.
import { chromiumPath, launch } from "../../test/console/chromium.ts";
import { startDemo } from "../../test/support/demo.ts";

(chromiumPath || process.env.REQUIRE_BROWSER ? describe : describe.skip)("the workspace", () => {
  let browser;
  let demo;
  let page;
  const errors = [];
  beforeAll(async () => {
    [browser, demo] = await Promise.all([launch(), startDemo("documents", /Open http.*\n/)]);
    page = await browser.newPage({ viewport: { width: 1100, height: 520 } });
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(demo.url);
  });
  afterEach(() => expect([errors, demo.stderr]).toEqual([[], ""]));
  afterAll(() => browser?.close());

  /** Resolves once the page has done all the actions that it was given. */
  const settle = () => page.evaluate('import("./dom.js").then(({ whenIdle }) => whenIdle())');
  const field = (name) => page.getByLabel(name, { exact: true });
  const choose = (name, option) => field(name).selectOption(option).then(settle);
  const signIn = (name) => page.getByLabel("Signed in as").selectOption(name).then(settle);
  async function click(...names) {
    for (const name of names) await page.getByRole("button", { name, exact: true }).click().then(settle);
  }
  const texts = (name, selector = "li") => field(name).locator(selector).allInnerTexts();

  test("a team edits through the folders above, and a private page is its owner's alone", async () => {
    await signIn("bob");
    expect(await texts("Folders", "button")).toEqual(["All pages", "Product", "Launch", "Assets"]);
    await click("Launch", "Launch plan");
    expect(await texts("Pages")).toEqual(["Launch plan", "Doubts private"]);
    expect(await texts("Pages", ".row button")).toEqual(["New page", "New folder"]);
    expect(await texts("Page", "button")).toEqual(["Save", "Export (needs Pro)"]);
    await field("Text").fill("<b>June</b>");
    await click("Save");
    await signIn("ann");
    await click("Launch", "Launch plan");
    expect([await texts("Pages"), await field("Text").inputValue()]).toEqual([["Launch plan"], "<b>June</b>"]);
  });

  test("a guest reads one page", async () => {
    await signIn("gus");
    await click("Press kit");
    expect([await texts("Folders"), await texts("Pages")]).toEqual([["All pages"], ["Press kit"]]);
    expect([await texts("Page", "button"), await field("Text").isEditable()]).toEqual([["Export (needs Pro)"], false]);
  });

  test("the sharing dialog shows who has access, and follows each change", async () => {
    await signIn("ann");
    await click("Assets", "Press kit", "Share page");
    expect(await texts("Who has access")).toEqual(["ann can edit", "bob can edit", "gus can view"]);
    if (process.env.SCREENSHOT) await page.screenshot({ path: "examples/documents/screenshot.png" });
    await click("Remove");
    await choose("With", { label: "Team Sales" });
    await click("Add");
    expect(await texts("Who has access")).toEqual(["ann can edit", "bob can edit", "cy can view"]);
    await click("Remove", "Done");
    await signIn("gus");
    expect(await texts("Pages")).toEqual([]);
  });

  test("a folder that moves takes its pages from one team to another", async () => {
    await signIn("ann");
    await click("Launch");
    await choose("Move to", { label: "Assets" });
    await click("Move to");
    expect(await page.getByRole("alert").innerText()).toMatch(/cannot move into itself/);
    await choose("Move to", { label: "Deals" });
    await click("Move to");
    await signIn("bob");
    expect(await texts("Pages")).toEqual(["Doubts private"]);
    await signIn("cy");
    await click("Assets");
    await field("Name").fill("<i>Pitch</i>");
    await click("New page");
    await field("Private").click().then(settle);
    expect(await texts("Pages")).toEqual(["Press kit", "<i>Pitch</i> private"]);
  });

  test("an upgrade turns the grey button into a download", async () => {
    await signIn("ann");
    await click("Price list");
    expect(await page.getByRole("button", { name: "Export" }).isDisabled()).toBe(true);
    await click("Upgrade");
    const [download] = await Promise.all([page.waitForEvent("download"), click("Export")]);
    expect(download.suggestedFilename()).toBe("Price list.md");
  });

  test("each page of the list is full", async () => {
    const orders = Array.from({ length: 44 }, (_, index) => index + 1)
      .filter((n) => n % 10 !== 0)
      .map((n) => `Order ${n}`);
    await signIn("ann");
    await click("Archive", "Next");
    expect(await texts("Pages")).toEqual(orders.slice(20));
    await click("Previous");
    expect(await texts("Pages")).toEqual(orders.slice(0, 20));
  });

  test("it fits a phone, and the operator sees the decisions", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(360);
    await signIn("operator");
    await page.getByRole("link", { name: "Console" }).click();
    await page.getByText("page.export").first().waitFor();
  });
});
