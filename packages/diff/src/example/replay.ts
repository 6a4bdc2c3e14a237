// Puts an example to the real monitor. Only the issuers' keys are swapped, as they are for a policy test.
import {
  type Explanation,
  listNamespaces,
  namespacePart,
  type Policy,
  SpeaksforError,
  subjectPart,
} from "@speaksfor/core";
import { createMonitor } from "@speaksfor/guard";
import type { Caller } from "@speaksfor/monitor";
import { type TestIssuer, withTestIssuers } from "@speaksfor/testing";
import type { Side } from "../encode/pair.ts";
import type { Question } from "../questions.ts";
import type { ExampleCaller, ExampleRequest, ExampleToken } from "./types.ts";

/** `error`: the monitor could not judge the request, which shows nothing. */
export type Outcome = "allow" | "deny" | "error";

export interface Replayed {
  judge(question: Question, side: Side): Outcome;
  explain(question: Question): Explanation | undefined;
}

type Stage = (example: ExampleRequest) => Promise<Caller | Outcome>;

const toOutcome = (error: unknown): Outcome => {
  if (!(error instanceof SpeaksforError)) throw error;
  return error.code === "invalid_token" ? "deny" : "error";
};

async function createStage(real: Policy): Promise<Stage> {
  const { policy, issuers, clock } = await withTestIssuers(real);
  let stored: ExampleCaller["directory"];
  // The members of a restriction are asked about too, after the caller, and the answer is not theirs.
  let first: { id: string | undefined } | undefined;
  const directory = ({ id }: { id: string | undefined }) => {
    first ??= { id };
    return id === first.id ? stored : undefined;
  };
  const monitor = createMonitor({ policy, clock, cacheSize: 0, directory, onEvent() {} });
  const isKnown = ({ issuer }: ExampleToken): boolean => Object.hasOwn(issuers, issuer);
  const sign = ({ issuer, sub, claims }: ExampleToken, header?: { typ: string }): Promise<string> =>
    (issuers[issuer] as TestIssuer).sign({ sub, ...claims }, { header });

  return async ({ caller: { identity, delegatedIdentity, tokens = [], principal, directory: answer }, now }) => {
    if (identity && !isKnown(identity)) return "deny";
    if (principal && !listNamespaces(real).has(namespacePart(principal.id))) return "deny";
    clock.set(now === undefined ? Date.now() : Date.parse(now));
    const sub = identity?.sub ?? (principal && subjectPart(principal.id));
    const credentials = {
      identity: identity ? await sign(identity) : delegatedIdentity,
      tokens: await Promise.all(
        tokens.filter(isKnown).map((token) => sign({ sub, ...token }, { typ: "speaksfor+jwt" })),
      ),
      principal,
    };
    // A stored rule for a role or a permission that this policy lacks can give nothing, and would be an error.
    const isDeclared = ({
      type,
      role,
      permissions,
    }: {
      type?: string;
      role?: string;
      permissions?: readonly string[];
    }) =>
      role === undefined
        ? permissions?.every((name) => real.types[type as string]?.permissions?.includes(name))
        : Object.hasOwn(real.types[type as string]?.roles ?? {}, role);
    stored = answer && {
      ...answer,
      assignments: answer.assignments?.filter(isDeclared),
      grants: answer.grants?.filter(isDeclared),
    };
    first = undefined;
    return monitor.caller(credentials).catch(toOutcome);
  };
}

const stages = new WeakMap<Policy, Promise<Stage>>();

export async function replay(policy: Policy, example: ExampleRequest): Promise<Replayed> {
  const stage = stages.get(policy) ?? createStage(policy);
  stages.set(policy, stage);
  const caller = await (await stage)(example);
  const { object, request } = example;
  return {
    judge({ type, kind, name, requires }, side) {
      if (requires[side] === undefined) return "deny";
      if (typeof caller === "string") return caller;
      try {
        const names = kind === "operation" || kind === "role" ? [name] : requires[side].map((right) => right.name);
        const isAllowed = (each: string): boolean =>
          caller[kind === "role" ? "hasRole" : "can"](`${type}.${each}`, object, request);
        return names.every(isAllowed) ? "allow" : "deny";
      } catch (error) {
        return toOutcome(error);
      }
    },
    explain: ({ type, kind, name }) =>
      typeof caller === "string" || kind !== "operation"
        ? undefined
        : caller.explain(`${type}.${name}`, object, request),
  };
}
