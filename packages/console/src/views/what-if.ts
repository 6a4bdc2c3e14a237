// The form that changes a past request, and the decision that would follow.
import { isDeepStrictEqual } from "node:util";
import type { Filter } from "@speaksfor/core";
import type { DecisionSnapshot, Replay } from "@speaksfor/monitor/runtime";
import type { Entry } from "../recorder.ts";
import { clip } from "../text.ts";
import { type Child, element, h, type Tree } from "../tree.ts";
import { type Field, type FieldSet, LONGEST_INPUT } from "../what-if-fields.ts";
import { attempt, headlineView, listCard, listFilter, NOT_RECORDED, pipelineView } from "./decision.ts";
import { filterView, LISTS } from "./filter.ts";
import { badge, card, issuerText, note, sentence, type Tone } from "./parts.ts";
import { summarize } from "./summary.ts";

const FROZEN =
  "This judges a copy, under the policy and at the time of the request. " +
  "The directory, the claim sources and the loaders are not asked again: their answers are frozen as they were.";

const checkbox = (name: string, label: Child): Tree =>
  h("label.check", element("input", { type: "checkbox", name, checked: "" }), h("span", label));

function fieldView({ name, label, type, text }: Field): Tree {
  if (type === undefined) return checkbox(name, clip(label, 120));
  const attributes = {
    name,
    value: text,
    placeholder: `absent (${type})`,
    maxlength: LONGEST_INPUT,
    spellcheck: "false",
  };
  return h("label.field", h("span", label), element("input", attributes));
}

function fieldSetView({ title, presence, fields, absent }: FieldSet): Tree {
  return h(
    "fieldset",
    h("legend", presence ? checkbox(presence.name, [issuerText(presence.label), " ", h("small", title)]) : title),
    fields.map(fieldView),
    absent.length > 0 && h("details", h("summary", "Add a claim"), absent.map(fieldView)),
  );
}

export function whatIfForm(sets: readonly FieldSet[]): Tree {
  return element(
    "form.what-if",
    { autocomplete: "off", "aria-label": "What if" },
    h(
      "header",
      h("h3", "What if"),
      element("button", { type: "reset" }, "Reset"),
      element("output", { "aria-live": "polite" }),
    ),
    h("div.fieldsets", sets.map(fieldSetView)),
    note(FROZEN),
  );
}

interface Verdict {
  tone: Tone;
  label: string;
  summary: string;
  /** Where no object is judged: what takes the place of the rules. */
  ending?: Child;
  more?: Child;
}

const NO_OBJECT = "The request was refused before that, so a change shows only in the claims.";

/** A guard gives nobody a list that an outage may have cut short, and no empty one to the anonymous caller. */
function findListRefusal(entry: Entry, { id }: DecisionSnapshot, { kind }: Filter): string | undefined {
  if (entry.isIncomplete && id === entry.snapshot?.id && kind !== "always")
    return "A claim source or an issuer could not be reached.";
  return id === undefined && kind === "never" ? "Nobody is signed in." : undefined;
}

function listVerdict(entry: Entry, snapshot: DecisionSnapshot, replayed: Replay): Verdict {
  const real = entry.snapshot as DecisionSnapshot;
  const [before, after] = [listFilter(real, attempt(real) as Replay), listFilter(snapshot, replayed)];
  const isSame = isDeepStrictEqual(before, after);
  const refusal = findListRefusal(entry, snapshot, after);
  const rows = after.kind === "condition" ? "some rows" : LISTS[after.kind];
  return {
    tone: refusal || after.kind === "never" ? "bad" : "good",
    label: refusal ? "Would be refused" : `Would list ${rows}`,
    summary: refusal ?? (isSame ? "The list's condition is the same." : "The list's condition changes."),
    ending: listCard(after),
    more: h(
      "div.comparison",
      h("div", h("h4", "Before"), filterView(before)),
      h("div", h("h4", "After"), filterView(after)),
    ),
  };
}

/** The policy allowed the real operation, and the guard refused all the same: for a locked field or a key, say. */
function wasOverruled({ allowed, snapshot }: Entry): boolean {
  const real = !allowed && attempt(snapshot as DecisionSnapshot);
  return typeof real === "object" && real.explanation.allowed;
}

function findVerdict(entry: Entry, snapshot: DecisionSnapshot, result: Replay | string): Verdict {
  if (result === NOT_RECORDED) return { tone: "doubt", label: "Cannot tell", summary: sentence(result) };
  if (typeof result === "string") return { tone: "bad", label: "Would be refused", summary: sentence(result) };
  if (entry.judged === "list") return listVerdict(entry, snapshot, result);
  if (entry.judged === undefined) {
    const label = "No object was judged";
    return {
      tone: "plain",
      label,
      summary: NO_OBJECT,
      ending: card("plain", label, undefined, note(sentence(entry.reason ?? ""))),
    };
  }
  const { allowed } = result.explanation;
  if (allowed && wasOverruled(entry)) {
    const summary = `${summarize(result)} But the real request was refused since ${entry.reason}, which is not judged again.`;
    return { tone: "doubt", label: "Cannot tell", summary };
  }
  return {
    tone: allowed ? "good" : "bad",
    label: `Would be ${allowed ? "allowed" : "denied"}`,
    summary: summarize(result),
  };
}

export function whatIfView(entry: Entry, snapshot: DecisionSnapshot): { decision: Tree; outcome: Tree } {
  const result = attempt(snapshot);
  const replayed = typeof result === "object" ? result : undefined;
  const { tone, label, summary, ending, more } = findVerdict(entry, snapshot, result);
  // The guard's other demands are not judged again, and one of them may be what refused the request.
  const real = entry.allowed ? "request was allowed" : `refusal was ${entry.status} ${entry.code}`;
  const headline = headlineView(entry, {
    tone,
    label,
    caller: snapshot.id ?? "anonymous",
    objectId: entry.judged === "object" ? replayed?.explanation.object.id : entry.objectId,
    summary,
    more: note(`This is the policy's answer to your changes. The real ${real}.`),
  });
  return {
    decision: h("article.imagined", headline, replayed && pipelineView(replayed, ending)),
    outcome: h("div", badge(tone, label), " ", summary, more),
  };
}
