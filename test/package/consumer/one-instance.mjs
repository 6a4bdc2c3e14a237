// With two copies, a monitor from one would be a stranger to the other, and `instanceof SpeaksforError` would miss.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import entries from "./entries.cjs";

const require = createRequire(import.meta.url);
for (const entry of entries) {
  const imported = Object.entries(await import(entry));
  assert.notEqual(imported.length, 0);
  for (const [name, value] of imported) assert.equal(require(entry)[name], value, `${name} of ${entry}`);
}
