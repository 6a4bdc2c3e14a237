// The manual's example, checked and compiled as Nest's own projects are, and then asked.
import { join } from "node:path";
import ts from "typescript";
import { newFolder } from "../../docs/folder.ts";
import { readPage, root } from "../../docs/pages.ts";

const ask = `
import { app } from "./app.js";
await app.listen(0, "127.0.0.1");
const response = await fetch(\`\${await app.getUrl()}/docs/1\`);
console.log("ANSWER", response.status, (await response.json()).code);
await app.close();`;

test("the manual's Nest app compiles, starts and guards its route", async () => {
  const { blocks } = readPage("docs/reference/frameworks.md");
  const folder = newFolder();
  folder.write("policy.ts", blocks.find(({ title }) => title === "policy.ts").code);
  const { code } = blocks.find((block) => block.code.includes("speaksfor/nest"));
  folder.write("source.ts", code);

  const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const legacy = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const compilerOptions = { ...options, ...legacy, declaration: false, typeRoots: [`${root}node_modules/@types`] };
  const program = ts.createProgram([join(folder.path, "source.ts")], compilerOptions);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(join(folder.path, "source.ts")));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))).toEqual([]);

  folder.write("app.js", ts.transpileModule(code, { compilerOptions }).outputText);
  folder.write("ask.js", ask);
  const { status, stdout, stderr } = await folder.run(["ask.js"]);
  expect([status, stderr, stdout]).toEqual([0, "", expect.stringContaining("ANSWER 401 unauthenticated")]);
}, 300_000);
