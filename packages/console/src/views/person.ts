// What one person may do, and by which rule.
import { type CompiledPolicy, type Operation, outlookFor, type Right, type Subject } from "@speaksfor/core";
import { type Child, h, type Tree } from "../tree.ts";
import { badge, codes, note, panel } from "./parts.ts";
import { type Found, gatherRules, reaches, ruleLines } from "./rule-line.ts";

export interface Person {
  policy: CompiledPolicy;
  subject: Subject;
  confinedTo: readonly string[] | undefined;
  now: number;
  /** Whether the subject was made from tokens. If not, they could say more. */
  hasTokens: boolean;
}

const VERDICTS = {
  always: badge("good", "on every object"),
  maybe: badge("doubt", "where its rules apply"),
  never: badge("bad", "on no object"),
  unknown: badge("plain", "not by what is known"),
};

/** The rules that give the right, with those that give a role which is granted it. */
function listGiving(held: readonly Found[], right: Right): Found[] {
  const byRole = right.roleGrants.flatMap(({ role, rules }) => {
    const assignments = held.filter(([rule]) => reaches(rule, role));
    return assignments.length > 0 ? [...assignments, ...gatherRules([rules])] : [];
  });
  return [...held.filter(([rule]) => reaches(rule, right)), ...byRole];
}

function listCarried({ carried }: Subject, right: Right): Found[] {
  const rights = [right, ...right.roleGrants.map(({ role }) => role)];
  return gatherRules(rights.flatMap((each) => carried?.(each) ?? []).map(({ rules }) => rules));
}

const withoutRepeats = (found: Found[]): Found[] => [...new Map(found)];

/** The rules that are about the subject, and those of the groups that a token might still put it in. */
function sortRules({ policy, subject, now }: Person): Record<"held" | "forbids" | "ofOtherGroups", Found[]> {
  const isOpen = !subject.principal.attributes.groups?.settled;
  const ofOtherGroups = [...(isOpen ? policy.ruleGroups : [])].filter(
    ([, groups]) => !groups.some((group) => subject.groups.has(group)),
  );
  const held = gatherRules(subject.holdings).filter(([{ expiresAt }]) => expiresAt === undefined || now < expiresAt);
  return { held, forbids: gatherRules(subject.forbids), ofOtherGroups };
}

function operationView(person: Person, rules: ReturnType<typeof sortRules>, operation: Operation): Tree {
  const { subject, now, hasTokens } = person;
  const forRights = (list: (right: Right) => Found[]): Found[] => withoutRepeats(operation.requires.flatMap(list));
  const giving = forRights((right) => listGiving([...rules.held, ...listCarried(subject, right)], right));
  const forbidding = forRights((right) => rules.forbids.filter(([rule]) => reaches(rule, right)));
  const possible = forRights((right) => listGiving(rules.ofOtherGroups, right));
  const outlook = outlookFor(subject, operation, undefined, now);
  return h(
    "li.operation",
    h("div.card-head", h("h3", operation.name), VERDICTS[outlook === "never" && !hasTokens ? "unknown" : outlook]),
    // Apart, so that a long list of grants cuts off no forbid.
    ruleLines(giving),
    ruleLines(forbidding),
    possible.length > 0 &&
      h("details", h("summary", "If a token puts them in another group, these may count too"), ruleLines(possible)),
  );
}

export function unknownView({ policy, subject }: Person, isIncomplete: boolean): Tree {
  const unsettled = Object.entries(subject.principal.attributes).filter(([, { settled }]) => !settled);
  const names = unsettled.map(([name]) => name).filter((name) => name !== "oauthScopes");
  const carriers = new Set(policy.outline.trust?.filter((claim) => claim.policy).map(({ issuer }) => issuer));
  return h(
    "section.notice.doubt",
    h("h3", "Without their token, this is not the whole answer"),
    h(
      "ul",
      isIncomplete && h("li", "A claim source or an issuer could not be reached."),
      names.length > 0 && h("li", "Not known: ", codes(names), "."),
      carriers.size > 0 && h("li", `A token from ${[...carriers].join(" or ")} may carry more rules.`),
      h("li", "Their token may restrict them, the app may say more of them, and nothing here shows that they exist."),
    ),
  );
}

export function personView(person: Person): Child {
  const { policy, subject, confinedTo } = person;
  const limit = confinedTo ? `confined to the scope ${confinedTo.join(" / ")}` : "restricted";
  const rules = sortRules(person);
  return [
    note(
      subject.groups.size > 0 ? ["Known groups: ", codes(subject.groups.keys()), "."] : "They are in no known group.",
    ),
    subject.restrictions.length > 0 &&
      note(`They are ${limit}. Each verdict allows for that; the rules under it do not.`),
    [...policy.types.values()]
      .filter(({ operations }) => operations.size > 0)
      .map(({ name, operations }) =>
        panel(
          name,
          "",
          h(
            "ul",
            [...operations.values()].map((each) => operationView(person, rules, each)),
          ),
        ),
      ),
  ];
}
