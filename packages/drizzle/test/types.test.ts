// Compiles program.ts as a user's tsc would. It marks each line that must not compile.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("a missing or mistyped column is a compile error that names it, and a right mapping gives typed rows", () => {
  const { config } = ts.readConfigFile(here("../../../tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, here("../../.."));
  const name = here("program.ts");
  const source = readFileSync(name, "utf8");
  const host = ts.createCompilerHost(options);
  const read = host.readFile;
  host.readFile = (file) => (file === name ? source.replaceAll("@ts-expect-error", "") : read(file));
  const program = ts.createProgram([name], options, host);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(name)).map(({ file, start, messageText }) => ({
    line: file.getLineAndCharacterOfPosition(start).line,
    message: ts.flattenDiagnosticMessageText(messageText, " "),
  }));
  const expected = source.split("\n").flatMap((text, index) => {
    const message = /@ts-expect-error: (.*)/.exec(text)?.[1];
    return message ? [{ line: index + 1, message: expect.stringContaining(message) }] : [];
  });
  expect(expected).toHaveLength(5);
  expect(errors).toEqual(expected);
}, 180_000);
