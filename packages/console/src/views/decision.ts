// One decision: its headline, and the paper's pipeline from left to right.
import { type Filter, filterFor, NotLoadedError, SpeaksforError } from "@speaksfor/core";
import { type DecisionSnapshot, type Replay, replay } from "@speaksfor/monitor/runtime";
import type { Entry } from "../recorder.ts";
import { clip } from "../text.ts";
import { type Child, h, joined, type Tree } from "../tree.ts";
import { claimsView, tokensView } from "./evidence.ts";
import { filterView, LISTS } from "./filter.ts";
import { graphView } from "./graph.ts";
import { card, cards, code, codes, link, note, sentence, type Tone, timeView } from "./parts.ts";
import { callerText, originText } from "./row.ts";
import { rolesView, rulesView } from "./rules.ts";
import { summarize } from "./summary.ts";
import { wayView } from "./way.ts";

const stage = (title: string, hint: string, body: Child): Tree =>
  h("li.stage", h("header", h("h3", title), h("p", hint)), body);

/** With `ending`, no object was judged: the last stages would be about a blank one, so they give way to it. */
export function pipelineView(replayed: Replay, ending?: Child): Child {
  const { explanation, roles, undecidedRoles } = replayed;
  const pipeline = h(
    "ol.pipeline",
    stage("Tokens", "who spoke", tokensView(explanation, ending ? [] : explanation.awaited)),
    stage("Claims", "what is kept, and what is pruned", claimsView(explanation)),
    stage("Delegation", "who vouches for whom", graphView(explanation.claims)),
    stage(
      "Roles",
      "held on this object",
      ending ? cards([], "No object was judged.") : rolesView(roles, undecidedRoles),
    ),
    stage("Rule", "what decided", ending ? h("ul.cards", ending) : rulesView(explanation.permissions)),
  );
  return [!ending && wayView(replayed), pipeline];
}

interface Headline {
  tone: Tone;
  label: string;
  caller: string;
  objectId: string | undefined;
  summary: Child;
  /** What goes under the summary. */
  more?: Child;
}

export function headlineView(entry: Entry, { tone, label, caller, objectId, summary, more }: Headline): Tree {
  return h(
    "header.headline",
    h(`span.decision-label.${tone}`, label),
    h(
      "div",
      h("h2", entry.operation, objectId && [" ", h("span", clip(objectId, 80))]),
      h("p.summary", code(caller), " ", summary),
      more,
    ),
    h("div.facts", h("p", code(originText(entry))), h("p", timeView(entry.time), ` · policy ${entry.policyVersion}`)),
  );
}

export const NOT_RECORDED = "the answer turns on related rows that were not recorded with this request";

/** Replays a decision, or says why not: an invalid object fails here as it failed the request (D1). */
export function attempt(snapshot: DecisionSnapshot): Replay | string {
  try {
    return replay(snapshot);
  } catch (error) {
    if (error instanceof NotLoadedError) return NOT_RECORDED;
    if (error instanceof SpeaksforError && error.code === "invalid_object") return error.message;
    throw error;
  }
}

const refusalCard = ({ status, code: name, reason }: Entry): Tree =>
  card(
    "bad",
    "Refused before an object was judged",
    h("span.source", `${status} ${name}`),
    note(sentence(reason ?? "")),
  );

export const listFilter = ({ operation, request, now }: DecisionSnapshot, { subject }: Replay): Filter =>
  filterFor(subject, operation, request, now);

export const listCard = (filter: Filter): Tree =>
  card(
    "plain",
    "A list",
    undefined,
    note(`The caller may list ${LISTS[filter.kind]}.`),
    filter.kind === "condition" && filterView(filter),
  );

function endingView(entry: Entry, snapshot: DecisionSnapshot, replayed: Replay): Child {
  if (entry.judged === "object") return undefined;
  return entry.judged === "list" ? listCard(listFilter(snapshot, replayed)) : refusalCard(entry);
}

function reasonText({ reason, code: name, caller }: Entry): string | undefined {
  return name === "unauthenticated" && caller === undefined ? "Nobody is signed in." : reason && sentence(reason);
}

function outcomeText(entry: Entry, replayed: Replay | undefined): Child {
  // The client may have got something else: an app can catch a refusal, and a tool's comes in a 200.
  const refusal = !entry.allowed && [" The refusal is ", h("code.answer", `${entry.status} ${entry.code}`), "."];
  if (entry.judged === "list" && entry.allowed) return "The handler got a filter on rows.";
  if (entry.judged !== "object" || replayed === undefined) return [reasonText(entry), refusal];
  const { explanation } = replayed;
  // A guard asks for more than the operation: that no locked field is touched, say.
  const isOverruled = explanation.allowed && !entry.allowed;
  // In a token exchange, the policy judges the client, and the caller is the one whom the new token is for.
  const judged = explanation.caller !== entry.caller && `Judged for ${explanation.caller}. `;
  return [judged, summarize(replayed), isOverruled && ` But ${entry.reason}.`, refusal];
}

function agentView({ actors, clientId, tokenId }: Entry): Child {
  const facts = [
    actors && ["Acted for by ", joined(actors.map(code), ", for ")],
    clientId && ["Client ", code(clientId)],
    tokenId && ["Token id ", code(tokenId)],
  ].filter(Boolean);
  return facts.length > 0 && h("p.note.agent", joined(facts, " · "));
}

function linksView({ id: decision, operation, objectId, snapshot, judged }: Entry): Child {
  const principal = snapshot?.id;
  const canAskWho = judged === "object" && objectId !== undefined && snapshot?.policy.operations.has(operation);
  return h(
    "p.links",
    canAskWho && link({ view: "who", operation, id: objectId }, "Who may do this?"),
    principal && link({ view: "person", principal, decision }, "What may this caller do?"),
  );
}

export function decisionView(entry: Entry): Tree {
  const { snapshot, allowed, objectId, judged, others } = entry;
  const result = snapshot && attempt(snapshot);
  const replayed = typeof result === "object" ? result : undefined;
  const headline = headlineView(entry, {
    tone: allowed ? "good" : "bad",
    label: allowed ? "Allowed" : judged ? "Denied" : "Refused",
    caller: callerText(entry) ?? "no caller",
    objectId,
    summary: [others.length > 0 && ["Judged together with ", codes(others), ". "], outcomeText(entry, replayed)],
    more: [agentView(entry), linksView(entry)],
  });
  if (snapshot && replayed)
    return h("article", headline, pipelineView(replayed, endingView(entry, snapshot, replayed)));
  const unrecorded =
    others.length > 0
      ? "the caller combines several, whose claims are not recorded"
      : "no claims were weighed and no rule was read";
  return h("article", headline, h("p.empty", sentence(typeof result === "string" ? result : unrecorded)));
}
