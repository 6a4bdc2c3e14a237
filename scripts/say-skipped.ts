// Names the tests that this machine cannot run, so that a green `npm test` does not pass for all of them.
import { existsSync } from "node:fs";
import { chromiumPath } from "../test/console/chromium.ts";

for (const [name, variable, script] of [
  ["PostgreSQL", "DATABASE_URL", "postgres"],
  ["MySQL", "MYSQL_URL", "mariadb"],
  ["MongoDB", "MONGODB_URL", "mongodb"],
] as const) {
  if (process.env[variable]) continue;
  console.log(`Skipping the tests on ${name}: set ${variable}, or run scripts/with-${script}.sh npm test`);
}
if (!chromiumPath) console.log("Skipping the tests in a browser: install Chromium, or set CHROMIUM_PATH");
if (!existsSync(new URL("../test/libraries/node_modules", import.meta.url))) {
  console.log("Skipping the tests beside tracing agents, ORMs and other libraries: run npm run setup:libraries");
}
