// Requests that are built to work, from the policy's own trust claims, and then spoiled here and there.
import type { Link, Member, Policy, Request, Rule, Token } from "../world.ts";
import type { Random } from "./random.ts";
import {
  assignment,
  CLAIMED,
  claimValue,
  grant,
  place,
  plain,
  policyAuthority,
  principals,
  someAttributes,
  values,
} from "./service.ts";
import {
  AUDIENCE,
  CONFIGURED,
  GROUP_VALUES,
  GROUPS,
  iss,
  NAMESPACE_OF,
  NEW_ISSUERS,
  NOW,
  PRINCIPALS,
  permissionsIn,
  rolesIn,
  SUBJECTS,
} from "./vocabulary.ts";

interface Speaker {
  name: string;
  key: string;
}

/** Leaves room under the limit of 16 for the tokens that properties add. */
const MOST_SUPPORTING = 12;

export const configuredSpeaker = (name: string): Speaker => ({ name, key: name });

export class RequestMaker {
  readonly random: Random;
  readonly policy: Policy;
  readonly subject: string;
  tokens: Token[] = [];

  constructor(random: Random, policy: Policy, subject = random.pick(SUBJECTS)) {
    this.random = random;
    this.policy = policy;
    this.subject = subject;
  }

  token({ name, key }: Speaker, claims: object, speaksfor?: Token["speaksfor"]): Token {
    const tenant = this.policy.issuers[name]?.require && "t1";
    const exp = NOW + this.random.pick([60, 600, 3600, 3600]);
    return { key, claims: { iss: iss(name), aud: AUDIENCE, exp, tenant, ...claims }, speaksfor };
  }

  /** A token about the caller, with most of these attributes where its issuer puts them. */
  statement(speaker: Speaker, attributes: string[] = []): Token {
    const { random } = this;
    const hasBadges = this.policy.issuers[speaker.name]?.about;
    const claims: Record<string, unknown> = { sub: hasBadges && random.chance(0.85) ? "eu" : this.subject };
    for (const attribute of new Set([...attributes, ...(random.chance(0.3) ? [random.pick(CLAIMED)] : [])])) {
      if (attribute === "identity" || random.chance(0.1)) continue;
      if (attribute === "groups" && random.chance(0.04)) {
        claims._claim_names = { groups: "elsewhere" };
        continue;
      }
      const groups = () => random.pick([[], "staff", random.some(GROUP_VALUES, 2), random.some(GROUP_VALUES, 3)]);
      const value = random.chance(0.03) ? null : attribute === "groups" ? groups() : claimValue(random, attribute);
      const [outer, inner] = this.policy.issuers[speaker.name]?.claims?.[attribute] ?? [attribute];
      claims[outer] = inner ? { [inner]: value } : value;
    }
    return this.token(speaker, claims);
  }

  /** A link like `first`, and the speaker who will use it. Some break T5: another namespace, or a re-keyed issuer. */
  link(first: Link, linksAfter: number): [Link, Speaker] {
    const { random } = this;
    const isNew = random.chance(0.7);
    const name = random.pick(isNew ? NEW_ISSUERS : CONFIGURED);
    const hasKeys = random.chance(isNew ? 0.97 : 0.25);
    const key = hasKeys && random.chance(isNew ? 0.15 : 0.7) ? "spare" : name;
    const attributes = random.chance(0.85) ? first.attributes : random.some(["identity", ...CLAIMED], 4);
    const link = {
      issuer: iss(name),
      keys: hasKeys ? [...new Set([key, ...(random.chance(0.1) ? ["west"] : [])])] : undefined,
      principals: random.maybe(0.2, () => principals(random, NAMESPACE_OF[first.issuer])),
      attributes,
      values: values(random, attributes),
      policy: random.chance(0.7) ? first.policy : random.maybe(0.7, () => policyAuthority(random)),
      delegate: (random.chance(0.75) ? linksAfter : random.between(0, 3)) || undefined,
    };
    const mistakes = [
      { onlyOn: "monday" },
      { attributes: [...(attributes ?? []), "rank"] },
      { principals: ["anyone", "copr/*"] },
    ];
    return [
      { ...link, ...random.maybe(0.03, () => random.pick(mistakes)) },
      { name, key },
    ];
  }

  vouch(speaker: Speaker, link: Link): void {
    const earlier = this.tokens.find(({ claims, key }) => claims.iss === iss(speaker.name) && key === speaker.key);
    if (earlier?.speaksfor?.trust && this.random.chance(0.5)) earlier.speaksfor.trust.push(link);
    else this.tokens.push({ ...this.token(speaker, {}, { trust: [link] }), typ: "speaksfor+jwt" });
  }

  /** Adds a chain of carried links after a trust claim of the service, and gives the speaker at its end. */
  chain(first: Link, length: number): Speaker {
    const { random } = this;
    const links: Link[] = [];
    let speaker = configuredSpeaker(first.issuer);
    for (let after = length - 1; after >= 0; after--) {
      const [link, next] = this.link(first, after);
      if (random.chance(0.96)) this.vouch(speaker, link);
      // A second way to the same speaker, which must not add up with the first.
      if (random.chance(0.15))
        this.vouch(speaker, { ...this.link(first, after)[0], issuer: link.issuer, keys: link.keys });
      links.push(link);
      speaker = next;
    }
    if (length > 0 && random.chance(0.15)) this.vouch(speaker, { ...links[0], delegate: 3 });
    if (length > 0 && random.chance(0.25)) {
      // The same delegates, vouched for from the other namespace too.
      this.vouch(configuredSpeaker(NAMESPACE_OF[first.issuer] === "corp" ? "partner" : "login"), links[0]);
    }
    return random.chance(0.03) ? { ...speaker, key: random.pick(["spare", "west"]) } : speaker;
  }

