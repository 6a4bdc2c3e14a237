// SQL with its values kept apart from its text.
import { SpeaksforError } from "@speaksfor/core";

export interface Bound {
  readonly value: string | number | readonly string[] | readonly number[];
}

/** A bare string is SQL. Only this folder's own text and quoted names may be one. */
export type Sql = string | Bound | readonly Sql[];

export const sql = (texts: TemplateStringsArray, ...parts: Sql[]): Sql =>
  texts.map((text, index) => (index < parts.length ? [text, parts[index] as Sql] : text));

export const separated = (parts: readonly Sql[], separator: string): Sql =>
  parts.map((part, index) => (index === 0 ? part : [separator, part]));

/** SQLite refuses an expression more than 1,000 deep, and a chain is as deep as it is long. */
const LONGEST_CHAIN = 100;

export function chain(parts: readonly Sql[], operator: "AND" | "OR"): Sql {
  if (parts.length === 1) return parts[0] as Sql;
  if (parts.length <= LONGEST_CHAIN) return ["(", separated(parts, ` ${operator} `), ")"];
  const links = Array.from({ length: Math.ceil(parts.length / LONGEST_CHAIN) }, (_, index) =>
    chain(parts.slice(index * LONGEST_CHAIN, (index + 1) * LONGEST_CHAIN), operator),
  );
  return chain(links, operator);
}

/** The text around the values: one more of the first than of the second. */
export function flatten(whole: Sql): { texts: string[]; values: Bound[] } {
  const [texts, values]: [string[], Bound[]] = [[""], []];
  const visit = (part: Sql): void => {
    if (typeof part === "string") texts[texts.length - 1] += part;
    else if ("value" in part) {
      values.push(part);
      texts.push("");
    } else part.forEach(visit);
  };
  visit(whole);
  return { texts, values };
}

export const untranslatable = (reason: string): SpeaksforError =>
  new SpeaksforError("untranslatable_condition", `The filter cannot be written as SQL: ${reason}`);
