// An entry of a policy's `issuers`: its type, its piece of the JSON Schema, and its checks.
import type { PolicyProblem } from "../errors.ts";
import type { Policy } from "./types.ts";

/** A JWKS document. */
export interface KeySet {
  keys: readonly object[];
}

export interface IssuerPolicy {
  /** The `iss` of its tokens. */
  issuer: string;
  /** The default is the issuer's name in the policy. */
  namespace?: string;
  keys?: KeySet;
  jwksUri?: string;
  /** Where an attribute sits in its tokens, as a list of keys. */
  claims?: Readonly<Record<string, readonly string[]>>;
  /** Claims that its tokens must have, each with the values allowed. */
  require?: Readonly<Record<string, readonly (string | number | boolean)[]>>;
  /** `ignore`: `act` in its tokens restricts nothing. */
  actor?: "ignore";
  /** Its `sub` is the value of this trusted attribute of the identity token. */
  about?: string;
}

/** The JSON Schema of one issuer. */
export const issuerSchema: object = { type: "object" };

/** Every `iss` that the issuer's tokens may have. */
export const issValuesOf = (issuer: IssuerPolicy): readonly string[] => [issuer.issuer];

/** The mistakes in `policy.issuers[name]` that the schema cannot see. Paths start at the policy's root. */
export function checkIssuer(_name: string, _policy: Policy): PolicyProblem[] {
  return [];
}
