// The tokens of an example: claims where each issuer puts them, and chains of links to issuers with fresh keys.
import {
  type ClaimMapping,
  type IssuerPolicy,
  isRecord,
  type Link,
  listTenants,
  type Policy,
  withPreset,
} from "@speaksfor/core";
import { createTestIssuer, type TestIssuer } from "@speaksfor/testing";
import type { Channel } from "../encode/channels.ts";
import type { ExampleToken } from "./types.ts";

export type Claims = Record<string, unknown>;
export type Authority = Omit<Link, "issuer" | "keys">;

const isMapping = (value: unknown): value is Claims => isRecord(value) && !Array.isArray(value);

export function merge(into: Claims, more: Claims): Claims {
  const entries = Object.entries(more).map(([key, value]) => {
    const known = Object.hasOwn(into, key) ? into[key] : undefined;
    if (Array.isArray(known) && Array.isArray(value)) return [key, [...new Set([...known, ...value])]];
    return [key, isMapping(known) && isMapping(value) ? merge(known, value) : value];
  });
  return { ...into, ...Object.fromEntries(entries) };
}

function place(mapping: ClaimMapping, value: unknown): Claims {
  const at = (path: readonly string[], inner: unknown) =>
    path.reduceRight((held, key) => ({ [key]: held }), inner) as Claims;
  if ("union" in mapping) return place(mapping.union[0] as ClaimMapping, value);
  if ("split" in mapping) return at(mapping.path, Array.isArray(value) ? value.join(mapping.split) : value);
  if (!("keysOf" in mapping)) return at(mapping, value);
  const entry = mapping.having === undefined ? {} : { [mapping.having]: true };
  return at(mapping.keysOf, Array.isArray(value) ? Object.fromEntries(value.map((key) => [key, entry])) : 0);
}

/** The claims by which an issuer says that an attribute has a value. */
export function writeClaim(
  policy: Policy,
  issuer: IssuerPolicy | undefined,
  attribute: string,
  value: unknown,
): Claims {
  const { claims = {} } = issuer ? withPreset(issuer, policy.audience) : {};
  const written =
    attribute === "groups" && Array.isArray(value) ? value.map((group) => withoutTenant(issuer, group)) : value;
  if (Object.hasOwn(claims, attribute)) return place(claims[attribute] as ClaimMapping, written);
  return attribute === "oauthScopes" ? { scope: (value as string[]).join(" ") } : { [attribute]: written };
}

/** An issuer with many tenants signs for the first, whose name the service puts before subjects and groups. */
export function withoutTenant(issuer: IssuerPolicy | undefined, name: string): string {
  const tenant = issuer && listTenants(issuer)[0]?.tenant;
  return tenant !== undefined && name.startsWith(`${tenant}/`) ? name.slice(tenant.length + 1) : name;
}

/** The end of the year 9999, so that a test which holds the token never expires. */
const NEVER = 253_402_300_799;

export class Delegates {
  readonly #audience: string | undefined;
  #count = 0;

  constructor(audience: string | undefined) {
    this.#audience = audience;
  }

  create(): Promise<TestIssuer> {
    return createTestIssuer({ issuer: `https://delegate-${++this.#count}.example`, audience: this.#audience });
  }

  sign(issuer: TestIssuer, claims: Claims): Promise<string> {
    return issuer.sign({ ...claims, exp: NEVER, iat: undefined, jti: undefined });
  }

  /** The token in which the channel's issuer starts a chain to `last`. The chain's other tokens are nested in it. */
  async vouch(
    { issuerName, links }: Pick<Channel, "issuerName" | "links">,
    last: TestIssuer,
    authority: Authority,
    said?: Claims,
  ): Promise<ExampleToken> {
    const tokens = said ? [await this.sign(last, said)] : [];
    let link: Link = { ...last.policy, ...authority };
    for (let after = 1; after < Math.min(links, 16); after++) {
      const between = await this.create();
      tokens.push(await this.sign(between, { speaksfor: { trust: [link] } }));
      link = { ...between.policy, ...authority, delegate: after };
    }
    return { issuer: issuerName, claims: { speaksfor: { trust: [link], ...(tokens.length > 0 && { tokens }) } } };
  }
}
