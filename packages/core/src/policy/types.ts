// The policy as users write it. The JSON Schema in schema.ts describes the same shape.
import type { IssuerPolicy, KeySet } from "./issuers/types.ts";

export type AttributeType = "string" | "number" | "boolean" | "timestamp" | "string[]";

/** `principal` holds a full name; `principal:<namespace>` holds the bare subject. */
export type ObjectAttributeType = AttributeType | "principal" | `principal:${string}`;

export interface Policy {
  $schema?: string;
  version: 1;
  /** An object's declared attribute that is `undefined` is unknown, even to `has()`. Only `null` is absent. */
  strict?: boolean;
  /** This service's `aud`. Required with issuers. */
  audience?: string;
  /** Seconds. The default is 5. */
  clockTolerance?: number;
  issuers?: Readonly<Record<string, IssuerPolicy>>;
  /** The namespaces that no issuer has. */
  namespaces?: readonly string[];
  attributes?: Readonly<Record<string, AttributeType>>;
  request?: Readonly<Record<string, AttributeType>>;
  trust?: readonly TrustClaim[];
  types: Readonly<Record<string, TypePolicy>>;
  groups?: Readonly<Record<string, readonly string[]>>;
  assignments?: readonly Assignment[];
  grants?: readonly Grant[];
  forbids?: readonly Forbid[];
}

/** What an issuer is trusted to say. */
export interface Authority {
  /** About whom. In the service's policy, the default is the issuer's namespace. */
  principals?: readonly string[];
  /** Which attributes, `identity` and `groups` among them. */
  attributes?: readonly string[];
  /** For an attribute, a condition on `value`. */
  values?: Readonly<Record<string, string>>;
  /** Which assignments and grants its tokens may carry. */
  policy?: {
    types?: readonly string[];
    scope?: readonly string[];
    permissions?: readonly string[];
    roles?: readonly string[];
  };
  /** How many links may follow this one. The default is 0. */
  delegate?: number;
}

export interface TrustClaim extends Authority {
  /** A key of `issuers`. */
  issuer: string;
  /** The issuer is not awaited: attributes settle without a claim from it. */
  optional?: boolean;
}

/** A trust claim that travels in a token. */
export interface Link extends Authority {
  /** An `iss` value. */
  issuer: string;
  /** The public keys of an issuer that the service does not know. */
  keys?: KeySet;
}

export interface TypePolicy {
  /** The property that holds an object's id. The default is `id`. */
  id?: string;
  attributes?: Readonly<Record<string, ObjectAttributeType>>;
  /** Each entry is an attribute, `id`, a path such as `folder.orgId`, or a literal. Only the last may be a list. */
  scope?: readonly (string | { literal: string })[];
  permissions?: readonly string[];
  relations?: Readonly<Record<string, RelationPolicy>>;
  operations?: Readonly<Record<string, string | readonly string[]>>;
  roles?: Readonly<
    Record<string, readonly string[] | { includes?: readonly string[]; permissions?: readonly string[] }>
  >;
  /** The permission that it takes to read or write a field. A name may be a dotted path, or `*` for all not named. */
  fields?: Readonly<Record<string, { read?: string; write?: string }>>;
}

/** A link to the objects of another type, or of the same. It has either `one` or `many`. */
export interface RelationPolicy {
  /** The type of the object whose id is in this object's `key`. */
  one?: string;
  /** The type of the objects whose `key` holds this object's id. */
  many?: string;
  /** Left out: the related values are only ever found on the object itself. */
  key?: string;
  /** Permissions and roles of this type, each with the one of the related type that gives it. */
  inherit?: readonly string[] | Readonly<Record<string, string>>;
  /** The permission that it takes, on an object, to point the key at it. */
  attach?: string;
}

/** Where a rule holds. A part that is left out matches all. */
export interface Place {
  type?: string;
  /** An object's id. It needs `type`. */
  object?: string;
  scope?: readonly string[];
}

interface Named {
  /** What explanations, logs and tests call the rule. Only a rule of the policy itself may have one. */
  name?: string;
}

export interface Assignment extends Place, Named {
  to: readonly string[];
  role: string;
  when?: string;
}

export interface Grant extends Place, Named {
  to: readonly string[];
  permissions: readonly string[];
  when?: string;
}

/** What a caller is told who would be allowed but for forbids that have one. */
export interface ForbidRefusal {
  /** The app's own word, such as `upgrade_required`. */
  code: string;
  /** From 400 to 499. The default is 403. */
  status?: number;
}

export interface Forbid extends Place, Named {
  to?: readonly string[];
  permissions?: readonly string[];
  when?: string;
  except?: readonly string[];
  refusal?: ForbidRefusal;
}

/** One member of a restriction set: a principal, a group, or some permissions or a role in a place. */
export type RestrictionMember = string | (Place & { permissions: readonly string[] }) | (Place & { role: string });

/** The `speaksfor` claim of a token. */
export interface SpeaksforClaim {
  trust?: readonly Link[];
  assignments?: readonly Assignment[];
  grants?: readonly Grant[];
  restrict?: readonly (readonly RestrictionMember[])[];
  tokens?: readonly string[];
}

export type TypeName<P extends Policy> = keyof P["types"] & string;

type NamesUnder<T, Key extends string> = T extends { readonly [K in Key]: infer Named } ? keyof Named & string : never;

export type PermissionName<T> = T extends { readonly permissions?: readonly (infer Name extends string)[] }
  ? "permissions" extends keyof T
    ? Name
    : never
  : never;

/** `"expense.read"` and the like; any string when the policy's names are not known to the compiler. */
export type OperationName<P extends Policy> =
  string extends TypeName<P>
    ? string
    : {
        [T in TypeName<P>]: `${T}.${PermissionName<P["types"][T]> | NamesUnder<P["types"][T], "operations">}`;
      }[TypeName<P>];

/** `"expense.approver"` and the like. */
export type RoleName<P extends Policy> =
  string extends TypeName<P>
    ? string
    : { [T in TypeName<P>]: `${T}.${NamesUnder<P["types"][T], "roles">}` }[TypeName<P>];
