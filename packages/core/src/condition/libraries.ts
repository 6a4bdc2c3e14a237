// The libraries that only conditions need. In dist/, tsdown.config.ts replaces this file with one that loads each at its
// first use, since together they would be a quarter of the time of a start.
import * as cel from "@marcbachmann/cel-js";
import * as re2 from "re2js";

export const loadCel = (): typeof cel => cel;
export const loadRe2 = (): typeof re2 => re2;
