// Compiles programs/mappings.ts against the ORMs' own types. It marks each line that must not compile.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { generateClient } from "./prisma-client.ts";
import { writeModels } from "./prisma-models.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test("under definePolicy a wrong mapping does not compile, and a right one types the objects", () => {
  const { config } = ts.readConfigFile(here("../../../tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, here("../../.."));
  const paths = { ...options.paths, "generated-client": [generateClient("sqlite", writeModels("sqlite"))] };
  const file = here("../programs/mappings.ts");
  const program = ts.createProgram([file], { ...options, paths, declaration: false });
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(options))).toBe("");
}, 180_000);
