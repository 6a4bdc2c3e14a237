import { join } from "node:path";
import ts from "typescript";
import { newFolder } from "./folder.ts";
import { filesOf, isServer, pages, parsePage, root } from "./pages.ts";

const runsAlone = (file) => file.isProgram && !isServer(file);
const withCode = pages.filter((page) => filesOf(page).some(runsAlone));

async function failuresOf(page) {
  const folder = newFolder();
  const failures = [];
  for (const file of filesOf(page)) {
    folder.write(file.name, file.code);
    if (!runsAlone(file)) continue;
    const { status, stdout, stderr } = await folder.run([file.name]);
    if (status !== 0) failures.push(`${page.path}:${file.line}: ended with ${status}\n${stdout}${stderr}`);
  }
  return failures;
}

function typeErrorsOf(all) {
  const folder = newFolder();
  const places = new Map();
  for (const page of all) {
    for (const { name, code, line } of filesOf(page)) {
      folder.write(join(page.path, name), code);
      if (name.endsWith(".ts")) places.set(join(folder.path, page.path, name), `${page.path}:${line}`);
    }
  }
  // The manual uses supertest, whose types are not installed.
  folder.write("untyped.d.ts", 'declare module "supertest";');
  const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const names = [...places.keys(), join(folder.path, "untyped.d.ts")];
  const program = ts.createProgram(names, {
    ...options,
    declaration: false,
    // As a reader with `strict` has it.
    noUncheckedIndexedAccess: false,
    typeRoots: [`${root}node_modules/@types`],
  });
  return [...places].flatMap(([name, place]) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const source = file.text.split("\n")[file.getLineAndCharacterOfPosition(error.start).line];
      return `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}\n${source}`;
    });
  });
}

const planted = parsePage(
  "planted.md",
  ["ts\nimport 'speaksfor';\nconst n: number = 'one';", 'ts skip="a reason"\nnot code', "ts\nthrow new Error(n);"]
    .map((block) => `\`\`\`${block}\n\`\`\`\n`)
    .join(""),
);

test.concurrent.each(withCode)(
  "the code of $path runs",
  async (page) => expect(await failuresOf(page)).toEqual([]),
  300_000,
);

test("a page whose code throws is caught", async () => {
  expect(await failuresOf(planted)).toEqual([expect.stringMatching(/^planted.md:1: ended with 1.*Error: one/s)]);
});

test("the manual's TypeScript compiles, and a planted mistake does not", () => {
  const errors = typeErrorsOf([...pages, planted]);
  expect(errors.filter((error) => !error.startsWith(planted.path))).toEqual([]);
  expect(errors).toContainEqual(expect.stringContaining("planted.md:1: Type 'string' is not assignable"));
}, 300_000);
