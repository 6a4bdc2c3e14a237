// Random rules often hide what the engine believes about a caller. So every policy also has the type `probe`, whose
// permissions each turn on one fact: that an attribute has a value, that it is settled without one, and so on.
import type { Expr, Rule, Type } from "../world.ts";
import { apply, has, literal, read } from "./conditions.ts";
import { TYPES } from "./vocabulary.ts";

const lacks = (attribute: string): Expr => apply("!", has(`principal.${attribute}`));
const lists = (attribute: string, element: string): Expr =>
  apply("in", literal(element), read(`principal.${attribute}`));

const PROBES: Record<string, Expr> = {
  hasLimit: has("principal.limit"),
  lacksLimit: lacks("limit"),
  highLimit: apply(">=", read("principal.limit"), literal(500)),
  hasSuspended: has("principal.suspended"),
  lacksSuspended: lacks("suspended"),
  hasDept: has("principal.dept"),
  lacksDept: lacks("dept"),
  inEu: lists("regions", "eu"),
  inUs: lists("regions", "us"),
  regionsSettled: apply("!", lists("regions", "nowhere")),
  groupsSettled: apply("!", lists("groups", "group:corp/nobody")),
};

export const PROBE_TYPE: Type = { ...TYPES.doc, permissions: Object.keys(PROBES), operations: {}, roles: {} };

export const PROBE_GRANTS: Rule[] = Object.entries(PROBES).map(([permission, when]) => ({
  to: ["anyone"],
  permissions: [permission],
  type: "probe",
  when,
}));
