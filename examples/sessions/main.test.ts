import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import request from "supertest";
import { paste, readmeLines, startDemo } from "../../test/support/demo.ts";

const folder = mkdtempSync(join(tmpdir(), "speaksfor-sessions-"));
let url;
beforeAll(async () => {
  ({ url } = await startDemo("sessions", /Listening.*\n/));
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the README's lines get the answers that it promises", async () => {
  const lines = readmeLines("sessions");
  const answers = [];
  for (const { line } of lines) answers.push(await paste(line, `URL=${url}`, folder));
  expect(answers.map(({ status }) => status)).toEqual(lines.map(({ status }) => status));
  expect(JSON.parse(answers.at(-1).body)).toEqual({ id: "n1", team: "sales", text: "Hi" });
});

test("someone who is in no team reads nothing", async () => {
  const eve = request.agent(url);
  await eve.post("/login/eve").expect(204);
  await eve.get("/notes/n1").expect(403);
  await eve.get("/notes/n2").expect(404);
});

test("a session cookie without its signature is anonymous", async () => {
  const [session] = (await request(url).post("/login/ann")).headers["set-cookie"];
  await request(url).get("/notes/n1").set("Cookie", session.split(";")[0]).expect(401);
});
