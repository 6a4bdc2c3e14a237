// Nobody hands out more than they hold: what each change would give, and whether the caller holds all of it.
import {
  type CompiledPolicy,
  type Demand,
  holdsThroughout,
  isGroup,
  listConsequences,
  listDemands,
  narrowToPlace,
  type Right,
  type Rule,
  SpeaksforError,
  type Subject,
} from "@speaksfor/core";
import { readConfinements } from "../database/confinements.ts";
import { pace } from "../pace.ts";
import type { RegisteredIssuer, TenantRole } from "../types.ts";
import type { Step } from "../write/batch.ts";
import { namesIn } from "../write/issuers.ts";
import { findRole } from "../write/roles.ts";
import { toCheckedRows } from "../write/rules.ts";
import type { WriteTransaction } from "../write/transaction.ts";
import { listRemovedRules } from "./removals.ts";
import { RuleFinder, readsGroups } from "./rule-finder.ts";

const FOREVER = Number.POSITIVE_INFINITY;
/** A rule that has only just expired still counts on a node whose clock is behind. */
const GRACE_MS = 60_000;

/** It does not say where: that could be another tenant's business. */
function deny({ kind, type, name }: Right): never {
  const what = kind === "role" ? `the role "${name}" of ${type.name}` : `${type.name}.${name}`;
  throw new SpeaksforError(
    "forbidden",
    `it takes ${what}, which the caller does not hold everywhere, and for as long, as this change has effect`,
  );
}

/** What a change does to those whom a rule names. */
type Turn = "gain" | "loss" | "either";

export class EscalationCheck {
  readonly #subject: Subject;
  readonly #tx: WriteTransaction;
  readonly #finder: RuleFinder;
  readonly #now: number;
  /** Only where a right is asked about under a negation can losing it give anything. */
  readonly #canLossGive: boolean;
  /** The changes of membership that have passed, since the last change that could alter what one gives. */
  readonly #passed = new Set<string>();

  constructor(subject: Subject, policy: CompiledPolicy, tx: WriteTransaction) {
    this.#subject = subject;
    this.#tx = tx;
    this.#finder = new RuleFinder(policy, tx.db, tx.internals.connection.dialect);
    this.#now = tx.internals.clock();
    this.#canLossGive = this.#finder.index.rights.some(({ isUnderNegation }) => isUnderNegation);
  }

