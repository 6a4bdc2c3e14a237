// Nobody hands out more than they hold: what each change would give, and whether the caller holds all of it.
import { type CompiledPolicy, type Right, type Rule, SpeaksforError, type Subject } from "@speaksfor/core";
import type { TenantRole } from "../types.ts";
import type { Step } from "../write/batch.ts";
import { namesIn } from "../write/issuers.ts";
import { findRole } from "../write/roles.ts";
import { checkedRows } from "../write/rules.ts";
import type { Writing } from "../write/writing.ts";
import { type Demand, holds, overlap, type Region } from "./proof.ts";
import { readsGroups, Survey } from "./survey.ts";

const FOREVER = Number.POSITIVE_INFINITY;
const EVERYWHERE: Region = { scope: [] };

/** It does not say where: that could be another tenant's business. */
function deny({ type, name }: Right): never {
  throw new SpeaksforError(
    "forbidden",
    `it takes ${type.name}.${name}, which the caller does not hold everywhere, and for as long, as this change has effect`,
  );
}

export class Permit {
  readonly #subject: Subject;
  readonly #writing: Writing;
  readonly #survey: Survey;
  readonly #now: number;

  constructor(subject: Subject, policy: CompiledPolicy, writing: Writing) {
    this.#subject = subject;
    this.#writing = writing;
    this.#survey = new Survey(policy, writing.db);
    this.#now = writing.parts.clock();
  }

  /** Removing an assignment, a grant, a role or an issuer gives nobody anything. */
  async check({ action, data }: Step): Promise<void> {
    if (action === "assign" || action === "grant") {
      const rows = await checkedRows({ ...data, to: data.to.slice(0, 1) }, this.#writing);
      for (const rule of await this.#survey.compileRows(rows)) await this.#rule(rule);
    } else if (action === "defineRole") await this.#definition(data);
    else if (action === "addMember" || action === "removeMember") {
      await this.#membership([data.group], action === "addMember");
    } else if (action === "registerIssuer") {
      // Whoever holds an issuer's keys can be anyone in its namespace.
      const names = await namesIn(data.namespace, this.#writing, Number.MAX_SAFE_INTEGER);
      if (names.length > 0) await this.#holdings(await this.#survey.surround(names));
    }
  }

  #demand(demand: Demand): void {
    if (!holds(this.#subject, demand)) deny(demand.right);
  }

  /** Each permission that the rule gives or forbids, where its place meets `within`. Its condition is taken as met. */
  #permissions(rule: Rule, within: Region, until: number, isWanted = (_right: Right) => true): void {
    const region = overlap(rule, within);
    for (const right of rule.effect.rights.keys()) {
      if (region && right.kind === "permission" && isWanted(right)) this.#demand({ ...region, right, until });
    }
  }

  #everything(within: Region, until: number, permissions = this.#survey.index.permissions): void {
    for (const right of permissions) this.#demand({ scope: within.scope, object: within.object, right, until });
  }

  async #rule(rule: Rule): Promise<void> {
    const until = rule.expiresAt ?? FOREVER;
    if (until <= this.#now) return;
    if (rule.effect.kind !== "assignment") return this.#permissions(rule, EVERYWHERE, until);
    for (const right of rule.effect.rights.keys()) {
      const isNamed = right.kind === "role" && right.name === rule.effect.role;
      if (isNamed) await this.#role({ scope: rule.scope, object: rule.object, right, until });
    }
  }

  /** The role itself, or else all that comes with it. */
  async #role(demand: Demand): Promise<void> {
    if (holds(this.#subject, demand)) return;
    const { right: role, until } = demand;
    const permissions = [...role.type.permissions.values()];
    const isOfType = (right: Right): boolean => right.type === role.type;
    const adopted = await this.#survey.adopted();
    if (adopted.opaque) this.#everything(demand, until, permissions);

    for (const right of role.brings) {
      if (right.kind === "permission") this.#demand({ ...demand, right });
      if (right.kind === "permission" || holds(this.#subject, { ...demand, right })) continue;
      const granted = permissions.flatMap(({ roleGrants }) => roleGrants.filter((each) => each.role === right));
      // A role that brings no permission can only be meant for a role's guard, so nothing stands in for it.
      if (granted.length === 0 && !permissions.some((each) => right.brings.has(each))) deny(right);
      const rules = [
        ...granted.flatMap((each) => each.rules.rules),
        ...adopted.rules.filter(({ to }) => to.includes(`role:${right.name}`)).map(({ rule }) => rule),
        ...this.#survey.index.forbids.filter(({ effect }) => effect.except?.roles.includes(right.name)),
      ];
      for (const rule of rules) this.#permissions(rule, demand, until, isOfType);
    }
  }

  /** A new role gives nothing until it is assigned. Permissions added to an old one reach its holders for good. */
  async #definition(role: TenantRole): Promise<void> {
    const old = await findRole(role, this.#writing);
    const had: string[] = old ? JSON.parse(old.permissions) : [];
    const { type, scope } = role;
    for (const permission of role.permissions.filter((each) => !had.includes(each))) {
      const [rule] = this.#survey.compile({ type, scope, permissions: [permission] });
      if (rule) this.#permissions(rule, EVERYWHERE, old ? FOREVER : this.#now);
    }
  }

  /** All that is given to these selectors, anywhere. */
  async #holdings(selectors: ReadonlySet<string>): Promise<void> {
    const survey = this.#survey;
    const adopted = await survey.adopted();
    const rules = [
      ...[...selectors].flatMap((selector) => survey.policy.holdings.get(selector)?.rules ?? []),
      ...(await survey.storedFor(selectors)),
      ...adopted.rules.filter(({ to }) => to.some((each) => selectors.has(each))).map(({ rule }) => rule),
      ...survey.index.forbids.filter(({ effect }) =>
        [...(effect.except?.selectors ?? [])].some((each) => selectors.has(each)),
      ),
    ];
    for (const rule of rules) await this.#rule(rule);
  }

  async #membership(names: readonly string[], isJoining: boolean): Promise<void> {
    const survey = this.#survey;
    const groups = await survey.surround(names);
    if (isJoining) await this.#holdings(groups);

    // Either way, a forbid on the groups or a condition on them may turn for the member.
    const adopted = await survey.adopted();
    const conditional = [
      ...survey.index.conditional,
      ...(await survey.storedOnGroups()),
      ...adopted.rules.map(({ rule }) => rule),
    ];
    const rules = [
      ...[...groups].flatMap((group) => survey.policy.forbids.get(group)?.rules ?? []),
      ...conditional.filter((rule) => readsGroups(rule, groups)),
    ];
    for (const rule of rules) await this.#rule(rule);

    // Where trust turns on the groups, an issuer's word on the member starts or stops counting, with any effect at all.
    const trusted = [
      ...(survey.policy.outline.trust ?? []).flatMap((claim) => claim.principals),
      ...adopted.principals,
    ];
    if (adopted.opaque || trusted.some((selector) => groups.has(selector as string)))
      this.#everything(EVERYWHERE, FOREVER);
  }
}
