import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));

/** Undefined when the machine has no Chromium. */
export const chromiumPath = process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));

export function launch() {
  if (!chromiumPath) throw new Error("There is no Chromium on PATH. Install it, or set CHROMIUM_PATH.");
  // No name resolves, so neither a page nor the browser itself can reach past loopback.
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-lcd-text"];
  return chromium.launch({ executablePath: chromiumPath, args });
}
