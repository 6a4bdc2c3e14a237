// `npm run bench [-- part ...]`: builds the package, installs the peers, and runs bench/compare/main.ts.
import { execFileSync } from "node:child_process";

const run = (command, args, cwd = ".") => execFileSync(command, args, { cwd, stdio: "inherit" });

run("npm", ["run", "--silent", "setup"]);
run("npm", ["ci", "--no-audit", "--no-fund", "--silent"], "bench/compare");
run(process.execPath, ["--import", "tsx", "bench/compare/main.ts", ...process.argv.slice(2)]);
