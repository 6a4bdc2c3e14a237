import type { Policy } from "@speaksfor/core";
import type { Side } from "./encode/pair.ts";
import type { Path } from "./keys.ts";
import type { Change } from "./types.ts";

const has = (policy: Policy, path: Path): boolean =>
  path.reduce<unknown>((held, key) => (held as Record<string, unknown> | undefined)?.[key], policy) !== undefined;

/** The first of the paths that either policy has, and in the new one if both do. */
export function citePath(policies: Record<Side, Policy>, ...paths: Path[]): Change["rules"] {
  const found = paths.flatMap((path) =>
    (["new", "old"] as const).flatMap((policy) => (has(policies[policy], path) ? { policy, path } : [])),
  );
  return found.slice(0, 1);
}
