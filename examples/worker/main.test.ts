import { execFile } from "node:child_process";
import { promisify } from "node:util";

test("the worker runs only the job that its token is for", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", "examples/worker/main.ts"]);
  expect(stdout.trim().split("\n")).toEqual([
    "report.export for corp/alice: done",
    "report.delete for corp/alice: denied",
    "report.export: dropped (invalid_token)",
  ]);
});
