// Builds dist/. With --if-changed it keeps a build of the same inputs, since every install and pack runs `prepare`.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const STAMP = "dist/.inputs";

const sources = readdirSync("packages")
  .map((name) => join("packages", name, "src"))
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path)))
  .filter((path) => path.endsWith(".ts"));
const settings = [
  "package.json",
  "pnpm-lock.yaml",
  "tsconfig.base.json",
  "tsconfig.json",
  "tsdown.config.ts",
  "scripts/build-validators.ts",
];

const hash = createHash("sha256");
for (const path of [...settings, ...sources.sort()]) hash.update(`\0${path}\0`).update(readFileSync(path));
const inputs = hash.digest("hex");

const isCurrent = existsSync(STAMP) && readFileSync(STAMP, "utf8") === inputs;
if (!(isCurrent && process.argv.includes("--if-changed"))) {
  // Standard output belongs to `npm pack`, which prints the tarball's name there.
  console.error("Building dist/");
  const { build } = await import("tsdown");
  await build({ logLevel: "warn" });
  writeFileSync(STAMP, inputs);
}
