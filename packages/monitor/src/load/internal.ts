export { type PolicyFiles, readPolicyFiles } from "./files.ts";
export { parseSource, readSource, type Source } from "./source.ts";
export { decode } from "./text.ts";
