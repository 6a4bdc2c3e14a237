import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const made = [];
afterAll(() => {
  for (const folder of made) rmSync(folder, { recursive: true });
});

/** A scratch folder with these files. The result gives the path of a name in it. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "speaksfor-load-"));
  made.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}
