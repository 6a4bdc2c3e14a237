const scenarios = require("./scenarios.cjs");

test("Jest gets the CommonJS build", () => {
  expect(require.resolve("speaksfor")).toMatch(/\.cjs$/);
});

test.each(Object.keys(scenarios))("%s", (name) => scenarios[name](require), 60_000);
