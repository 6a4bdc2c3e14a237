// The parts of a compiled policy: types, rights, operations and rules.
import type { Signed } from "../condition/askings.ts";
import type { Condition } from "../condition/compile.ts";
import type { RelatedComprehension } from "../condition/tree.ts";
import type { UnreadableValue } from "../condition/types.ts";
import type { Policy, TypePolicy } from "../policy/types.ts";

/** The policy without its groups, assignments, grants and forbids. */
export type PolicyOutline = Omit<Policy, "groups" | "assignments" | "grants" | "forbids">;

/** A permission or a role of one type. Holding a role and being granted a permission are found the same way. */
export interface Right {
  readonly kind: "permission" | "role";
  readonly name: string;
  readonly type: ObjectType;
  /** Itself and, for a role, the roles that it includes and the permissions of them all. */
  readonly brings: Set<Right>;
  /** For a permission: the service's grants of it to `role:<name>`, by role. */
  readonly roleGrants: RoleGrants[];
  /** The ids of the objects that a forbid of it names. */
  readonly forbiddenIds: Set<string>;
  /** What `can` or `holds` of it turns on, by the policy's own rules. Complete only where some type is relational. */
  readonly dependencies: Dependency[];
  /** For a role: what the forbids that stop its guard turn on. */
  readonly guardDependencies: Dependency[];
  /** For a recursive right: all those that it leads to and that lead back to it. They share this one array. */
  cycle: readonly Right[] | undefined;
  /**
   * No lower than that of any right that it turns on, and higher if it does so negatively. A carried grant of a
   * permission to a role of a higher stratum could close a cycle through a negation, so there the role is unknown.
   */
  stratum: number;
  /** Whether a negative asking leads to it. If none does, it makes no difference whether it is false or unknown. */
  isUnderNegation: boolean;
}

/** A right that another turns on: by `can` or `holds`, by a grant to a role, or by a role in an `except` (R6). */
export interface Dependency {
  readonly on: Right;
  readonly isNegative: boolean;
  readonly rule: Rule;
}

/** One entry of a type's `relations` (R1). */
export interface Relation {
  readonly name: string;
  /** As in `org.memberships`. */
  readonly fullName: string;
  readonly from: ObjectType;
  readonly to: ObjectType;
  readonly isMany: boolean;
  /** A property of `from` for `one`, and of `to` for `many`. Without it, related rows are only ever nested. */
  readonly key: string | undefined;
  /** A permission on the row that the key names. */
  readonly attach: Right | undefined;
  /** From a right of `from` to the right of `to` that gives it. The rules for these are among the holdings of `anyone`. */
  readonly inherits: ReadonlyMap<Right, Right>;
  /** For `many`: each `exists` and `all` over it, with the right whose rule it is in. */
  readonly uses: (Signed<RelatedComprehension> & { readonly right: Right; readonly isInForbid: boolean })[];
}

/** A property that holds the id of a `target`, with the relations, of either type, that it is the key of. */
export interface ForeignKey {
  readonly property: string;
  readonly target: ObjectType;
  readonly relations: Relation[];
}

/** An entry of `scope` such as `folder.orgId`. `attribute` is one of the last relation's type, or `id`. */
export interface ScopePath {
  readonly relations: readonly Relation[];
  readonly attribute: string;
}

interface RoleGrants {
  readonly role: Right;
  readonly rules: RuleSet;
}

/** An operation; or, for a role's guard, the question whether that role is held. */
export interface Operation {
  /** As in `expense.read`. */
  readonly name: string;
  readonly type: ObjectType;
  readonly requires: readonly Right[];
}

/** One entry of a type's `fields`. */
export interface Field {
  readonly name: string;
  readonly path: readonly string[];
  readonly read: Right | undefined;
  readonly write: Right | undefined;
}

/** Hears of a value that a condition could not read. `type` is that of the object being judged. */
export type UnreadableListener = (value: UnreadableValue, type: string) => void;

export interface ObjectType {
  readonly name: string;
  readonly policy: TypePolicy;
  /** The property that holds an object's id. */
  readonly idProperty: string;
  readonly strict: boolean;
  readonly fields: Field[];
  readonly unreadable: (value: UnreadableValue) => void;
  readonly permissions: Map<string, Right>;
  readonly roles: Map<string, Right>;
  /** By their names within the type. */
  readonly operations: Map<string, Operation>;
  /** Reads the scope that an object is in (D1). Throws `invalid_object`. */
  readonly readScope: (object: object) => readonly string[];
  /** Whether a forbid names one of its objects, so that an object without its id could slip past it. */
  forbidsById: boolean;
  readonly relations: Map<string, Relation>;
  readonly foreignKeys: ForeignKey[];
  /** By the entry's text. */
  readonly scopePaths: Map<string, ScopePath>;
  /** Whether its scope or one of its rules uses a relation, `can` or `holds`. If not, decide.ts alone judges it. */
  isRelational: boolean;
}

/** The part of a rule that says what it gives or forbids. Rules that agree in it share one. */
export interface Effect {
  readonly kind: "assignment" | "grant" | "forbid";
  readonly type: string | undefined;
  readonly role: string | undefined;
  readonly permissions: readonly string[] | undefined;
  /** Each right that it reaches, with its `when` as compiled for that right's type, or `true` without one. */
  readonly rights: Map<Right, Condition | true>;
  readonly except: Exceptions | undefined;
  /** Only a rule of the policy has these two. */
  readonly name?: string | undefined;
  readonly refusal?: Readonly<{ code: string; status: number }> | undefined;
}

export interface Exceptions {
  readonly selectors: ReadonlySet<string>;
  /** The names after `role:`. */
  readonly roles: readonly string[];
}

export interface Rule {
  readonly effect: Effect;
  /** Empty where the rule has none. */
  readonly scope: readonly string[];
  readonly object: string | undefined;
  /** Its index in the policy's list of its kind; else `directory`, `token <id>` or `types.doc.relations.folder.inherit`. */
  readonly source: number | string;
  /** For a rule of the directory: when it stops counting. */
  readonly expiresAt: number | undefined;
}

/** Where an object is (D2). `id` is a function because most decisions never need it. */
export interface Located {
  readonly scope: readonly string[];
  id(): string | undefined;
}

export type RuleTest<At> = (rule: Rule, right: Right, at: At, selector: string) => boolean;

/** The rules of one selector. An interface, so that this file need not import rule-set.ts, which imports it. */
export interface RuleSet {
  readonly selector: string;
  readonly rules: readonly Rule[];
  some<At extends Located>(right: Right, at: At, test: RuleTest<At>): boolean;
  matching(right: Right, at: Located): Rule[];
}
