// Rules and requests in plain words, which are safe to paste into Markdown.
import { type Forbid, isGroup, roleNamed, subjectPart } from "@speaksfor/core";
import type { Question } from "./questions.ts";

/** A code span, in which Markdown reads nothing. */
export function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const [fence, pad] = ["`".repeat(longest + 1), longest > 0 || text === "" ? " " : ""];
  return `${fence}${pad}${text}${pad}${fence}`;
}

/** A name as it is, where it can be neither markup, a link nor a mention. */
export const plain = (text: string): string =>
  /^[A-Za-z\d]+([_./:-][A-Za-z\d]+)*$/.test(text) && !/^www\.|^mailto:|:.*:/i.test(text) ? text : code(text);

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const MOST_LISTED = 6;

export function listWords(words: readonly string[], joint = "and"): string {
  const shown =
    words.length > MOST_LISTED ? [...words.slice(0, MOST_LISTED - 1), `${words.length - MOST_LISTED + 1} more`] : words;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} ${joint} ${shown.at(-1)}` : shown.join("");
}

function pluralize(type: string): string {
  if (/[^aeiou]y$/.test(type)) return `${type.slice(0, -1)}ies`;
  return /(ss|x|ch|sh)$/.test(type) ? `${type}es` : type.endsWith("s") ? type : `${type}s`;
}

function describeSelector(selector: string): string {
  const role = roleNamed(selector);
  if (role !== undefined) return `holders of the role ${plain(role)}`;
  if (selector === "authenticated") return "anyone who is signed in";
  if (!isGroup(selector)) return plain(selector);
  const name = subjectPart(selector);
  return /^[a-z][a-z-]*[^s\W]s$/.test(name) ? name : `members of ${plain(selector.slice("group:".length))}`;
}

/** The subject of a sentence. A principal's name keeps its case. */
export function describeWho(selectors: readonly string[]): string {
  const words = listWords(selectors.map(describeSelector));
  return selectors[0]?.includes("/") && !isGroup(selectors[0]) ? words : capitalize(words);
}

/** As in "read and approve expenses". A role's guard is left out beside an operation. */
export function describeDeeds(questions: readonly Question[]): string {
  const told = questions.some(({ kind }) => kind !== "role")
    ? questions.filter(({ kind }) => kind !== "role")
    : questions;
  const groups = new Map(told.map(({ type, kind }) => [`${type} ${kind}`, { type, kind }]));
  const deeds = [...groups.values()].map(({ type, kind }) => {
    const names = [
      ...new Set(told.flatMap((each) => (each.type === type && each.kind === kind ? plain(each.name) : []))),
    ];
    const [list, objects, s] = [listWords(names), plain(pluralize(type)), names.length > 1 ? "s" : ""];
    if (kind === "operation") return `${list} ${objects}`;
    return kind === "role"
      ? `act in the role${s} ${list} on ${objects}`
      : `${kind} the field${s} ${list} of ${objects}`;
  });
  return deeds.join(", and ");
}

export function describePlace({ scope = [], object }: Pick<Forbid, "scope" | "object">): string {
  return `${object === undefined ? "" : ` with the id ${plain(object)}`}${scope.length > 0 ? ` in ${plain(scope.join("/"))}` : ""}`;
}

export function describeCondition(when: string | undefined): string {
  if (when === undefined) return "";
  const text = when.trim().replace(/\s*\n\s*/g, " ");
  const limit = /^object\.\w+ <= principal\.([A-Za-z]+)$/.exec(text)?.[1];
  if (limit) return `, up to their ${limit}`;
  const owner = /^object\.([A-Za-z]+) == principal\.id$/.exec(text)?.[1];
  return owner ? `, where they are the ${owner}` : `, when ${code(text)}`;
}
