// The name of every entry point that loads without a peer, as in `speaksfor/express`. adapters.mjs has the others.
const { exports: subpaths } = require("speaksfor/package.json");

module.exports = Object.keys(subpaths)
  .filter((subpath) => !subpath.endsWith(".json") && !["./drizzle", "./nest"].includes(subpath))
  .map((subpath) => `speaksfor${subpath.slice(1)}`);
