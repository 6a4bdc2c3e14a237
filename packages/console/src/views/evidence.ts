// The first two stages: who spoke, and which of their claims were kept.
import type { ClaimReport, Explanation, TokenReport } from "@speaksfor/core";
import { carriedText, clip, valueText } from "../text.ts";
import { type Child, element, groupBy, h, type Tree } from "../tree.ts";
import { badge, card, cards, code, issuerText, note } from "./parts.ts";

const TONES = { valid: "good", dropped: "bad", unavailable: "doubt" } as const;
const CARRIED = new Set(["trust", "assignments", "grants"]);
const APP_SOURCES = { identify: "the app's session", directory: "the service's own word" };

/** A token can hold a thousand groups. */
const MOST_CLAIMS_OPEN = 8;

function tokenCard({ id, kind, issuer = "unknown issuer", subject, status, reason }: TokenReport): Tree {
  return card(
    status === "valid" ? "plain" : TONES[status],
    issuerText(issuer),
    badge(TONES[status], status),
    note(`${kind} token`),
    subject !== undefined && note("about ", code(subject)),
    reason && h("p.reason", reason),
    h("p.source", id),
  );
}

export function tokensView({ tokens, claims }: Explanation, awaited: Explanation["awaited"]): Tree {
  const app = Object.entries(APP_SOURCES).filter(([source]) => claims.some(({ token }) => token === source));
  const items = [
    ...tokens.map(tokenCard),
    ...app.map(([source, what]) => card("plain", source, badge("plain", "app"), note(what))),
    ...groupBy(awaited, ({ issuer }) => issuer).map((group) =>
      card(
        "doubt",
        group[0]?.issuer,
        badge("doubt", "awaited"),
        note(`Its word on ${group.map(({ attribute }) => attribute).join(", ")} could change the answer.`),
      ),
    ),
  ];
  return cards(items, "No tokens: the caller is anonymous.");
}

function claimLine({ attribute, value, status, reason }: ClaimReport): Tree {
  const text = CARRIED.has(attribute) ? carriedText(value) : value === null ? "–" : valueText(value);
  const said = [h("span.name", attribute), " ", h("span.value", clip(text))];
  return h(
    `li.claim.${status}`,
    element("span.mark", { role: "img", "aria-label": status }, status === "kept" ? "✓" : "✕"),
    h("div", h(status === "kept" ? "p" : "s", said), reason && h("p.reason", reason)),
  );
}

function claimLines(claims: ClaimReport[]): Child {
  if (claims.length <= MOST_CLAIMS_OPEN) return h("ul.claims", claims.map(claimLine));
  // The first of each attribute and fate stands for the rest, so that no pruning is out of sight.
  const firsts = new Set(groupBy(claims, ({ attribute, status }) => `${attribute} ${status}`).map(([first]) => first));
  const rest = claims.filter((claim) => !firsts.has(claim));
  return [
    h("ul.claims", claims.filter((claim) => firsts.has(claim)).map(claimLine)),
    rest.length > 0 && h("details", h("summary", `${rest.length} more`), h("ul.claims", rest.map(claimLine))),
  ];
}

export function claimsView({ claims }: Explanation): Tree {
  const speakers = groupBy(claims, ({ token }) => token).map((group) =>
    card("plain", [issuerText(group[0]?.issuer ?? ""), h("span.note", " says")], undefined, claimLines(group)),
  );
  return cards(speakers, "Nothing was claimed.");
}
