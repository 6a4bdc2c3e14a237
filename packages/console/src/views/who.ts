// Who may do this to that object, and where that list has to stop.
import type { WhoEntry, WhoGap, WhoPage } from "@speaksfor/monitor";
import { type Child, h, type Tree } from "../tree.ts";
import { badge, capped, code, link, note, panel, type Tone } from "./parts.ts";
import { findWay } from "./summary.ts";

function gapText(gap: WhoGap): Child {
  if (gap.kind === "directory") return "The directory is a function, so the people whom it lets in cannot be listed.";
  if (gap.kind === "carried") return `A token from ${gap.issuers.join(" or ")} may carry rules for this object.`;
  if (gap.kind === "condition") return [`${gap.rule} turns on each person's ${gap.reads.join(", ")}: `, code(gap.when)];
  const who = gap.issuers.length > 0 ? `A token from ${gap.issuers.join(" or ")}` : "The app, or a tenant's issuer,";
  return [`${who} may put anyone in `, code(gap.group), "."];
}

/** Rules alone, with none of the object's values: no request has shown those. */
function reasonText(
  { permission, grantedBy, forbiddenBy, passedOver }: WhoEntry["permissions"][number],
  isSettled: boolean,
): Child {
  const last = findWay(grantedBy)?.at(-1);
  const origin = last?.grantedBy ?? grantedBy;
  const role = (origin?.through ?? origin)?.role;
  const close = passedOver.filter(({ kind, condition }) => kind !== "forbid" && condition?.result === "unknown");
  const granted = origin
    ? ["granted by ", origin.source, role && ` as ${role}`, last && ` on ${last.type} ${last.id ?? ""}`]
    : close.length > 0 && `perhaps granted by ${close.map(({ source }) => source).join(" or ")}`;
  const forbidden = forbiddenBy && `${isSettled ? "forbidden" : "perhaps forbidden"} by ${forbiddenBy.source}`;
  if (!granted && !forbidden) return isSettled && note(`No rule gives them ${permission}.`);
  return note(`${permission}: `, granted && [granted, forbidden && "; "], forbidden);
}

function entryView({ name, dependsOn, permissions }: WhoEntry): Tree {
  const isPerson = name.includes("/") && !name.startsWith("group:");
  return h(
    "li.rule",
    h("div", isPerson ? link({ view: "person", principal: name }, name) : h("strong", name)),
    h(
      "div",
      dependsOn.length > 0 && h("p", `It depends on ${dependsOn.join(", ")}.`),
      permissions.map((each) => reasonText(each, dependsOn.length === 0)),
    ),
  );
}

const section = (tone: Tone, title: string, hint: string, entries: readonly WhoEntry[]): Child =>
  entries.length > 0 && panel(badge(tone, title), hint, h("ul.rules", entries.map(entryView)));

export interface WhoQuestion {
  operation: string;
  id: string;
  after: string;
}

export function whoView(question: WhoQuestion, { allowed, maybe, denied, gaps, next }: WhoPage): Child {
  const limits: Child[] = [
    ...(question.after ? ["This is a later page."] : []),
    ...(next
      ? [["There are more names: ", link({ view: "who", ...question, after: next }, "the next page"), "."]]
      : []),
    ...gaps.map(gapText),
  ];
  const isWhole = limits.length === 0;
  return [
    h(
      `section.notice.${isWhole ? "good" : "doubt"}`,
      h("h3", isWhole ? "This list is complete" : "This list is incomplete"),
      h(
        "ul",
        capped(limits, "gaps", (text) => h("li", text)),
      ),
    ),
    section("good", "Allowed", "unless their token restricts them, or their issuer is confined", allowed),
    section("doubt", "Maybe", "their tokens, or the request, would settle it", maybe),
    section("bad", "Denied", "though a wider entry may seem to let them in", denied),
    allowed.length + maybe.length === 0 && h("p.empty", isWhole ? "Nobody may." : "Nobody who is listed here may."),
  ];
}