  async check(step: Step): Promise<void> {
    const { action, data } = step;
    if (this.#canLossGive) await this.#checkRules(await listRemovedRules(step, this.#finder, this.#tx), "loss");
    const isAboutOnePrincipal = "member" in data && !isGroup(data.member);
    if (!isAboutOnePrincipal) this.#passed.clear();
    if (action === "assign" || action === "grant") {
      const rows = await toCheckedRows({ ...data, to: data.to.slice(0, 1) }, this.#tx);
      for (const rule of await this.#finder.compileRows(rows)) this.#checkRule(rule);
    } else if (action === "defineRole") await this.#checkRoleDefinition(data);
    else if (action === "addMember" || action === "removeMember") {
      const change = `${action} ${data.group}`;
      if (!this.#passed.has(change)) await this.#checkMembership([data.group], action === "addMember");
      if (isAboutOnePrincipal) this.#passed.add(change);
    } else if (action === "registerIssuer") {
      if (!data.confined) await this.#checkUnconfined(data);
      // Whoever holds an issuer's keys can be anyone in its namespace.
      const names = await namesIn(data.namespace, this.#tx, Number.MAX_SAFE_INTEGER);
      if (names.length > 0) await this.#checkHoldings(await this.#finder.findEnclosingGroups(names));
    }
  }

  #checkDemand(demand: Demand): void {
    if (holdsThroughout(narrowToPlace(this.#subject, demand), demand)) return;
    // A role that is held in part of the place can still lift a forbid there.
    if (!this.#finder.index.exceptsRoles || !holdsThroughout(this.#subject, demand)) deny(demand.right);
  }

  async #checkRules(rules: Iterable<Rule> | AsyncIterable<Rule>, turn: Turn): Promise<void> {
    for await (const rule of rules) {
      await pace();
      this.#checkRule(rule, turn);
    }
  }

  /** Otherwise a confined tenant's admin could sign in through an issuer that is not. */
  async #checkUnconfined({ namespace }: RegisteredIssuer): Promise<void> {
    const namespaces = [namespace, this.#subject.principal.namespace ?? namespace];
    if ((await readConfinements(this.#tx.db, namespaces)).every((scope) => scope === null)) return;
    throw new SpeaksforError("forbidden", "the issuer must have confined: true, since it or the caller's is confined");
  }

  #checkEveryRight(): void {
    for (const right of this.#finder.index.rights) this.#checkDemand({ scope: [], right, until: FOREVER });
  }

  #checkRule(rule: Rule, turn: Turn = "gain"): void {
    const { expiresAt: until = FOREVER } = rule;
    if (until <= this.#now - GRACE_MS) return;
    for (const demand of listDemands(rule, until)) {
      const listFurther = (isGain: boolean) => listConsequences(this.#finder.policy, this.#subject, demand, isGain);
      const gained = turn === "loss" ? [] : [demand, ...listFurther(true)];
      for (const each of [...gained, ...(turn === "gain" ? [] : listFurther(false))]) this.#checkDemand(each);
    }
  }

  /** A new role gives nothing until it is assigned. Permissions added to an old one reach its holders for good. */
  async #checkRoleDefinition(role: TenantRole): Promise<void> {
    const old = await findRole(role, this.#tx);
    const had: string[] = old ? JSON.parse(old.permissions) : [];
    const { type, scope } = role;
    for (const permission of role.permissions.filter((each) => !had.includes(each))) {
      const [rule] = this.#finder.compile({ type, scope, permissions: [permission] });
      if (rule) this.#checkRule({ ...rule, expiresAt: old ? FOREVER : this.#now });
    }
  }

  /** All that is given to these selectors, anywhere. */
  async #checkHoldings(selectors: ReadonlySet<string>, turn: Turn = "gain"): Promise<void> {
    const finder = this.#finder;
    const adopted = await finder.adopted();
    const rules = [
      ...[...selectors].flatMap((selector) => finder.policy.holdings.get(selector)?.rules ?? []),
      ...adopted.rules.filter(({ to }) => to.some((each) => selectors.has(each))).map(({ rule }) => rule),
      ...finder.index.forbids.filter(({ effect }) =>
        [...(effect.except?.selectors ?? [])].some((each) => selectors.has(each)),
      ),
    ];
    await this.#checkRules(rules, turn);
    await this.#checkRules(finder.findStored(selectors), turn);
  }

  async #checkMembership(names: readonly string[], isJoining: boolean): Promise<void> {
    const finder = this.#finder;
    const groups = await finder.findEnclosingGroups(names);
    if (isJoining || this.#canLossGive) await this.#checkHoldings(groups, isJoining ? "gain" : "loss");

    // Either way, a forbid on the groups or a condition on them may turn for the member.
    const adopted = await finder.adopted();
    const conditional = [...finder.index.conditional, ...adopted.rules.map(({ rule }) => rule)];
    const rules = [
      ...[...groups].flatMap((group) => finder.policy.forbids.get(group)?.rules ?? []),
      ...conditional.filter((rule) => readsGroups(rule, groups)),
    ];
    await this.#checkRules(rules, "either");
    await this.#checkRules(finder.findStoredReading(groups), "either");

    // Where trust turns on the groups, an issuer's claims about the member start or stop counting, with any effect at all.
    const trusted = [
      ...(finder.policy.outline.trust ?? []).flatMap((claim) => claim.principals),
      ...adopted.principals,
    ];
    if (adopted.opaque || trusted.some((selector) => groups.has(selector as string))) this.#checkEveryRight();
  }
}
