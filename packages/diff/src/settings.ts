// Changes that are judged without the solver: which tokens are accepted, and what the solver's model leaves out.
import { clockTolerance, type Policy, parsePath, pathText } from "@speaksfor/core";
import { citePath } from "./cite.ts";
import { type Pair, SIDES, type Side } from "./encode/pair.ts";
import type { IssuerChange } from "./issuers.ts";
import { listUnknownKeys, type Path } from "./keys.ts";
import { compareObjectChecks } from "./object-checks.ts";
import { isSame } from "./same.ts";
import type { Change } from "./types.ts";
import { code, listWords, plain } from "./words.ts";

type Policies = Record<Side, Policy>;

function compareTolerance(policies: Policies): Change[] {
  const [before, after] = SIDES.map((side) => clockTolerance(policies[side])) as [number, number];
  if (before === after) return [];
  const message = `Tokens now count for ${after} seconds past their time, not ${before}`;
  return [{ effect: after > before ? "wider" : "narrower", message, rules: citePath(policies, ["clockTolerance"]) }];
}

/** Even where each issuer has its own, it is that of delegates and registered issuers, and may stand in any `aud`. */
function compareAudience({ policies, issuers }: Pair): Change[] {
  const { audience } = policies.new;
  const isTold = issuers.some(({ setting, accepts }) => setting === "audience" && accepts.new);
  if (audience === policies.old.audience || isTold) return [];
  const rules = citePath(policies, ["audience"]);
  if (audience === undefined) return [{ effect: "narrower", message: "The service has no audience any more", rules }];
  return [{ effect: "wider", message: `Tokens for the audience ${code(audience)} may now count`, rules }];
}

function describeIssuer({ name, setting, accepts }: IssuerChange, policies: Policies): Change {
  const effect = accepts.new ? "wider" : "narrower";
  const issuer = `issuer ${plain(name)}`;
  const at = ["issuers", name];
  if (setting === undefined) {
    const message = `Tokens of the ${issuer} are ${accepts.new ? "now" : "no longer"} accepted`;
    return { effect, message, rules: [{ policy: accepts.new ? "new" : "old", path: at }] };
  }
  const result = !accepts.new
    ? "fewer of its tokens count"
    : accepts.old
      ? "other tokens or claims count than before"
      : "more of its tokens count";
  const rules = citePath(policies, [...at, setting], ...(setting === "audience" ? [[setting]] : []), at);
  return { effect, message: `The setting ${code(setting)} of the ${issuer} has changed, so ${result}`, rules };
}

/** With a `*` before its end or a position in a list, a name can meet another at a place that neither spells. */
function compareFields(policies: Policies, type: string): Change[] {
  const [old, next] = SIDES.map((side) => policies[side].types[type]?.fields);
  const isIntricate = (name: string): boolean =>
    parsePath(name).some((part, at, path) => (part === "*" ? at < path.length - 1 : at > 0 && /^(\d+$|\$)/.test(part)));
  if (isSame(old, next) || !Object.keys({ ...old, ...next }).some(isIntricate)) return [];
  const message = `The fields of ${plain(type)} are not compared in full, since a name has a position or an inner ${code("*")}`;
  return [{ effect: "undecided", message, rules: citePath(policies, ["types", type, "fields"]) }];
}

/** A stored rule gives nothing while its condition reads a name that the policy lacks, and may have outlived one. */
function findWakened(policies: Policies, types: readonly string[]): Change[] {
  const listAdded = (path: Path, find: (policy: Policy) => object | undefined): Path[] =>
    Object.keys(find(policies.new) ?? {})
      .filter((name) => !Object.hasOwn(find(policies.old) ?? {}, name))
      .map((name) => [...path, name]);
  const added = [
    ...listAdded(["attributes"], ({ attributes }) => attributes),
    ...listAdded(["request"], ({ request }) => request),
    ...types.flatMap((type) => listAdded(["types", type, "attributes"], (policy) => policy.types[type]?.attributes)),
  ];
  if (added.length === 0) return [];
  const names = [...new Set(added.map((path) => code(`${path.at(-1)}`)))];
  const message = `A stored rule that reads ${listWords(names, "or")} gave nothing, and would now count`;
  return [{ effect: "undecided", message, rules: citePath(policies, ...added) }];
}

export function compareSettings(pair: Pair): Change[] {
  const { policies, issuers, withDirectory } = pair;
  const unknown = SIDES.flatMap((policy) =>
    listUnknownKeys(policies[policy]).map(
      (path): Change => ({
        effect: "undecided",
        message: `The comparison does not know ${code(pathText(path))}`,
        rules: [{ policy, path }],
      }),
    ),
  );
  const types = Object.keys(policies.new.types).filter((type) => Object.hasOwn(policies.old.types, type));
  return [
    ...issuers.filter(({ setting }) => setting !== "clockTolerance").map((each) => describeIssuer(each, policies)),
    ...compareTolerance(policies),
    ...compareAudience(pair),
    ...compareObjectChecks(pair),
    ...types.flatMap((type) => compareFields(policies, type)),
    ...(withDirectory ? findWakened(policies, types) : []),
    ...unknown,
  ];
}
