import { folderRows } from "../support/folders.ts";
import { latestFrameworks } from "../support/frameworks.ts";
import { withFolders } from "./folder-service.ts";
import { startService } from "./service.ts";
import { find, toText, withViewer } from "./viewer.ts";

describe.each(latestFrameworks)("$name", (framework) => {
  async function start(rows = folderRows()) {
    const service = await startService(framework, withFolders(rows));
    const sign = async (sub) => [await service.issuers.login.sign({ sub, department: "sales" })];
    return { ...withViewer(service), ann: await sign("ann"), bob: await sign("bob") };
  }
  const steps = ({ decision }) => find(find(decision, "way")[0], "li").map(toText);

  test("a decision lists the way, and stays as it was when the app changes its rows", async () => {
    const rows = folderRows();
    const { judge, get, ann } = await start(rows);
    const allowed = await judge("GET /docs/7", ann);
    expect(steps(allowed)).toEqual([
      "read on folder 3, by types.folder.relations.parent.inherit",
      expect.stringMatching(/^read on folder 1, by assignments\[0\] as viewer/),
    ]);
    rows.folder[0].locked = true;
    rows.share[0].user = "cy";
    expect((await get(`/decisions/${allowed.id}`)).decision).toEqual(allowed.decision);
    expect((await judge("GET /docs/7", ann)).text).toMatch(/^Denied.*Nothing grants read/);
  });

  test("nested rows are copied too, cycles and all, and those of a sent object are not believed", async () => {
    const rows = folderRows();
    const folder = {
      id: "3",
      parentId: "3",
      locked: false,
      secret: "undeclared",
      shares: [{ user: "bob", team: null }],
    };
    folder.parent = folder;
    rows.doc[0].folder = folder;
    rows.sent = { folderId: "3", folder };
    const { judge, get, bob } = await start(rows);
    expect((await judge("POST /docs", bob)).text).toMatch(/^Denied.*Nothing grants read/);
    const allowed = await judge("GET /docs/7", bob);
    expect(steps(allowed)).toHaveLength(1);
    folder.shares[0].user = "cy";
    expect((await get(`/decisions/${allowed.id}`)).decision).toEqual(allowed.decision);
  });

  test("what if answers from the recorded rows, and says so where they are not enough", async () => {
    const { judge, whatIf, ann, bob } = await start();
    const outcome = async (...asked) => toText((await whatIf(...asked)).outcome);
    const allowed = await judge("GET /folders/3", ann);
    expect(await outcome(allowed, { "login limit": "5" })).toMatch(/^Would be allowed/);
    expect(await outcome(allowed, { locked: "true" })).toMatch(/^Would be denied Forbidden/);
    // The lock settled it, so nothing above the folder was loaded.
    expect(await outcome(await judge("GET /folders/4", ann), { locked: "false" })).toMatch(/^Cannot tell/);
    // The loader of shares was free to leave out those of other departments.
    expect(await outcome(await judge("GET /docs/7", bob), { "login department": "legal" })).toMatch(/^Cannot tell/);
  });

  test("a changed key leaves behind the row that was nested for it", async () => {
    const rows = folderRows();
    rows.doc[0].folder = rows.folder[1];
    const options = withFolders(rows);
    const { types } = options.policy;
    const doc = { ...types.doc, attributes: { folderId: "string" } };
    const policy = { ...options.policy, types: { ...types, doc } };
    const { judge, whatIf, issuers } = withViewer(await startService(framework, { ...options, policy }));
    const allowed = await judge("GET /docs/7", [await issuers.login.sign({ sub: "ann" })]);
    const outcome = async (folderId) => toText((await whatIf(allowed, { folderId })).outcome);
    expect(await outcome("1")).toMatch(/^Would be allowed/);
    expect(await outcome("5")).toMatch(/^Cannot tell/);
    expect(await outcome("")).toMatch(/^Would be denied/);
  });

  test("a denial is drawn up to where inheriting stops, and a long way loses its middle", async () => {
    const rows = folderRows();
    for (let id = 10; id < 40; id++)
      rows.folder.push({ id: `${id}`, parentId: id === 39 ? "1" : `${id + 1}`, locked: false });
    rows.folder.push({ id: "a", parentId: "b", locked: false }, { id: "b", parentId: "a", locked: false });
    const { judge, ann, bob } = await start(rows);
    const stops = async (line, tokens) => find((await judge(line, tokens)).decision, "stop").map(toText);
    expect(await stops("GET /docs/8", ann)).toEqual(["doc 8✕ read", "folder 4✕ read: forbidden by forbids[0]"]);
    expect(await stops("GET /docs/7", bob)).toEqual(["doc 7✕ read", "folder 3– no read", "folder 1– no read"]);
    expect(await stops("GET /folders/a", bob)).toEqual(["folder a✕ read", "folder b– no read"]);
    expect((await judge("GET /docs/8", ann)).text).toContain(
      "on folder 4 it is forbidden by forbids[0], since object.locked",
    );
    expect((await judge("GET /docs/7", bob)).text).toContain("it is not inherited through folder");
    const long = await stops("GET /folders/10", ann);
    expect(long).toHaveLength(12);
    expect(long.slice(-4)).toEqual(["21 more steps", "folder 39✓ read", "folder 1✓ read", "corp/annas viewer"]);
  });

  test("a role whose rows were not loaded is not shown as missing, and a list still opens", async () => {
    const { judge, ann } = await start();
    expect((await judge("GET /folders/4/edit", ann)).text).toContain("viewernot judged");
    expect((await judge("GET /docs", ann)).text).toMatch(
      /meet a condition.*object.folder.exists\(folder1, folder1 is among .*share1.user == "ann"/,
    );
  });
});
