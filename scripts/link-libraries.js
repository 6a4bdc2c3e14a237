// Lets the source find the optional peers that only test/libraries installs, as the same copy that its tests load.
import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";

const peers = ["@modelcontextprotocol/sdk", "@nestjs/common", "@nestjs/core", "mongoose", "z3-solver", "zod"];

for (const name of peers) {
  const target = resolve("test/libraries/node_modules", name);
  const link = resolve("node_modules", name);
  if (!existsSync(target)) continue;
  rmSync(link, { force: true });
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(target, link, "junction");
}
