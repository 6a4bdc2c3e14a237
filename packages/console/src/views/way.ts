// The way through relations, as a picture: a box for each object, and an arrow for each step.
import type { Explanation, PermissionReport, RelatedReport, RuleReport } from "@speaksfor/core";
import type { Climb, Replay } from "@speaksfor/monitor/runtime";
import { clip } from "../text.ts";
import { type Child, element, h, type Tree } from "../tree.ts";
import type { Tone } from "./parts.ts";
import { findInherited, findWay } from "./summary.ts";

/** Of a longer way, the middle is left out. */
const MOST_STOPS = 12;

const objectText = ({ type, id }: { type: string; id: string | undefined }): string =>
  clip(id === undefined ? type : `${type} ${id}`, 60);

/** `arrow` is the label of the step that leads here. */
const stop = (tone: Tone, arrow: string | undefined, title: string, text?: string): Tree =>
  h("li", arrow && h("span.arrow", arrow), h(`div.stop.${tone}`, h("strong", title), text && h("span", text)));

function picture(caption: string, stops: readonly Tree[]): Tree {
  const left = stops.length - MOST_STOPS + 1;
  const shown = left > 1 ? stops.toSpliced(MOST_STOPS - 4, left, stop("plain", "…", `${left} more steps`)) : stops;
  return h("figure.trail", h("figcaption", caption), element("ol", { "aria-label": caption }, shown));
}

/** An inherited right goes by its relation, and any other by its rule. */
const arrowText = (rule: RuleReport): string => findInherited(rule) ?? rule.source;

function wayPicture({ object, caller }: Explanation, permission: string, rule: RuleReport, way: RelatedReport[]): Tree {
  const isForbid = rule.kind === "forbid";
  const rules = [rule.way ? rule : (rule.through as RuleReport), ...way.map(({ grantedBy }) => grantedBy)];
  const origin = rules.at(-1) as RuleReport;
  const { role, to } = origin.through ?? origin;
  return picture(`The way by which ${permission} is ${isForbid ? "forbidden" : "granted"}`, [
    stop(isForbid ? "bad" : "good", undefined, objectText(object), `${isForbid ? "✕" : "✓"} ${permission}`),
    ...way.map((step, at) =>
      stop("good", arrowText(rules[at] as RuleReport), objectText(step), `✓ ${step.permission}`),
    ),
    stop(
      "plain",
      origin.source,
      caller ?? "anonymous",
      [role && `as ${role}`, to.startsWith("group:") && `in ${to}`].filter(Boolean).join(" "),
    ),
  ]);
}

function climbStop({ relation, type, id, right, report }: Climb[number]): Tree {
  const title = objectText({ type, id });
  if (report === undefined) return stop("doubt", relation, title, "? its rows were not recorded");
  if (report.forbiddenBy) return stop("bad", relation, title, `✕ ${right}: forbidden by ${report.forbiddenBy.source}`);
  return report.grantedBy
    ? stop("good", relation, title, `✓ ${right}`)
    : stop("plain", relation, title, `– no ${right}`);
}

function permissionPictures(replayed: Replay, { permission, grantedBy, forbiddenBy }: PermissionReport): Child {
  const { explanation } = replayed;
  const rule = forbiddenBy ?? grantedBy;
  if (rule) {
    const way = findWay(rule);
    return way && wayPicture(explanation, permission, rule, way);
  }
  const first = stop("bad", undefined, objectText(explanation.object), `✕ ${permission}`);
  const caption = `Where ${permission} might have been inherited from`;
  return replayed.listClimbs(permission).map((climb) => picture(caption, [first, ...climb.map(climbStop)]));
}

export const wayView = (replayed: Replay): Child =>
  replayed.explanation.permissions.map((report) => permissionPictures(replayed, report));
