// A rule of the policy, of the directory or of a token, in one line.
import { type Right, type Rule, ruleName } from "@speaksfor/core";
import { type Child, h, type Tree } from "../tree.ts";
import { badge, capped, code, codes, placeText } from "./parts.ts";

export function conditionText({ effect }: Rule): string | undefined {
  const [when] = effect.rights.values();
  return typeof when === "object" ? when.text : undefined;
}

export const reaches = (rule: Rule, right: Right): boolean => rule.effect.rights.has(right);

export function ruleLine(rule: Rule, selectors: readonly string[]): Tree {
  const { kind, type, role, permissions, except, refusal } = rule.effect;
  const [when, place] = [conditionText(rule), placeText(rule)];
  const verb = { assignment: "is ", grant: "may ", forbid: "may not " }[kind];
  return h(
    "li.rule",
    h("div", badge(kind === "forbid" ? "bad" : "plain", kind), " ", h("span.source", ruleName(rule))),
    h(
      "p",
      codes(selectors),
      ` ${verb}`,
      h("strong", role ?? permissions?.join(", ") ?? "do anything"),
      ` on ${type ?? "any type"}`,
      place && `, ${place}`,
      when && [", when ", code(when)],
      except && [", except ", codes(except.selectors)],
      refusal && [", with the refusal ", code(`${refusal.status} ${refusal.code}`)],
      rule.expiresAt !== undefined && `, until ${new Date(rule.expiresAt).toJSON()}`,
    ),
  );
}

export type Found = readonly [rule: Rule, selectors: readonly string[]];

/** Each rule once, with all the selectors that it was found under. */
export function gatherRules(sets: Iterable<{ selector: string; rules: readonly Rule[] }>): Found[] {
  const found = new Map<Rule, Set<string>>();
  for (const { selector, rules } of sets) {
    for (const rule of rules) found.set(rule, (found.get(rule) ?? new Set<string>()).add(selector));
  }
  return [...found].map(([rule, selectors]) => [rule, [...selectors]]);
}

export const ruleLines = (found: readonly Found[], most?: number): Child =>
  found.length > 0 &&
  h(
    "ul.rules",
    capped(found, "rules", (each) => ruleLine(...each), most),
  );
