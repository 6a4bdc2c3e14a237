import { paste, readmeLines, startDemo } from "../../test/support/demo.ts";

test("the README's lines get the answers that it promises, with the variables that the demo prints", async () => {
  const { stdout, stderr } = await startDemo("documents", /URL=.*\n/);
  expect(stderr).toBe("");
  const lines = readmeLines("documents");
  const answers = [];
  for (const { line } of lines) answers.push(await paste(line, `${stdout}JSON="Content-Type: application/json"`));
  expect(answers.map(({ status }) => status)).toEqual(lines.map(({ status }) => status));
  expect(JSON.parse(answers[0].body).items).toHaveLength(2);
});
