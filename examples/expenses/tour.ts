// Real requests to the demo. Below each title, all that is printed comes from the response and from `onDecision`.
import { styleText } from "node:util";
import type { ClaimReport, Explanation, RuleReport } from "speaksfor";
import { headersOf, people, type Tokens } from "./people.ts";

const approve = (id: string) => ({ method: "POST", path: `/expenses/${id}/approval` });
const steps: { title: string; as?: Tokens; method: string; path: string }[] = [
  { title: "A stranger asks for an expense", method: "GET", path: "/expenses/e1" },
  { title: "Alice approves Bob's lunch, on the word of three issuers", as: people.alice, ...approve("e1") },
  { title: "She leaves out HR's token", as: people.aliceWithoutHr, ...approve("e1") },
  { title: "The login server gives her a higher limit", as: people.aliceWithLoginLimit, ...approve("e2") },
  { title: "She approves her own taxi", as: people.alice, ...approve("e3") },
  { title: "A partner calls its consultant Pat a sales manager, with a limit", as: people.pat, ...approve("e1") },
  { title: "Sam's limit comes from a subsidiary's HR, to which HR delegates", as: people.sam, ...approve("e5") },
  { title: "That HR raises Alice's limit too", as: people.aliceWithLabsLimit, ...approve("e2") },
  { title: "Carol covers Alice's holiday, with a grant from Finance", as: people.carol, ...approve("e4") },
];

type Style = Parameters<typeof styleText>[0];
export const paint = (style: Style, text: string): string =>
  process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;

const row = (label: string, text: string, style: Style = "dim"): void =>
  console.log(`   ${paint(style, label.padEnd(8))}${text}`);

function said({ attribute, value }: ClaimReport): string {
  if (attribute === "trust") return "a delegation";
  if (attribute === "grants") return "a grant";
  return attribute === "identity" || attribute === "groups" ? String(value) : `${attribute} ${value}`;
}

function printRule(label: string, { source, to, condition }: RuleReport): void {
  const values = condition?.values.map(({ value }) => value ?? "unknown").join(", ");
  row(label, `${source} to ${to}${condition ? `, when ${condition.text} (${values})` : ""}`);
}

function printWhy({ caller, claims, permissions }: Explanation): void {
  const kept = claims.filter(({ status }) => status === "kept");
  const speakers = [...new Set(kept.map(({ issuer }) => issuer))];
  const words = (speaker: string) => kept.filter(({ issuer }) => issuer === speaker).map(said);
  if (kept.length > 0) row("kept", speakers.map((speaker) => `${speaker}: ${words(speaker).join(", ")}`).join(" | "));
  for (const claim of claims.filter(({ status }) => status === "pruned")) {
    row("pruned", `${claim.issuer}: ${said(claim)} (${claim.reason})`, "yellow");
  }
  for (const { permission, forbiddenBy, grantedBy, passedOver } of permissions) {
    const nearest = passedOver.find(({ kind }) => kind === "grant");
    if (forbiddenBy) printRule("forbid", forbiddenBy);
    else if (grantedBy) printRule("grant", grantedBy);
    else if (nearest) printRule("unmet", nearest);
    else if (caller) row("unmet", `no rule grants ${permission} to ${caller}`);
  }
}

/** By the `Tour-Step` header of the request, so that nobody else's request is taken for the tour's. */
export const explanations = new Map<string, Explanation | undefined>();

export async function playTour(url: string): Promise<void> {
  for (const [index, { title, as, method, path }] of steps.entries()) {
    const step = String(index + 1);
    const response = await fetch(url + path, { method, headers: { ...(as && headersOf(as)), "Tour-Step": step } });
    const body = (await response.json()) as { code?: string; issuers?: string[]; approvedBy?: string };
    const why = explanations.get(step);

    console.log(paint("bold", `\n${step}. ${title}`));
    row("asks", `${why?.caller ?? "anonymous"}: ${method} ${path}`);
    if (why) printWhy(why);
    const answer = response.ok ? `approved by ${body.approvedBy}` : [body.code, ...(body.issuers ?? [])].join(" ");
    row("answer", paint(response.ok ? "green" : "red", `${response.status} ${answer}`));
  }
}
