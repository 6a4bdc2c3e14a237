import { existsSync } from "node:fs";
import request from "supertest";
import { curlLines, paste, startDemo } from "../../test/support/demo.ts";

const start = (port) => startDemo("expenses", /Ctrl-C stops it/, port);
let demo;
beforeAll(async () => {
  demo = await start();
});

test("the tour shows each answer, and why", () => {
  const steps = demo.stdout.split("\n\n").filter((text) => /^\d\./.test(text));
  const rows = (label) => steps.map((step) => step.match(new RegExp(`^ +${label} +(.*)`, "m"))?.[1]);
  expect(rows("answer")).toEqual([
    "401 unauthenticated",
    "200 approved by corp/alice",
    "403 claims_required https://hr.corp.example",
    "403 forbidden",
    "403 forbidden",
    "403 forbidden",
    "200 approved by corp/sam",
    "403 forbidden",
    "200 approved by corp/carol",
  ]);
  expect(rows("pruned").filter(Boolean)).toEqual([
    expect.stringMatching(/^login: limit 9000 \(.*not trusted/),
    expect.stringMatching(/^partner: limit 5000 \(.*not trusted/),
    expect.stringMatching(/^https:\/\/hr.labs.example: limit 3000 \(.*not trusted/),
  ]);
  expect(rows("forbid")[4]).toContain("object.owner == principal.id (corp/alice, corp/alice)");
  expect(rows("grant")[8]).toMatch(/^token \S+ to corp\/carol/);
});

test("the curl lines work when pasted", async () => {
  const answers = [];
  for (const line of curlLines(demo.stdout)) answers.push(await paste(line));
  expect(answers.map(({ status, body }) => [status, JSON.parse(body)])).toMatchObject([
    [200, { status: "ok" }],
    [200, { id: "e1" }],
    [403, { code: "forbidden" }],
    [201, { id: "e6", owner: "corp/bob", amount: 80 }],
    [200, { id: "e6", approvedBy: "corp/alice" }],
    [200, [{ id: "e4", owner: "partner/pat" }]],
  ]);
});

test.each(['{"title":"Train","amount":-80}', '{"title":"Train","amount":"80"}', "{}", "{"])(
  "%s is no expense",
  async (body) => {
    const line = curlLines(demo.stdout).find((each) => each.includes(" -d "));
    const answer = await paste(line.replace(/'.*'/, `'${body}'`));
    expect(answer.status).toBe(400);
    expect(JSON.parse(answer.body).detail).toEqual(expect.any(String));
  },
);

test("the console's address opens the tour's decisions, and its token opens nothing else", async () => {
  const address = new URL(demo.stdout.match(/^http\S+#token=\S+/m)[0]);
  const bearer = `Bearer ${address.hash.slice("#token=".length)}`;
  await request(demo.url).get(address.pathname).expect(200).expect("Content-Type", /html/);
  await request(demo.url).get("/console/decisions").expect(401);
  const decisions = await request(demo.url).get("/console/decisions").set("Authorization", bearer).expect(200);
  expect(decisions.text).toContain("corp/carol");
  await request(demo.url).get("/expenses/e1").set("Authorization", bearer).expect(403);
});

test("a port that is taken or bad gets one line that says so", async () => {
  const { port } = new URL(demo.url);
  const [taken, bad] = await Promise.all([start(port), start("http")]);
  expect(taken.stderr).toMatch(new RegExp(`^Cannot listen on port ${port}: it is in use.*\n$`));
  expect(bad.stderr).toBe('PORT must be a number from 0 to 65535, not "http".\n');
  expect([(await taken.exit)[0], (await bad.exit)[0]]).toEqual([1, 1]);
});

test.each(["SIGINT", "SIGTERM"])("%s stops it, and its tokens' files are gone", async (signal) => {
  const own = await start();
  const [, file] = own.stdout.match(/"@(.+?)"/);
  expect(existsSync(file)).toBe(true);
  own.child.kill(signal);
  expect(await own.exit).toEqual([0, null]);
  expect(existsSync(file)).toBe(false);
  expect(own.stderr).toBe("");
});
