// Fails when a package imports one that is not below it, or when the core reaches for I/O.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";

const layers = [
  ["core"],
  ["tokens"],
  ["monitor"],
  ["http"],
  ["sts", "client", "authzen", "sql"],
  ["express", "koa"],
  ["console", "testing"],
  ["cli"],
];
const layerOf = (name) => layers.findIndex((layer) => layer.includes(name));

function faultOf(name, file, specifier) {
  if (specifier.startsWith(".")) {
    const inside = resolve(dirname(file), specifier).startsWith(resolve("packages", name) + sep);
    return inside ? undefined : "a path that leaves the package";
  }
  if (/^speaksfor(\/|$)/.test(specifier)) return "the root package";
  if (name === "core" && /^(node:|jose)/.test(specifier)) return "I/O or JWTs in the core";
  const target = /^@speaksfor\/([a-z]+)/.exec(specifier)?.[1];
  return target && layerOf(target) >= layerOf(name) ? "a package that is not below it" : undefined;
}

const faults = [];
for (const name of readdirSync("packages")) {
  if (layerOf(name) < 0) faults.push(`packages/${name} has no layer in scripts/check-imports.js`);
  const folder = join("packages", name, "src");
  for (const entry of readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".ts"))) {
    const file = join(folder, entry);
    const code = readFileSync(file, "utf8").replace(/^\s*(\/\/|\/?\*).*$/gm, "");
    for (const [, specifier] of code.matchAll(/(?:\bfrom\s+|\bimport\s*\(?\s*)"([^"]+)"/g)) {
      const fault = faultOf(name, file, specifier);
      if (fault) faults.push(`${file} imports ${specifier}: ${fault}`);
    }
  }
}
console.log(faults.join("\n") || "Imports run one way.");
process.exitCode = faults.length > 0 ? 1 : 0;
