// Rough counts of the bytes that a cache's entry keeps alive.
import type { RuleSet } from "@speaksfor/core";
import type { Content } from "./content.ts";

export const MOST_BYTES: number = 32 * 1024 * 1024;
export const BYTES_PER_CONDITION_CHARACTER = 40;
const BYTES_PER_RULE = 200;

export const weighContent = (content: Content): number =>
  content.reduce<number>((sum, value) => sum + 24 + (typeof value === "string" ? value.length : 0), 1);

export function weighRules({ rules }: RuleSet): number {
  let bytes = BYTES_PER_RULE * rules.length;
  for (const { effect } of rules) {
    // One is compiled for each type that the rule is about.
    for (const when of new Set(effect.rights.values())) {
      if (when !== true) bytes += BYTES_PER_CONDITION_CHARACTER * when.text.length;
    }
  }
  return bytes;
}
