// Small pieces that several views share.
import type { Place } from "@speaksfor/core";
import { clip } from "../text.ts";
import { type Child, h, type Tree } from "../tree.ts";

export type Tone = "good" | "bad" | "doubt" | "plain";

export const badge = (tone: Tone, text: string): Tree => h(`span.badge.${tone}`, text);

export const code = (text: string): Tree => h("code", clip(text));

export const note = (...children: Child[]): Tree => h("p.note", children);

export const card = (tone: Tone, title: Child, aside: Child, ...body: Child[]): Tree =>
  h(`li.card.${tone}`, h("div.card-head", h("strong", title), aside), body);

export const cards = (items: readonly Child[], whenEmpty: string): Tree =>
  items.length > 0 ? h("ul.cards", items) : h("p.empty", whenEmpty);

export const placeText = ({ scope, object }: Place): string =>
  [object !== undefined && `on ${object}`, scope?.length && `in ${scope.join(" / ")}`].filter(Boolean).join(" ");

/** An issuer that only a carried link names has no name but its `iss`. */
export const issuerText = (issuer: string): string => clip(issuer.replace(/^https:\/\//, ""), 120);

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, ".");
