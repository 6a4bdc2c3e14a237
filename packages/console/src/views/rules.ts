// The last two stages: the roles held on the object, and the rules that decided.
import {
  type ConditionReport,
  type ConditionValue,
  isRecord,
  type PermissionReport,
  type RelatedReport,
  type RestrictionReport,
  type RuleReport,
} from "@speaksfor/core";
import { carriedText, clip, valueText } from "../text.ts";
import { type Child, element, h, joined, type Tree } from "../tree.ts";
import { badge, card, cards, code, note, placeText, sentence, type Tone } from "./parts.ts";
import { findInherited } from "./summary.ts";

function readingRow({ name, state, value }: ConditionValue): Child {
  const shown = state === "known" ? clip(valueText(value)) : badge("doubt", state);
  return h("div", h("dt", name), h("dd", shown));
}

function conditionView({ text, result, values }: ConditionReport): Tree {
  return h(
    "div.condition",
    h("div.card-head", h("span.source", "when"), badge(result === "unknown" ? "doubt" : "plain", result)),
    h("code", text),
    values.length > 0 && h("dl", values.map(readingRow)),
  );
}

const STEPS_SHOWN = 50;

function stepView({ type, id, permission, grantedBy }: RelatedReport): Tree {
  const { role, through } = grantedBy;
  const object = id === undefined ? type : `${type} ${id}`;
  const by = [grantedBy.source, role && ` as ${role}`, through && `, through ${through.source}`];
  return h(
    "li",
    note(code(permission), " on ", code(object), ", by ", by),
    !findInherited(grantedBy) && ruleBody(grantedBy),
  );
}

/** From the object outward, each right on a related object. Of a long way, the middle is left out. */
function stepsView(way: readonly RelatedReport[]): Tree {
  const hidden = way.length - STEPS_SHOWN;
  const steps =
    hidden > 1
      ? [
          way.slice(0, STEPS_SHOWN - 1).map(stepView),
          h("li", note(`${hidden} more steps`)),
          way.slice(-1).map(stepView),
        ]
      : way.map(stepView);
  return element("ol.cards.way", { "aria-label": "The way through relations" }, steps);
}

/** How the rule came to be about this caller, and whether its condition held. */
function ruleBody(rule: RuleReport): Child {
  // The caller is named at the top of the page, and the way to a role is in the stage before.
  const path = rule.through || rule.path.length === 1 ? [rule.to] : rule.path.slice(1);
  const place = placeText(rule);
  return [
    note("to ", joined(path.map(code), " → ")),
    place && note(place),
    rule.condition && conditionView(rule.condition),
    rule.refusal && note("Its refusal is ", code(`${rule.refusal.status} ${rule.refusal.code}`), "."),
    rule.way && stepsView(rule.way),
    rule.note && h("p.reason", sentence(rule.note)),
  ];
}

const sourceView = (rule: RuleReport): Tree => h("span.source", rule.source);

export function rolesView(roles: readonly PermissionReport[], undecided: readonly string[]): Tree {
  const isIncluded = ({ permission, grantedBy }: PermissionReport): number => Number(grantedBy?.role !== permission);
  const held = roles
    .toSorted((a, b) => isIncluded(a) - isIncluded(b))
    .flatMap(({ permission: role, grantedBy: rule }) => {
      if (rule === undefined) return [];
      const body = rule.role === role ? [ruleBody(rule), h("p.source", rule.source)] : note(`included in ${rule.role}`);
      return card("plain", role, badge("good", "held"), body);
    });
  const missed = roles.flatMap(({ permission: role, grantedBy, passedOver }) => {
    const rules = grantedBy ? [] : passedOver.filter((rule) => rule.role === role);
    return rules.map((rule) =>
      card("plain", role, badge("plain", "not held"), ruleBody(rule), h("p.source", rule.source)),
    );
  });
  const open = undecided.map((role) =>
    card(
      "plain",
      role,
      badge("doubt", "not judged"),
      note("It may turn on related rows that this request did not load."),
    ),
  );
  return cards([...held, ...missed, ...open], "The caller holds no role here.");
}

const ruleCard = (tone: Tone, title: string, rule: RuleReport): Tree =>
  card(tone, title, sourceView(rule), rule.role && note("the role ", code(rule.role)), ruleBody(rule));

const memberText = (member: unknown): string =>
  (isRecord(member) && "role" in member ? "role:" : "") + carriedText(member);

function restrictionCard({ members, allowedBy }: RestrictionReport): Tree {
  const within = allowedBy !== undefined;
  return card(
    within ? "plain" : "bad",
    "Restriction",
    badge(within ? "good" : "bad", within ? "within" : "outside"),
    members.length === 0
      ? note("The token is restricted to nothing.")
      : note("Only what ", joined(members.map(memberText).map(code), " or "), " allows."),
  );
}

const PASSED_OVER = { assignment: "Assignment", grant: "Grant", forbid: "Forbid" };

function permissionView(report: PermissionReport, isOnly: boolean): Child {
  const { permission, allowed, grantedBy, forbiddenBy, restrictions, passedOver } = report;
  const close = grantedBy ? [] : passedOver.filter(({ kind }) => kind !== "forbid");
  const isInDoubt = close.some(({ condition }) => condition?.result === "unknown");
  const stopped = restrictions.flatMap((each) => each.stopped ?? []);
  const idle = passedOver.filter((rule) => !close.includes(rule));
  return [
    !isOnly && h("h4", code(permission), badge(allowed ? "good" : "bad", allowed ? "allowed" : "denied")),
    h(
      "ul.cards",
      forbiddenBy && ruleCard("bad", "Forbidden", forbiddenBy),
      grantedBy
        ? ruleCard(allowed ? "good" : "plain", allowed ? "Granted" : "Granted, but overruled", grantedBy)
        : card(
            "bad",
            "Not granted",
            undefined,
            note(isInDoubt ? "No rule is known to give " : "No rule gives ", code(permission), " here."),
          ),
      restrictions.map(restrictionCard),
      stopped.map(({ member, forbiddenBy }) => ruleCard("bad", `Forbidden to ${member}`, forbiddenBy)),
      close.map((rule) => ruleCard("doubt", "Came close", rule)),
    ),
    idle.length > 0 &&
      h(
        "details",
        h("summary", `${idle.length} other ${idle.length === 1 ? "rule" : "rules"} did not apply`),
        h(
          "ul.cards",
          idle.map((rule) => ruleCard("plain", PASSED_OVER[rule.kind], rule)),
        ),
      ),
  ];
}

export const rulesView = (permissions: readonly PermissionReport[]): Child =>
  permissions.map((report) => permissionView(report, permissions.length === 1));
