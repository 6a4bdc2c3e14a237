// Rules T1, T4 and T5. The engine must never list chains; the model does just that.
import type { Link, Policy, Token } from "../world.ts";
import { known, truthOf } from "./conditions.ts";
import { type Someone, selects } from "./names.ts";
import { configured, isWellFormedLink } from "./tokens.ts";

/** A trust claim of the service, then the carried links. */
export interface Chain {
  links: Link[];
  namespace: string;
  /** Whom the last link names. */
  speaker: { issuer: string; keys: string[] };
}

export const spokenBy = (token: Token, speaker: Chain["speaker"]): boolean =>
  token.claims.iss === speaker.issuer && speaker.keys.includes(token.key);

/** T5. */
function speakerNamedBy(policy: Policy, link: Link, namespace: string): Chain["speaker"] | undefined {
  const issuer = configured(policy, link.issuer);
  if (issuer) return issuer.namespace === namespace && !link.keys ? issuer : undefined;
  return link.keys && { issuer: link.issuer, keys: link.keys };
}

/** Every chain that these valid supporting tokens make. It ends, even in a ring, since `delegate` bounds a chain. */
export function listChains(policy: Policy, tokens: Token[]): Chain[] {
  const withExtensions = (chain: Chain): Chain[] => {
    if (!chain.links.every((link, index) => (link.delegate ?? 0) >= chain.links.length - 1 - index)) return [];
    const longer = tokens
      .filter((token) => spokenBy(token, chain.speaker))
      .flatMap((token) => token.speaksfor?.trust ?? [])
      .filter((link) => isWellFormedLink(policy, link))
      .flatMap((link) => {
        const speaker = speakerNamedBy(policy, link, chain.namespace);
        return speaker ? withExtensions({ ...chain, links: [...chain.links, link], speaker }) : [];
      });
    return [chain, ...longer];
  };
  return policy.trust.flatMap((first) => {
    const speaker = policy.issuers[first.issuer];
    return withExtensions({ links: [first], namespace: speaker.namespace, speaker });
  });
}

export const coversPrincipal = ({ links, namespace }: Chain, someone: Someone): boolean =>
  links.every(
    ({ principals }, index) => selects(principals ?? [index ? "anyone" : `${namespace}/*`], someone) === true,
  );

export const coversAttribute = ({ links }: Chain, attribute: string): boolean =>
  links.every((link) => link.attributes?.includes(attribute));

export const coversValue = ({ links }: Chain, attribute: string, value: unknown): boolean =>
  links.every((link) => truthOf(link.values?.[attribute], () => known(value)) === true);
