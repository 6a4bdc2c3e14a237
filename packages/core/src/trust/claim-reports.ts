// Which claims were kept and which pruned, with the chain behind each or the link at which it broke.
// It asks the questions that the trusted context was built from, and runs only for an explanation.
import type { RuleCompiler } from "../compile/effect.ts";
import type { Right } from "../compile/model.ts";
import type { CompiledClaim } from "../compile/trust-claim.ts";
import type { Value } from "../condition/index.ts";
import { type Statement, UNREADABLE } from "../context.ts";
import type { ChainLink, ClaimReport } from "../decision/explanation.ts";
import type { Assignment, Grant, Link } from "../policy/types.ts";
import { elementsOf } from "./attributes.ts";
import { type Carrier, coveredBy, coversRight, meet, reachByScope, scopeOfClaim, selectorsFor } from "./carried.ts";
import { chainTo, type Edge, type TrustGraph } from "./graph.ts";
import { own, type Standing } from "./standing.ts";
import { carrierOf, type TrustedContext } from "./trusted-context.ts";

/** Says why a link does not cover what is asked, or nothing if it does. */
type Objection = (claim: CompiledClaim) => string | false;
type Verdict = Pick<ClaimReport, "status" | "reason" | "chain">;

const speakerOf = (statement: Statement): string => statement.issuer?.name ?? statement.iss;

const linkOf = ({ from, claim }: Edge): ChainLink => ({
  ...(from && { from: speakerOf(from) }),
  to: claim.issuer,
  source: claim.source,
});

const kept = (chain: Edge[]): Verdict => ({ status: "kept", chain: chain.map(linkOf) });
const pruned = (reason: string, chain: ChainLink[] = []): Verdict => ({ status: "pruned", reason, chain });

/** Finds the chain that meets the most objections, in their order, and marks where it breaks. `after` links follow it. */
function breakIn(
  graph: TrustGraph,
  namespaces: string[],
  statement: Statement,
  objections: Objection[],
  after = 0,
): Verdict {
  for (let met = objections.length; met >= 0; met--) {
    const passes = (claim: CompiledClaim): boolean => !objections.slice(0, met).some((objection) => objection(claim));
    const reached = namespaces
      .map((each) => graph.search(each, passes, { anyDepth: true }))
      .find((each) => each.has(statement));
    if (reached === undefined) continue;
    const edges = chainTo(reached, statement);
    const chain = edges.map(linkOf);
    for (const [index, { claim }] of edges.entries()) {
      const depth = claim.authority.delegate ?? 0;
      const needed = edges.length - 1 - index + after;
      const broken =
        objections.map((objection) => objection(claim)).find(Boolean) ||
        (depth < needed && (depth === 0 ? "may not delegate" : `may delegate ${depth} deep, not ${needed}`));
      if (!broken) continue;
      (chain[index] as ChainLink).broken = broken;
      return pruned(`${claim.issuer} ${broken}`, chain);
    }
    return pruned("the links of its chain have no scope in common", chain);
  }
  return pruned(`no trust claim leads to ${speakerOf(statement)}`);
}

/** Why a statement's value for an attribute of the caller is kept or pruned. */
export function judgeClaim(standing: Standing, statement: Statement, attribute: string, value?: Value): Verdict {
  const reached = standing.reach(attribute, value);
  if (reached.has(statement)) return kept(chainTo(reached, statement));
  return breakIn(standing.graph, [standing.namespace], statement, [
    (claim) => !claim.attributes.has(attribute) && `is not trusted for ${attribute}`,
    (claim) => !standing.matches(claim) && "is not trusted to speak of this principal",
    (claim) =>
      !standing.passes(claim, attribute, value) && `is trusted only where ${claim.authority.values?.[attribute]}`,
  ]);
}

function attributeVerdicts(
  { standing, word }: TrustedContext,
  statement: Statement,
  attribute: string,
): [unknown, Verdict][] {
  const raw = statement.claims.get(attribute);
  const shown = raw === UNREADABLE ? null : raw;
  if (standing === undefined) return [[shown, pruned("the caller is anonymous")]];
  if (!standing.isAboutCaller(statement)) return [[shown, pruned("it is not about the caller")]];
  const claimed = standing.claimOf(statement, attribute);
  if (claimed === undefined) return [];
  if (attribute !== "groups" && own(word.attributes, attribute) !== undefined) {
    return [[shown, pruned("the directory's value replaces it")]];
  }
  if (claimed === UNREADABLE) {
    const verdict = judgeClaim(standing, statement, attribute);
    return [
      [shown, verdict.reason ? verdict : pruned(`it is unreadable, so ${attribute} is unsettled`, verdict.chain)],
    ];
  }
  return elementsOf(claimed).map((value) => [value, judgeClaim(standing, statement, attribute, value)]);
}

function linkVerdict(graph: TrustGraph, statement: Statement, raw: unknown): Verdict {
  const malformed = graph.checker.link(raw);
  if (malformed !== undefined) return pruned(malformed);
  for (const namespace of graph.namespaces()) {
    const reached = graph.search(namespace, () => true);
    if (!reached.get(statement)?.left) continue;
    const named = graph.links(statement).find(({ claim }) => claim.authority === raw)?.to[0]?.issuer;
    if (named && named.namespace !== namespace) return pruned(`${(raw as Link).issuer} is of another namespace`);
    return kept(chainTo(reached, statement));
  }
  return breakIn(graph, graph.namespaces(), statement, [], 1);
}

