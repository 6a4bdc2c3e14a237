// One sentence for what an edit does.
import { type Forbid, type Policy, pathText, type TrustClaim, upsert } from "@speaksfor/core";
import type { Edit } from "./edits.ts";
import { opposite, type Side } from "./encode/pair.ts";
import type { Question } from "./questions.ts";
import { isSame } from "./same.ts";
import type { Finding } from "./search.ts";
import type { Citation } from "./types.ts";
import { code, describeCondition, describeDeeds, describePlace, describeWho, listWords, plain } from "./words.ts";

export const cite = ({ paths, values }: Edit): Citation =>
  values.new === undefined ? { policy: "old", path: paths.old } : { policy: "new", path: paths.new };

const lacking = (some: readonly string[] = [], others: readonly string[] = []): string[] =>
  some.filter((each) => !others.includes(each));

/** A role may bring a permission through a grant, whose condition then limits that one. */
function splitByCondition(findings: readonly Finding[], isOfRole: boolean): { deeds: string; inherited: string } {
  const byCondition = new Map<string | undefined, Question[]>([[undefined, []]]);
  for (const { question, explanation } of findings) {
    const conditions = explanation?.permissions.flatMap(
      ({ grantedBy }) => (grantedBy?.through && grantedBy.condition?.text) || [],
    );
    upsert(byCondition, isOfRole && conditions?.length === 1 ? conditions[0] : undefined, () => []).push(question);
  }
  const groups = [...byCondition].filter(([, questions]) => questions.some(({ kind }) => kind !== "role"));
  const [first, ...rest] = groups.length > 0 ? groups : [...byCondition];
  const [when, questions] = first as [string | undefined, Question[]];
  const more = rest.map(([text, others]) => {
    const isAlike = [...questions, ...others].every(({ type }) => type === questions[0]?.type);
    const deeds = isAlike ? `${listWords(others.map(({ name }) => plain(name)))} them` : describeDeeds(others);
    return `, and ${deeds}${describeCondition(text).slice(1)}`;
  });
  return { deeds: describeDeeds(questions), inherited: describeCondition(when) + more.join("") };
}

/** `side` is the policy that allows more. Its rule gives, or else the other's rule forbids. */
function describeRule({ paths, values }: Edit, side: Side, findings: readonly Finding[]): string | undefined {
  const isForbid = paths.new[0] === "forbids";
  const at = isForbid ? opposite(side) : side;
  const [rule, counterpart] = [values[at], values[opposite(at)]] as (Forbid | undefined)[];
  if (!rule) return undefined;
  const { to = ["anyone"] } = rule;
  const differsOnlyIn = (key: keyof Forbid): boolean =>
    counterpart !== undefined && isSame({ ...rule, name: 0, [key]: 0 }, { ...counterpart, name: 0, [key]: 0 });
  const picked = differsOnlyIn("to")
    ? lacking(to, counterpart?.to)
    : differsOnlyIn("except")
      ? lacking(counterpart?.except, rule.except)
      : [];
  const { deeds, inherited } = splitByCondition(findings, paths.new[0] === "assignments" && rule.when === undefined);
  const opening = `${describeWho(picked.length > 0 ? picked : to)} may ${side === "new" ? "now" : "no longer"} ${deeds}${describePlace(rule)}`;
  if (counterpart && !isSame(rule.when, counterpart.when)) {
    const [before, after] = [values.old, values.new].map((each) =>
      (each as Forbid).when?.trim().replace(/\s*\n\s*/g, " "),
    );
    const whose = isForbid ? "the forbid's condition" : "the condition";
    const how = after === undefined ? `${whose} ${code(before as string)} is gone` : `${whose} is now ${code(after)}`;
    return `${opening} in ${side === "new" ? "more" : "some"} cases: ${how}`;
  }
  const beyond = counterpart && describePlace(counterpart) !== describePlace(rule) ? describePlace(counterpart) : "";
  const isWidened = (side === "new") !== isForbid;
  const extent =
    beyond && (isWidened ? `${describePlace(rule) ? "" : " everywhere"}, not only${beyond}` : `, other than${beyond}`);
  const cause =
    isForbid && side === "new"
      ? ", which a forbid stopped"
      : !isForbid && side === "old"
        ? ", unless another rule lets them"
        : "";
  return `${opening}${extent}${describeCondition(rule.when)}${inherited}${cause}`;
}

