// Well-typed conditions, as trees.
import type { Expr } from "../world.ts";
import type { Random } from "./random.ts";
import { AMOUNTS, ATTRIBUTES, GROUPS, OBJECT_IDS, WORDS } from "./vocabulary.ts";

export const literal = (value: unknown): Expr => ({ op: "literal", value });
export const read = (path: string): Expr => ({ op: "read", path });
export const has = (path: string): Expr => ({ op: "has", path });
export const apply = (op: string, ...args: Expr[]): Expr => ({ op, args });

const ORDER = ["<", "<=", "<=", ">", ">=", "==", "!="];
const EQUALITY = ["==", "==", "!="];

function aboutPrincipal(random: Random): Expr {
  const word = literal(random.pick(WORDS));
  const limit = read("principal.limit");
  const regions = read("principal.regions");
  return random.oneOf(
    () => apply(random.pick(ORDER), read("object.amount"), limit),
    () => apply(random.pick(ORDER), apply(random.pick(["+", "*"]), limit, literal(2)), literal(500.5)),
    () => read("principal.suspended"),
    () => apply("&&", has("principal.suspended"), read("principal.suspended")),
    () => has(`principal.${random.pick(Object.keys(ATTRIBUTES))}`),
    () => has(`principal.${random.pick(Object.keys(ATTRIBUTES))}`),
    () => apply(random.pick(EQUALITY), read("principal.dept"), random.pick([word, read("object.dept")])),
    () => apply("in", random.pick([word, word, read("object.dept")]), regions),
    () => apply("in", literal(random.pick(GROUPS)), read("principal.groups")),
    () => apply("in", literal("docs"), read("principal.oauthScopes")),
    () => apply(random.pick(["exists", "all"]), regions, apply("startsWith", read("x"), literal("e"))),
    () => apply(random.pick(["exists", "all"]), regions, apply("==", read("x"), read("object.dept"))),
    () => apply(random.pick(["exists", "all"]), read("object.tags"), apply("in", read("x"), regions)),
    () => apply(">", apply("size", random.pick([regions, read("principal.groups")])), literal(random.between(0, 2))),
    () => apply(random.pick(EQUALITY), read(random.pick(["object.owner", "object.author"])), read("principal.id")),
    () => apply("==", read("principal.subject"), literal("ann")),
    () => apply("==", read("principal.namespace"), literal("corp")),
  );
}

function aboutTheRest(random: Random): Expr {
  return random.oneOf(
    () => read("object.locked"),
    () => apply(random.pick(ORDER), read("object.amount"), literal(random.pick(AMOUNTS))),
    () => has(random.pick(["object.locked", "object.owner", "object.tags", "request.network"])),
    () => apply("in", literal(random.pick(WORDS)), read("object.tags")),
    () => apply("in", read("request.network"), literal(random.some(WORDS, 2))),
    () => apply("<", read("request.risk"), literal(500)),
    () => apply("==", read("object.id"), literal(random.pick(OBJECT_IDS))),
    () => apply("<", read("now"), read("object.due")),
  );
}

export function condition(random: Random, depth = 2): Expr {
  if (depth === 0 || random.chance(0.55)) return random.chance(0.75) ? aboutPrincipal(random) : aboutTheRest(random);
  const part = () => condition(random, depth - 1);
  if (random.chance(0.08)) return apply("?:", part(), part(), part());
  return random.chance(0.35) ? apply("!", part()) : apply(random.pick(["&&", "||"]), part(), part());
}

/** For a trust claim's `values`. */
export function bound(random: Random, attribute: string): Expr {
  const value = read("value");
  if (attribute === "limit") return apply(random.pick(["<=", ">="]), value, literal(500));
  if (attribute === "suspended") return random.pick([value, apply("!", value)]);
  const choices = attribute === "groups" ? GROUPS : WORDS;
  return random.oneOf(
    () => apply("!=", value, literal(random.pick(choices))),
    () => apply("in", value, literal(random.some(choices, 3))),
  );
}
