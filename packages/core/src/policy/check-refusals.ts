// Finds the mistakes in the names of a policy's rules, and in its forbids' refusals.
import { ERROR_CODES, pathText } from "../errors.ts";
import { type Path, quoted, type Report } from "./problem.ts";
import type { Forbid } from "./types.ts";

/** HTTP demands a challenge with each of these. */
const CHALLENGING = [401, 407];

/** `seen` holds the place of each name so far, and gains this rule's. */
export function checkRuleName({ name }: Forbid, path: Path, seen: Map<string, Path>, report: Report): void {
  if (name === undefined) return;
  const other = seen.get(name);
  if (other) report(["name"], `${quoted(name)} is also the name of ${pathText(other)}`);
  else if (name === "directory")
    report(["name"], '"directory" is what explanations call a stored rule; choose another name');
  else seen.set(name, path);
}

export function checkRefusal({ refusal }: Forbid, report: Report): void {
  if (refusal === undefined) return;
  const { code, status = 403 } = refusal;
  if ((ERROR_CODES as readonly string[]).includes(code)) {
    report(["refusal", "code"], `${quoted(code)} is one of the library's own codes; choose another`);
  }
  if (status < 400 || status > 499) report(["refusal", "status"], "must be from 400 to 499");
  if (CHALLENGING.includes(status)) {
    report(
      ["refusal", "status"],
      `a ${status} needs a challenge; use 403, or a guard's "acrValues" to ask for a new sign-in`,
    );
  }
}
