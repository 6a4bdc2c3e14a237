// zone.js, and apps that prefer Bluebird, replace the global `Promise`. What an async function gives is then no instance of it.
import { frameworks } from "../support/frameworks.ts";
import { ann, eve, objects, start } from "./fixture.ts";

const Native = Promise;
afterEach(() => {
  globalThis.Promise = Native;
});

test.each(frameworks)(
  "$name waits for a directory, a loader and a slow signature under another Promise",
  async (framework) => {
    const options = { directory: async () => ({}), objects: { doc: async (id) => objects.doc(id) } };
    const site = await start(framework, options, ({ auth, router, handler }) => {
      router.get("/docs/:id", auth.guard("doc.read"), handler);
    });
    globalThis.Promise = class extends Native {};
    const statuses = [];
    for (const token of [ann, eve, undefined, ann.replace(/[^.]+$/, "AAAA")])
      statuses.push(await site.status("/docs/plan", token));
    expect(statuses).toEqual([200, 403, 401, 401]);
  },
);
