import { openDirectory } from "speaksfor/sql";
import { databases } from "../support/databases.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { withFolders } from "./folder-service.ts";
import { inChromium, usePages } from "./page.ts";

inChromium("an operator's questions", () => {
  const start = usePages();

  test("the way through relations is a row of boxes, and on a phone a column", async () => {
    const { page, shows, enter, send, signIn } = await start(withFolders());
    await send("GET /docs/7", await signIn("ann", { department: "sales" }));
    await enter();
    await shows(".summary", "Granted by assignments[0] on folder 1");
    expect(await page.locator(".stop strong").allTextContents()).toEqual(["doc 7", "folder 3", "folder 1", "corp/ann"]);
    expect(await page.locator(".arrow").allTextContents()).toEqual(["folder", "parent", "assignments[0]"]);
    const count = (side) =>
      page.locator(".stop").evaluateAll((all, key) => new Set(all.map((each) => each[key])).size, side);
    expect(await count("offsetTop")).toBe(1);
    await page.setViewportSize({ width: 360, height: 640 });
    expect([await count("offsetLeft"), await count("offsetTop")]).toEqual([1, 4]);
  });

  test("with a directory: from a decision to who may, and on to a person, by keyboard", async () => {
    const scratch = await databases[0].create();
    const directory = await openDirectory(scratch.url);
    try {
      const { page, shows, enter, send, signIn, field } = await start({ directory }, latestFrameworks[1]);
      const follow = (name) => page.getByRole("link", { name, exact: true }).press("Enter");
      await directory.grant({ to: ["corp/eve"], permissions: ["read"], type: "expense", scope: ["acme"] });
      await send("GET /expenses/e42", await signIn("eve"));
      await enter();
      await shows(".summary", "Granted by directory, to corp/eve in acme");
      await follow("Who may do this?");
      await shows(".notice", "This list is incomplete");
      await follow("corp/eve");
      await shows(".notice", "Without their token");
      await shows(".operation .rule", "directorycorp/eve may read on expense, in acme");
      expect(await page.evaluate(() => document.activeElement.id)).toBe("person-answer");

      await field("Full name").fill("eve");
      expect(await page.locator(".operation").count()).toBe(0);
      await page.keyboard.press("Enter");
      await shows(".problem", "Write a full name");
      await page.goBack();
      await page.goBack();
      await shows("#who a", "corp/eve");
      expect(await page.getByRole("combobox").inputValue()).toBe("expense.read");
      await field("Object").fill("e0");
      await page.keyboard.press("Enter");
      await shows(".problem", "There is no such expense");
    } finally {
      await directory.close();
      await scratch.drop();
    }
  });
});
