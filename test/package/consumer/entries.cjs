// The name of every entry point, as in `speaksfor/express`.
const { exports: subpaths } = require("speaksfor/package.json");

module.exports = Object.keys(subpaths)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => `speaksfor${subpath.slice(1)}`);
