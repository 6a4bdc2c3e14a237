// Changes that are judged without the solver: which tokens are accepted, and who may change a relation's key (R9).
import { clockTolerance, listInherited, type Policy, pathText, type RelationPolicy } from "@speaksfor/core";
import { SIDES, type Side } from "./encode/pair.ts";
import type { IssuerChange } from "./issuers.ts";
import { listUnknownKeys, type Path } from "./keys.ts";
import { isSame } from "./same.ts";
import type { Change } from "./types.ts";
import { code, plain } from "./words.ts";

type Policies = Record<Side, Policy>;

/** The path in the new policy if it has that much, and otherwise in the old. */
function citePath(policies: Policies, ...paths: Path[]): Change["rules"] {
  const has = (policy: Policy, path: Path): boolean =>
    path.reduce<unknown>((held, key) => (held as Record<string, unknown> | undefined)?.[key], policy) !== undefined;
  const found = paths.flatMap((path) =>
    (["new", "old"] as const).flatMap((policy) => (has(policies[policy], path) ? { policy, path } : [])),
  );
  return found.slice(0, 1);
}

function describeIssuer({ name, setting, accepts }: IssuerChange, policies: Policies): Change {
  const effect = accepts.new ? "wider" : "narrower";
  const issuer = `issuer ${plain(name)}`;
  const at = ["issuers", name];
  if (setting === undefined) {
    const message = `Tokens of the ${issuer} are ${accepts.new ? "now" : "no longer"} accepted`;
    return { effect, message, rules: [{ policy: accepts.new ? "new" : "old", path: at }] };
  }
  if (setting === "clockTolerance") {
    const [before, after] = SIDES.map((side) => clockTolerance(policies[side]));
    return {
      effect,
      message: `Tokens now count for ${after} seconds past their time, not ${before}`,
      rules: citePath(policies, [setting]),
    };
  }
  const result = !accepts.new
    ? "fewer of its tokens count"
    : accepts.old
      ? "other tokens or claims count than before"
      : "more of its tokens count";
  const rules = citePath(policies, [...at, setting], ...(setting === "audience" ? [[setting]] : []), at);
  return { effect, message: `The setting ${code(setting)} of the ${issuer} has changed, so ${result}`, rules };
}

function compareRelation(policies: Policies, type: string, name: string): Change[] {
  const [old, next] = SIDES.map((side) => policies[side].types[type]?.relations?.[name]) as (
    | RelationPolicy
    | undefined
  )[];
  const path = ["types", type, "relations", name];
  const report = (effect: Change["effect"], message: string): Change[] => [
    { effect, message, rules: citePath(policies, path) },
  ];
  const relation = `the relation ${plain(`${type}.${name}`)}`;
  const open = report("undecided", `Who may change the key of ${relation} is not compared`);
  if (old?.key === undefined && next?.key === undefined) return [];
  if (next?.key === undefined) return report("wider", `A change to the key of ${relation} is no longer checked`);
  if (old?.key === undefined) {
    const isKnownKey = Object.values(policies.old.types).some(({ relations = {} }) =>
      Object.values(relations).some(({ key }) => key === next.key),
    );
    return isKnownKey ? open : report("narrower", `A change to the key of ${relation} is now checked`);
  }
  if (!isSame({ ...old, inherit: 0 }, { ...next, inherit: 0 })) return open;
  // Without `attach`, a key may be pointed at a row that gives what the operation inherits.
  if (next.attach !== undefined || next.one === undefined) return [];
  const [before, after] = [old, next].map((each) => listInherited(each).map(String)) as [string[], string[]];
  const hasCompound = Object.values(policies.new.types[type]?.operations ?? {}).some(
    (requires) => [requires].flat().length > 1,
  );
  return after.some((each) => !before.includes(each)) || (hasCompound && after.length < before.length) ? open : [];
}

function compareType(policies: Policies, type: string): Change[] {
  const [old, next] = SIDES.map((side) => policies[side].types[type]);
  const relations = Object.keys({ ...old?.relations, ...next?.relations }).flatMap((name) =>
    compareRelation(policies, type, name),
  );
  if (!old || !next) return [];
  const hasInnerStar = Object.keys({ ...old.fields, ...next.fields }).some((name) => /\*./.test(name));
  if (!hasInnerStar || isSame(old.fields, next.fields)) return relations;
  const message = `The fields of ${plain(type)} are not compared in full, since a name has a ${code("*")} before its end`;
  return [...relations, { effect: "undecided", message, rules: citePath(policies, ["types", type, "fields"]) }];
}

export function compareSettings(policies: Policies, issuers: readonly IssuerChange[]): Change[] {
  const unknown = SIDES.flatMap((policy) =>
    listUnknownKeys(policies[policy]).map(
      (path): Change => ({
        effect: "undecided",
        message: `The comparison does not know ${code(pathText(path))}`,
        rules: [{ policy, path }],
      }),
    ),
  );
  const ofIssuers = new Map(
    issuers.map((each) => describeIssuer(each, policies)).map((change) => [change.message, change]),
  );
  return [
    ...ofIssuers.values(),
    ...Object.keys(policies.new.types).flatMap((type) => compareType(policies, type)),
    ...unknown,
  ];
}
