// The two policies, and what every part of the encoding shares.
import { type CompiledPolicy, compilePolicy, type Policy } from "@speaksfor/core";
import { compareIssuers, type IssuerChange } from "../issuers.ts";
import { Terms } from "../smt/terms.ts";
import { Names } from "./names.ts";

export type Side = "old" | "new";
export const SIDES: readonly Side[] = ["old", "new"];
export const opposite = (side: Side): Side => (side === "old" ? "new" : "old");

export interface Pair {
  readonly policies: Record<Side, Policy>;
  readonly compiled: Record<Side, CompiledPolicy>;
  readonly withDirectory: boolean;
  readonly issuers: readonly IssuerChange[];
  readonly terms: Terms;
  readonly names: Names;
}

const compiledPolicies = new WeakMap<Policy, CompiledPolicy>();

function compile(policy: Policy): CompiledPolicy {
  const compiled = compiledPolicies.get(policy) ?? compilePolicy(policy, "");
  compiledPolicies.set(policy, compiled);
  return compiled;
}

export function createPair(policies: Record<Side, Policy>, withDirectory: boolean, deadline: number): Pair {
  const compiled = { old: compile(policies.old), new: compile(policies.new) };
  const terms = new Terms(deadline);
  const namespaces = [...new Set([...compiled.new.namespaces, ...compiled.old.namespaces])];
  const issuers = compareIssuers(policies.old, policies.new);
  return { policies, compiled, withDirectory, issuers, terms, names: new Names(terms, namespaces) };
}