function describeTrust({ paths, values }: Edit, policies: Record<Side, Policy>): string {
  const side = values.new === undefined && paths.new.length === 2 ? "old" : "new";
  const claim = policies[side].trust?.[paths[side][1] as number] as TrustClaim;
  const issuer = `The issuer ${plain(claim.issuer)}`;
  const listTrusted = (attributes: readonly string[] = []): string => listWords(attributes.map(plain));
  switch (paths.new[2]) {
    case undefined:
      return `${issuer} ${side === "new" ? "has a new" : "has lost a"} trust claim for ${listTrusted([...(claim.attributes ?? []), ...(claim.policy ? ["rules"] : [])]) || "nothing"}`;
    case "delegate":
      return `${issuer} may now delegate to a depth of ${values.new ?? 0}, not ${values.old ?? 0}`;
    case "optional":
      return `${issuer} is ${values.new ? "now" : "no longer"} optional`;
    case "principals":
      return `${issuer} is now trusted about ${claim.principals ? listTrusted(claim.principals) : "its whole namespace"}`;
    case "attributes": {
      const [before, after] = [values.old, values.new] as (string[] | undefined)[];
      const parts = [
        ["now", lacking(after, before)],
        ["no longer", lacking(before, after)],
      ] as const;
      return `${issuer} is ${parts.flatMap(([when, names]) => (names.length > 0 ? `${when} trusted for ${listTrusted(names)}` : [])).join(", and ")}`;
    }
    case "values": {
      const [before, after] = [values.old ?? {}, values.new ?? {}] as [Record<string, string>, Record<string, string>];
      const names = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
      return `${issuer} is now trusted for ${listWords(names.map((name) => (after[name] ? `${plain(name)} where ${code(after[name])}` : `any ${plain(name)}`)))}`;
    }
    default:
      return `${issuer} may now sign ${values.new ? `rules for ${code(JSON.stringify(values.new))}` : "no rules"}`;
  }
}

/** What was edited, as a clause. */
export function describeEdit(edit: Edit, policies: Record<Side, Policy>): string {
  const { paths, values } = edit;
  const [key, name] = paths.new as string[];
  if (key === "trust") return describeTrust(edit, policies);
  if (key === "groups") {
    const [before, after] = [values.old, values.new] as (string[] | undefined)[];
    const parts = [
      ["now", lacking(after, before)],
      ["no longer", lacking(before, after)],
    ] as const;
    const clauses = parts.flatMap(([when, names]) =>
      names.length > 0 ? `${when} holds ${listWords(names.map(plain))}` : [],
    );
    return `The group ${plain((name as string).slice("group:".length))} ${clauses.join(", and ") || "is written otherwise"}`;
  }
  return `${code(pathText(cite(edit).path))} ${values.old === undefined ? "is new" : values.new === undefined ? "is gone" : "has changed"}`;
}

/** With no edit, the findings take several edits together. */
export function describeFindings(
  edit: Edit | undefined,
  side: Side,
  findings: readonly Finding[],
  policies: Record<Side, Policy>,
): string {
  const deeds = `${side === "new" ? "now" : "no longer"} ${describeDeeds(findings.map(({ question }) => question))}`;
  const isRemote = findings.every(({ remoteness }) => remoteness === 2);
  const may = `may ${deeds}${isRemote ? ", if a stored or carried rule tests for that" : ""}`;
  if (!edit) return `By several edits together, some callers ${may}`;
  const [key, , part, role] = edit.paths.new as string[];
  const isRule = key === "assignments" || key === "grants" || key === "forbids";
  const ofRule = isRule ? describeRule(edit, side, findings) : undefined;
  if (ofRule) return ofRule;
  if (key === "types" && part === "roles" && edit.values[side] !== undefined)
    return `Holders of the role ${plain(role as string)} ${may}`;
  return `${describeEdit(edit, policies)}, so some callers ${may}`;
}
