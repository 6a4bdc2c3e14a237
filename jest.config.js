import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";

const hasLibraries = existsSync(new URL("test/libraries/node_modules", import.meta.url));
if (!hasLibraries && process.env.REQUIRE_LIBRARIES) {
  throw new Error("REQUIRE_LIBRARIES is set, but test/libraries is not installed: run npm run setup:libraries");
}

/** Package names map to source, so tests need no build. */
export default {
  testMatch: ["<rootDir>/{packages,examples,test}/**/*.test.ts"],
  testPathIgnorePatterns: ["/node_modules/", ...(hasLibraries ? [] : ["<rootDir>/test/libraries/"])],
  modulePathIgnorePatterns: ["<rootDir>/dist", "<rootDir>/bench", "<rootDir>/mutation", "<rootDir>/.stryker-tmp"],
  setupFiles: ["<rootDir>/test/support/safe-keygen.cjs"],
  extensionsToTreatAsEsm: [".ts"],
  moduleNameMapper: {
    "^@speaksfor/monitor/runtime$": "<rootDir>/packages/monitor/src/runtime/index.ts",
    "^speaksfor$": "<rootDir>/packages/main/src/index.ts",
    "^@?speaksfor/([a-z]+)$": "<rootDir>/packages/$1/src/index.ts",
  },
  transform: {
    "\\.ts$": [
      "@swc/jest",
      {
        jsc: {
          target: "es2022",
          parser: { syntax: "typescript", decorators: true },
          transform: { decoratorVersion: "2022-03" },
        },
      },
    ],
  },
  // Jest's default leaves a core idle, which is half of a small machine. More than four would crowd PostgreSQL.
  maxWorkers: Math.min(availableParallelism(), 4),
  maxConcurrency: 2,
  testTimeout: 60_000,
};