function ruleVerdict(
  graph: TrustGraph,
  carrier: Carrier,
  statement: Statement,
  rule: ReturnType<RuleCompiler>,
  search: typeof reachByScope,
): Verdict {
  const wanted = [...new Set([...rule.effect.rights.keys()].map((right: Right) => coveredBy(rule, right)))];
  for (const covered of wanted) {
    const found = search(graph, carrier, covered).find(
      ([scope, reached]) => reached.has(statement) && meet(scope, rule.scope),
    );
    if (found) return kept(chainTo(found[1], statement));
  }
  const what = rule.effect.role ? `assign ${rule.effect.role}` : `grant ${rule.effect.permissions?.join(" or ")}`;
  return breakIn(graph, graph.namespaces(), statement, [
    (claim) => !wanted.some((covered) => coversRight(claim, covered)) && `may not ${what} on this type`,
    (claim) => !carrier.matches(claim) && "may not set policy for this principal",
    (claim) => !meet(scopeOfClaim(claim), rule.scope) && "may not set policy in this scope",
  ]);
}

/** Why a statement's policy should not be kept: one of its items is malformed, or would count for nobody. */
export function adoptionProblem(graph: TrustGraph, statement: Statement, compile: RuleCompiler): string | undefined {
  const anybody: Carrier = { selectors: new Set(), matches: () => true };
  const ruleProblem = (kind: "assignment" | "grant", raw: unknown): string | undefined =>
    graph.checker[kind](raw) ??
    ruleVerdict(graph, anybody, statement, compile(kind, raw as Assignment | Grant, ""), reachByScope).reason;
  return [
    ...statement.trust.map((raw) => linkVerdict(graph, statement, raw).reason),
    ...statement.assignments.map((raw) => ruleProblem("assignment", raw)),
    ...statement.grants.map((raw) => ruleProblem("grant", raw)),
  ].find(Boolean);
}

function appClaims({ standing, word, graph }: TrustedContext): ClaimReport[] {
  if (standing === undefined) return [];
  const declared = graph.policy.outline.attributes ?? {};
  const from = (source: string, groups: readonly string[] = [], attributes: object = {}): ClaimReport[] => {
    const report = (attribute: string, value: unknown): ClaimReport => ({
      token: source,
      issuer: source,
      attribute,
      value,
      ...kept([]),
    });
    return [
      ...groups.map((group) => report("groups", group)),
      // An undeclared attribute may be anything in the app's user record, so its value is not shown.
      ...Object.entries(attributes).map(([name, value]) =>
        Object.hasOwn(declared, name)
          ? report(name, value)
          : { ...report(name, null), ...pruned("the policy does not declare it") },
      ),
    ];
  };
  const { principal, id } = standing;
  const identity: ClaimReport[] = principal
    ? [{ token: "identify", issuer: "identify", attribute: "identity", value: id, ...kept([]) }]
    : [];
  return [
    ...identity,
    ...from("identify", principal?.groups, principal?.attributes),
    ...from("directory", word.memberships.get(id), word.attributes),
  ];
}

export function claimReports(trusted: TrustedContext, compile: RuleCompiler): ClaimReport[] {
  const { graph, standing } = trusted;
  const carrier = carrierOf(standing);
  const searches = new Map<object, ReturnType<typeof reachByScope>>();
  const search: typeof reachByScope = (...asked) => {
    if (!searches.has(asked[2])) searches.set(asked[2], reachByScope(...asked));
    return searches.get(asked[2]) as ReturnType<typeof reachByScope>;
  };
  const reports = appClaims(trusted);
  for (const statement of graph.statements) {
    const add = (attribute: string, value: unknown, verdict: Verdict): void => {
      reports.push({ token: statement.report.id, issuer: speakerOf(statement), attribute, value, ...verdict });
    };
    if (standing && statement === graph.context.identity)
      add("identity", standing.id, judgeClaim(standing, statement, "identity", standing.id));
    for (const attribute of statement.claims.keys()) {
      for (const [value, verdict] of attributeVerdicts(trusted, statement, attribute)) add(attribute, value, verdict);
    }
    for (const raw of statement.trust) add("trust", raw, linkVerdict(graph, statement, raw));
    for (const kind of ["assignment", "grant"] as const) {
      for (const raw of statement[`${kind}s`]) {
        const mine = selectorsFor(raw, carrier).length > 0;
        // Adopted tokens are in every context, and what they give to other people is none of this caller's business.
        if (!mine && statement.report.kind === "adopted") continue;
        const fault = graph.checker[kind](raw) ?? (mine ? undefined : "it is not for the caller");
        add(
          `${kind}s`,
          raw,
          fault
            ? pruned(fault)
            : ruleVerdict(graph, carrier, statement, compile(kind, raw as Assignment | Grant, ""), search),
        );
      }
    }
  }
  return reports;
}
