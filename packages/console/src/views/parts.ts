// Small pieces that several views share.
import type { Place } from "@speaksfor/core";
import { clip } from "../text.ts";
import { type Child, element, h, joined, type Tree } from "../tree.ts";

export type Tone = "good" | "bad" | "doubt" | "plain";

/** A policy can hold a rule for each of thousands of tenants. */
const MOST_ITEMS = 20;

export const badge = (tone: Tone, text: string): Tree => h(`span.badge.${tone}`, text);

export const code = (text: string): Tree => h("code", clip(text));

export const codes = (names: Iterable<string>): Child => {
  const all = [...names];
  return [
    joined(all.slice(0, MOST_ITEMS).map(code), ", "),
    all.length > MOST_ITEMS && ` and ${all.length - MOST_ITEMS} more`,
  ];
};

/** A list's first items, and a line that counts the rest. */
export const capped = <T>(items: readonly T[], what: string, view: (item: T) => Child, most = MOST_ITEMS): Child => [
  items.slice(0, most).map(view),
  items.length > most && h("li.note", `and ${items.length - most} more ${what}`),
];

/** To another view of the page. */
export const link = (address: Record<string, string>, text: string): Tree =>
  element("a", { href: `#${new URLSearchParams(address)}` }, text);

export const timeView = (time: number): Tree => element("time", { datetime: new Date(time).toJSON() });

export const panel = (title: Child, hint: string, ...body: Child[]): Tree =>
  h("section.panel", h("header", h("h2", title), h("p", hint)), body);

export const note = (...children: Child[]): Tree => h("p.note", children);

export const card = (tone: Tone, title: Child, aside: Child, ...body: Child[]): Tree =>
  h(`li.card.${tone}`, h("div.card-head", h("strong", title), aside), body);

export const cards = (items: readonly Child[], whenEmpty: string): Tree =>
  items.length > 0 ? h("ul.cards", items) : h("p.empty", whenEmpty);

export const placeText = ({ scope, object }: Place): string =>
  [object !== undefined && `on ${object}`, scope?.length && `in ${scope.join(" / ")}`].filter(Boolean).join(" ");

/** An issuer that only a carried link names has no name but its `iss`. */
export const issuerText = (issuer: string): string => clip(issuer.replace(/^https:\/\//, ""), 120);

export const sentence = (text: string): string =>
  text.charAt(0).toUpperCase() + text.slice(1).replace(/(?<![.?])$/, ".");
