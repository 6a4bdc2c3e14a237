// The policy's answer in a sentence or two: the cause, with the rule that it comes from.
import {
  type ConditionReport,
  type ConditionValue,
  isPrefix,
  type PermissionReport,
  type Place,
  type RuleReport,
} from "@speaksfor/core";
import type { Replay } from "@speaksfor/monitor/runtime";
import { clip, valueText } from "../text.ts";
import { placeText } from "./parts.ts";

const STATES = { missing: "is absent", unreadable: "cannot be read", unsettled: "is not known" };

const once = (texts: readonly string[], between: string): string => [...new Set(texts)].join(between);

const readingText = ({ name, state, value }: ConditionValue): string =>
  state === "known" ? `${name} is ${clip(valueText(value), 60)}` : `${name} ${STATES[state]}`;

/** Of an unknown condition, only the values that made it so. */
function valuesText({ result, values }: ConditionReport): string {
  const lacking = values.filter(({ state }) => state !== "known");
  return once((result === "unknown" && lacking.length > 0 ? lacking : values).slice(0, 4).map(readingText), " and ");
}

/** The relation that a rule inherits through, if `inherit` is what made it. */
export const findInherited = ({ source }: RuleReport): string | undefined =>
  /^types\..+\.relations\.(.+)\.inherit$/.exec(source)?.[1];

export const findWay = (rule: RuleReport | undefined): RuleReport["way"] => rule?.way ?? rule?.through?.way;

/** The rule that gave the right in the first place, which may be on a related object. */
function grantText(rule: RuleReport): string {
  const last = findWay(rule)?.at(-1);
  const origin = last?.grantedBy ?? rule;
  const held = origin.through ?? origin;
  const { condition } = origin;
  return [
    `by ${origin.source}`,
    last && ` on ${last.type} ${last.id ?? ""}`.trimEnd(),
    `, to ${held.to}`,
    held.role && ` as ${held.role}`,
    placeText(held) && ` ${placeText(held)}`,
    condition && `, since ${clip(condition.text, 120)}`,
  ]
    .filter(Boolean)
    .join("");
}

function forbidText(rule: RuleReport): string {
  const { condition, note, to } = rule;
  if (note) return `by ${rule.source}, since ${note}`;
  if (!condition) return `by ${rule.source}, which applies to ${`${to} ${placeText(rule)}`.trim()}`;
  const [text, values] = [clip(condition.text, 120), valuesText(condition)];
  const cause = condition.result === "true" ? text : `${text} cannot be ruled out`;
  return `by ${rule.source}, since ${cause}${values && `: ${values}`}`;
}

/** Why the rules that came close did not count. */
function nearMissText(lacking: readonly PermissionReport[], { listClimbs }: Replay): string {
  const steps = lacking.flatMap(({ permission }) => listClimbs(permission).flat());
  const stop = steps.find(({ report }) => report?.forbiddenBy);
  if (stop?.report?.forbiddenBy)
    return `on ${stop.type} ${stop.id ?? "above it"} it is forbidden ${forbidText(stop.report.forbiddenBy)}`;
  const close = lacking.flatMap(({ passedOver }) => passedOver).filter(({ kind }) => kind !== "forbid");
  const first = close.find((rule) => !findInherited(rule));
  const relations = once(
    close.flatMap((rule) => findInherited(rule) ?? []),
    " or ",
  );
  if (first?.note) return `${first.source} would, but ${first.note}`;
  if (!first?.condition) {
    return relations
      ? `no rule here gives it, and it is not inherited through ${relations}`
      : "no rule here gives it to the caller or to a group of theirs";
  }
  const others = close.length > 1 ? ` (and ${close.length - 1} more came close)` : "";
  const values = valuesText(first.condition) || `that is ${first.condition.result}`;
  return `${first.source} needs ${clip(first.condition.text, 120)}, but ${values}${others}`;
}

function lackText(replayed: Replay): string {
  const { permissions, awaited } = replayed.explanation;
  const lacking = permissions.filter(({ grantedBy }) => !grantedBy);
  const issuers = [...new Set(awaited.map(({ issuer }) => issuer))].join(" or ");
  const hope = issuers && ` A token from ${issuers} could change that.`;
  return `Nothing grants ${lacking.map(({ permission }) => permission).join(" or ")}: ${nearMissText(lacking, replayed)}.${hope}`;
}

function limitText(members: readonly unknown[], scope: readonly string[]): string {
  if (members.length === 0) return "to nothing";
  if (members.every((member) => typeof member === "string")) return `to what ${members.join(" or ")} may do`;
  const scopes = members.map((member) => (member as Place).scope ?? []);
  if (scopes.some((each) => isPrefix(each, scope))) return "to less than that";
  return `to the scope ${once(
    scopes.map((each) => each.join(" / ")),
    " or ",
  )}`;
}

function restrictionText({ permission, restrictions }: PermissionReport, scope: readonly string[]): string {
  const { members = [], stopped } = restrictions.find(({ allowedBy }) => allowedBy === undefined) ?? {};
  const [first] = stopped ?? [];
  if (first)
    return `A rule grants ${permission}, but for ${first.member} it is forbidden ${forbidText(first.forbiddenBy)}.`;
  return `A rule grants ${permission}, but the caller is restricted ${limitText(members, scope)}.`;
}

export function summarize(replayed: Replay): string {
  const { reason, permissions, caller, object } = replayed.explanation;
  const texts = (key: "grantedBy" | "forbiddenBy", toText: (rule: RuleReport) => string): string =>
    once(
      permissions.flatMap((each) => (each[key] ? toText(each[key]) : [])),
      "; and ",
    );
  if (reason === "granted") return `Granted ${texts("grantedBy", grantText)}.`;
  if (reason === "expired") return "One of the caller's tokens has expired.";
  if (reason === "restricted")
    return restrictionText(permissions.find(({ allowed }) => !allowed) as PermissionReport, object.scope);
  const opening = caller === undefined ? "Nobody is signed in. " : "";
  if (reason === "forbidden") return `${opening}Forbidden ${texts("forbiddenBy", forbidText)}.`;
  return opening + lackText(replayed);
}
