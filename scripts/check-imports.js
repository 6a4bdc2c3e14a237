// Fails when a package imports one that is not below it, when the core reaches for I/O, or when files import each
// other in a circle. Usage: node scripts/check-imports.js [the folder that holds packages/]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, sep } from "node:path";
import ts from "typescript";

const layers = [
  ["core"],
  ["tokens"],
  ["monitor"],
  ["guard"],
  ["http", "main"],
  ["sts", "client", "authzen", "directory", "filters"],
  ["express", "koa", "fastify", "hono", "sql", "orm"],
  ["nest", "mcp", "drizzle", "prisma", "mongoose"],
  ["console", "testing"],
  ["diff"],
  ["cli"],
];
const layerOf = (name) => layers.findIndex((layer) => layer.includes(name));

/** What a file names in `import`, `export from`, `import()` and `require()`, be it only for types. */
function importsOf(file) {
  const found = [];
  function visit(node) {
    const add = (literal) => {
      if (literal && ts.isStringLiteralLike(literal)) found.push(literal.text);
    };
    if (ts.isImportDeclaration(node)) add(node.moduleSpecifier);
    else if (ts.isExportDeclaration(node)) add(node.moduleSpecifier);
    else if (ts.isImportTypeNode(node)) add(node.argument.literal);
    else if (ts.isCallExpression(node)) {
      const { kind, text } = node.expression;
      if (kind === ts.SyntaxKind.ImportKeyword || text === "require") add(node.arguments[0]);
    }
    ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest));
  return found;
}

/** Guards, and the rest of `http`, must also serve frameworks that have no Node request. */
const NODE_FOLDER = join("packages", "http", "src", "node") + sep;
const NODE_FAULT = "Node's HTTP outside http/src/node";

function faultOf(name, file, specifier) {
  const mayUseNode = !["guard", "http"].includes(name) || file.startsWith(NODE_FOLDER);
  if (specifier.startsWith(".")) {
    const path = join(dirname(file), specifier);
    if (!path.startsWith(join("packages", name, "src") + sep)) return "a path that leaves the package's source";
    const isIndex = file === join("packages", name, "src", "index.ts");
    return path.startsWith(NODE_FOLDER) && !mayUseNode && !isIndex ? NODE_FAULT : undefined;
  }
  if (!mayUseNode && /^(node:)?(https?|http2|net|tls)$/.test(specifier)) return NODE_FAULT;
  if (/^speaksfor(\/|$)/.test(specifier)) return "the root package";
  if (name === "core" && (isBuiltin(specifier) || /^(node:|jose(\/|$))/.test(specifier))) {
    return "I/O or JWTs in the core";
  }
  const target = /^@speaksfor\/([^/]+)/.exec(specifier)?.[1];
  if (target === undefined) return undefined;
  if (layerOf(target) < 0) return "an unknown package";
  return layerOf(target) >= layerOf(name) ? "a package that is not below it" : undefined;
}

/** One circle for each import that leads back to a file that is still being loaded. */
function cyclesIn(graph) {
  const cycles = [];
  const seen = new Set();
  function walk(file, path) {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file]);
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of graph.get(file) ?? []) walk(next, [...path, file]);
  }
  for (const file of graph.keys()) walk(file, []);
  return cycles;
}

process.chdir(process.argv[2] ?? ".");
const faults = [];
// The layers rule out a circle through two packages.
const graph = new Map();
for (const name of readdirSync("packages")) {
  const folder = join("packages", name, "src");
  if (!existsSync(folder)) continue;
  if (layerOf(name) < 0) faults.push(`packages/${name} has no layer in scripts/check-imports.js`);
  for (const entry of readdirSync(folder, { recursive: true }).sort()) {
    if (!entry.endsWith(".ts")) continue;
    const file = join(folder, entry);
    graph.set(file, new Set());
    for (const specifier of importsOf(file)) {
      const fault = faultOf(name, file, specifier);
      if (fault) faults.push(`${file} imports ${specifier}: ${fault}`);
      else if (specifier.startsWith(".")) graph.get(file).add(join(dirname(file), specifier));
    }
  }
}
faults.push(...cyclesIn(graph).map((cycle) => `a circle of imports: ${cycle.join(" > ")}`));
console.log(faults.join("\n") || `Imports run one way in ${graph.size} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
