// As much of Jest's globals as the unit tests use. `expect`, `each` and `fn` are Jest's own.
import { expect } from "expect";
import { bind } from "jest-each";
import { fn } from "jest-mock";

/** The tests that `load` declares, by id. Each is a function that rejects when the test fails. */
export async function collect(file, load) {
  const tests = new Map();
  let block = { title: file, before: [], after: [] };

  function describe(title, body) {
    const outer = block;
    block = { title: `${outer.title} > ${title}`, before: [...outer.before], after: [...outer.after] };
    body();
    block = outer;
  }

  function test(title, body) {
    const { before, after } = block;
    const run = async () => {
      try {
        for (const hook of before) await hook();
        await body();
      } finally {
        for (const hook of after) await hook();
      }
    };
    // By position, since a title may show a random key and so differ from copy to copy.
    tests.set(`${file} > ${tests.size}`, Object.assign(run, { title: `${block.title} > ${title}` }));
  }

  Object.assign(globalThis, {
    describe: Object.assign(describe, { each: bind(describe, false) }),
    test: Object.assign(test, { each: bind(test, false) }),
    beforeEach: (hook) => block.before.push(hook),
    afterEach: (hook) => block.after.unshift(hook),
    expect,
    jest: { fn },
  });
  await load();
  return tests;
}