  chainLength({ delegate = 0 }: Link): number {
    return this.random.chance(0.1) ? delegate + 1 : this.random.between(Math.min(1, delegate), delegate);
  }

  carriedPolicy(speaker: Speaker): Token {
    const { random } = this;
    const mistakes = [
      { unless: "true" },
      { type: "invoice" },
      { to: ["anyone", "corp/*"] },
      { type: undefined, object: "a" },
    ];
    const carried = (make: typeof grant) => (): Rule => ({
      ...make(random),
      ...random.maybe(0.5, () => ({ to: [random.pick(["anyone", "authenticated"])] })),
      ...random.maybe(0.06, () => random.pick(mistakes)),
    });
    const assignments = random.maybe(0.6, () => random.list(1, 2, carried(assignment)));
    const grants = random.maybe(assignments ? 0.5 : 1, () => random.list(1, 2, carried(grant)));
    return this.token(speaker, {}, { assignments, grants });
  }

  member(): Member {
    const { random } = this;
    return random.oneOf<Member>(
      () => random.pick(PRINCIPALS),
      () => random.pick(GROUPS),
      () => ({ ...place(random), role: random.pick([...rolesIn(), "later"]) }),
      () => ({ ...place(random), permissions: random.some([...permissionsIn(), "later"], 4) }),
    );
  }

  restriction(): Member[][] {
    return this.random.list(1, 2, () => this.random.list(this.random.chance(0.05) ? 0 : 1, 3, () => this.member()));
  }

  identity(): Token {
    const { random } = this;
    const signIn = this.policy.trust.filter(({ attributes }) => attributes?.includes("identity"));
    const first = random.chance(0.5) ? signIn[0] : random.pick(random.chance(0.9) ? signIn : this.policy.trust);
    const speaker = this.chain(first, first.delegate && random.chance(0.25) ? this.chainLength(first) : 0);
    const token = this.statement(speaker, first.attributes);
    Object.assign(token.claims, random.pick([{}, { scope: "openid docs" }, { scp: ["docs"] }, { scope: "docs:all" }]));
    token.claims.act = random.maybe(0.12, () => ({ sub: random.pick(["bot", "bob"]), act: { sub: "ann" } }));
    token.speaksfor = random.maybe(0.22, () => ({ restrict: this.restriction() }));
    token.typ = random.pick([undefined, "JWT", "at+jwt"]);
    return token;
  }

  /** Changes that make a token invalid as one kind or as both, and some that only look as if they would. */
  spoil(token: Token): Token {
    const claims = (more: object) => () => ({ ...token, claims: { ...token.claims, ...more } });
    const speaksfor = (more: object) => () => ({ ...token, speaksfor: { ...token.speaksfor, ...more } });
    return this.random.oneOf<Token>(
      ...[{ exp: NOW - 6 }, { exp: NOW - 4 }, { exp: undefined }, { nbf: NOW + 6 }, { nbf: NOW + 4 }].map(claims),
      ...[{ aud: undefined }, { aud: undefined }, { aud: "other" }, { aud: ["other", AUDIENCE] }].map(claims),
      ...[{ sub: "bob" }, { sub: undefined }, { tenant: "t3" }, { act: { sub: "bot" } }, { cnf: { jkt: "x" } }].map(
        claims,
      ),
      ...[{ later: [] }, { restrict: [] }, { restrict: [["corp/bot"]] }].map(speaksfor),
      speaksfor({ restrict: [[{ role: "viewer", until: 5 }]] }),
      speaksfor({ grants: [{ to: ["anyone"], permissions: ["read"] }] }),
      () => ({ ...token, typ: "speaksfor+jwt" }),
      () => ({ ...token, key: "spare" }),
    );
  }

  request(): Request {
    const { random } = this;
    const spoil = (token: Token) => (random.chance(0.06) ? this.spoil(token) : token);
    const identity = random.maybe(0.82, () => spoil(this.identity()));
    const principal = random.maybe(identity ? 0.05 : 0.7, () => ({
      id: `${random.pick(["corp", "corp", "app"])}/${this.subject}`,
      groups: random.maybe(0.6, () => random.some(GROUPS, 2)),
      attributes: random.maybe(0.6, () => someAttributes(random)),
    }));
    for (const first of random.shuffled(this.policy.trust)) {
      if (!random.chance(first.attributes?.includes("identity") ? 0.15 : 0.85)) continue;
      const lengths = random.pick([[0], [0], [this.chainLength(first)], [0, this.chainLength(first)]]);
      for (const speaker of lengths.map((length) => this.chain(first, length))) {
        if (first.attributes) this.tokens.push(this.statement(speaker, first.attributes));
        if (random.chance(first.policy ? 0.8 : 0.05)) this.tokens.push(this.carriedPolicy(speaker));
      }
    }
    const tokens = random.shuffled(this.tokens.slice(0, MOST_SUPPORTING).map(spoil));
    if (tokens.length > 1 && random.chance(0.2)) {
      const nested = tokens.pop();
      const outer = random.pick([identity ?? tokens[0], tokens[0]]);
      outer.speaksfor = { ...outer.speaksfor, tokens: [nested] };
    }
    return plain({ identity, principal, tokens });
  }
}
