// The caller of an example, as a model has it, with a few words for each thing that it brings.
import { type IssuerPolicy, type Policy, subjectPart } from "@speaksfor/core";
import type { TestIssuer } from "@speaksfor/testing";
import type { Source } from "../encode/caller.ts";
import type { Channel } from "../encode/channels.ts";
import type { Cause } from "../encode/credentials.ts";
import type { Decisions } from "../encode/decisions.ts";
import type { Gift } from "../encode/outside-rules.ts";
import { opposite, type Side } from "../encode/pair.ts";
import type { Model } from "../smt/script.ts";
import { nameOf, type Term } from "../smt/terms.ts";
import { toRaw, UNREADABLE_VALUE } from "./object.ts";
import { type Authority, type Claims, Delegates, merge, withoutTenant, writeClaim } from "./tokens.ts";
import type { ExampleCaller, ExampleToken } from "./types.ts";

export const show = (value: unknown): string =>
  JSON.stringify(value).replaceAll(JSON.stringify(UNREADABLE_VALUE), "(unreadable)");

function describeSource(source: Source): string {
  if (typeof source === "string") return `the ${source}`;
  const { issuerName, links } = source;
  const issuer = `the issuer ${show(issuerName)}`;
  return links === 0 ? issuer : `a delegate of ${issuer}${links > 1 ? `, ${links} links away` : ""}`;
}

function describeClaim(attribute: string, value: unknown): string {
  if (value === UNREADABLE_VALUE) return `an unreadable ${attribute} claim`;
  if (!Array.isArray(value)) return `${attribute} ${show(value)}`;
  if (value.length === 0) return `no ${attribute}`;
  if (attribute !== "groups") return `${attribute} ${show(value)}`;
  return `the group${value.length > 1 ? "s" : ""} ${value.map(show).join(", ")}`;
}

export class CallerWriter {
  readonly caller: ExampleCaller = {};
  readonly words: string[] = [];
  readonly #decisions: Decisions;
  readonly #model: Model;
  readonly #policy: Policy;
  readonly #side: Side;
  readonly #delegates: Delegates;
  readonly #id: string;
  #identity: Claims = {};
  #signer: Channel | undefined;
  /** The trusted values of the identity token, by which an issuer with `about` knows the caller. */
  readonly #aliases = new Map<string, unknown>();

  constructor(decisions: Decisions, model: Model, side: Side) {
    this.#decisions = decisions;
    this.#model = model;
    this.#side = side;
    this.#policy = decisions.pair.policies[side];
    this.#delegates = new Delegates(this.#policy.audience);
    this.#id = model.get(decisions.caller.id) as string;
  }

  /** All that `write` asks of a model beside its variables. */
  static listWatched({ caller, channels }: Decisions): Term[] {
    const direct = channels.all.filter(({ links }) => links === 0).map((channel) => caller.signsIn(channel));
    return [caller.id, caller.isNamed, caller.isByApp, caller.isByDelegate, ...direct];
  }

  #findNamed(name: string): IssuerPolicy | undefined {
    return this.#policy.issuers?.[name] ?? this.#decisions.pair.policies[opposite(this.#side)].issuers?.[name];
  }

  #findIssuer(channel: Channel | undefined): IssuerPolicy | undefined {
    return channel?.links === 0 ? this.#findNamed(channel.issuerName) : undefined;
  }

  /** What makes a token or a link count under one policy alone. Undefined if nothing comes through the channel. */
  #findCause(channel: Channel, isRival = false): Partial<Cause> | undefined {
    const { caller } = this.#decisions;
    if (!channel.only) return {};
    const causes = isRival ? caller.listRivalCauses(channel) : caller.listCauses(channel);
    return causes.find(({ term }) => this.#model.holds(term));
  }

  #addToken(token: ExampleToken, { claims = {} }: { claims?: Claims }): void {
    this.caller.tokens = [...(this.caller.tokens ?? []), { ...token, claims: merge(token.claims ?? {}, claims) }];
  }

  /** Adds a chain from the channel's issuer to `last`, with what makes it count under one policy alone. */
  async #addChain(
    channel: Channel,
    cause: Partial<Cause>,
    last: TestIssuer,
    given: Authority,
    said?: Claims,
  ): Promise<void> {
    const { through } = cause;
    const group = cause.group && (this.#model.get(cause.group) as string);
    const link = merge(given, group === undefined ? (cause.link ?? {}) : { principals: [group] });
    const start = through === undefined ? channel : { issuerName: through, links: Math.max(1, channel.links - 1) };
    if (through !== undefined) {
      const trust = [{ issuer: this.#findNamed(through)?.issuer, ...link, delegate: start.links }];
      this.#addToken({ issuer: channel.issuerName, claims: { speaksfor: { trust } } }, {});
    }
    this.#addToken(await this.#delegates.vouch(start, last, link, said), cause);
  }

  #subjectFor(channel: Channel): string {
    const issuer = this.#findIssuer(channel);
    const about = issuer?.about;
    if (about === undefined) return withoutTenant(issuer, subjectPart(this.#id));
    if (!this.#aliases.has(about)) this.#tellIdentity(about, "alias");
    return this.#aliases.get(about) as string;
  }

  #tellIdentity(attribute: string, value: unknown): void {
    this.#aliases.set(attribute, value);
    const { principal } = this.caller;
    if (!principal)
      this.#identity = merge(
        this.#identity,
        writeClaim(this.#policy, this.#findIssuer(this.#signer), attribute, value),
      );
    else if (attribute === "groups") principal.groups = value as string[];
    else principal.attributes = { ...principal.attributes, [attribute]: value };
  }

  /** Has the end of the channel say these claims. */
  async #send(channel: Channel, claims: Claims, authority: Authority): Promise<void> {
    const cause = this.#findCause(channel) ?? {};
    if (channel.links === 0) {
      const sub = "speaksfor" in claims ? undefined : this.#subjectFor(channel);
      const isPlain = sub === undefined || sub === this.caller.identity?.sub;
      return this.#addToken({ issuer: channel.issuerName, ...(!isPlain && { sub }), claims }, cause);
    }
    const said = { sub: subjectPart(this.#id ?? ""), ...claims };
    await this.#addChain(channel, cause, await this.#delegates.create(), authority, said);
  }

  #listSaid(source: Source, attribute: string, type: string): unknown[] {
    const model = this.#model;
    const { name } = this.#decisions.caller.claims(source, attribute, type);
    const holds = (flag: string): boolean => model.isSet(nameOf(name, flag));
    const values = model.listTrue(name).map((value) => toRaw(value, type));
    const isStoredGroups = source === "directory" && attribute === "groups";
    const said =
      type !== "string[]" ? values : holds("listed") || (isStoredGroups && values.length > 0) ? [values] : [];
    return holds("unreadable") ? [...said, UNREADABLE_VALUE] : said;
  }

  async #writeAttribute(source: Source, attribute: string, type: string): Promise<void> {
    for (const said of this.#listSaid(source, attribute, type)) {
      const isGroups = attribute === "groups" && Array.isArray(said);
      const prefix = typeof source === "string" ? "group:" : `group:${source.namespace}/`;
      const names = isGroups ? said.filter((group) => group.startsWith(prefix)) : said;
      const value = isGroups && typeof source !== "string" ? (names as string[]).map(subjectPart) : names;
      this.words.push(`${describeClaim(attribute, value)} from ${describeSource(source)}`);
      if (source === "directory") {
        const stored = isGroups ? { groups: value } : { attributes: { [attribute]: value } };
        this.caller.directory = merge({ ...this.caller.directory }, stored);
      } else if (source === "app" || (source === this.#signer && !this.#aliases.has(attribute))) {
        this.#tellIdentity(attribute, value);
      } else {
        await this.#send(source, writeClaim(this.#policy, this.#findIssuer(source), attribute, value), {
          attributes: [attribute],
        });
      }
    }
  }

  async #writeGift({ source, right, role, distinctions }: Gift, object: string | undefined): Promise<void> {
    const distinction = distinctions.find(({ term }) => this.#model.holds(term));
    if ((distinctions.length > 0 && !distinction) || (source !== "directory" && !this.#findCause(source))) return;
    const limits = distinction?.write?.(this.#model);
    const [kind, given] =
      right.kind === "role" ? ["assignments", { role: right.name }] : ["grants", { permissions: [right.name] }];
    const rule = { ...given, type: right.type.name, ...(object !== undefined && { object }), ...limits };
    const what = `${right.kind === "role" ? "the role" : "a grant of"} ${right.name}${role ? ` to the role ${role.name}` : ""}`;
    const where = `${object === undefined ? "" : ` on ${object}`}${limits?.scope ? ` in ${limits.scope.join("/")}` : ""}`;
    this.words.push(`${what}${where}${limits?.when ? ` when ${limits.when}` : ""} from ${describeSource(source)}`);
    if (source === "directory") {
      this.caller.directory = merge({ ...this.caller.directory }, { [kind]: [rule] });
      return;
    }
    const carried = { to: [role ? `role:${role.name}` : "anyone"], ...rule };
    const policy = { [right.kind === "role" ? "roles" : "permissions"]: [right.name] };
    await this.#send(source, { speaksfor: { [kind]: [carried] } }, { policy });
  }

  async #writeDelegatedIdentity(attributes: readonly string[]): Promise<void> {
    const { channels } = this.#decisions;
    const last = await this.#delegates.create();
    const holds = (...name: unknown[]): boolean => this.#model.isSet(nameOf(...name));
    for (const channel of channels.all.filter(({ links }) => links > 0)) {
      const cause = this.#findCause(channel, !this.#id.startsWith(`${channel.namespace}/`));
      const covered = attributes.filter((attribute) => holds("signs in", channel.name, attribute));
      if (!cause || !(covered.length > 0 || holds("rival", channel.name))) continue;
      await this.#addChain(channel, cause, last, { attributes: [...new Set(["identity", ...covered])] });
      this.words.unshift(`a sign-in from ${describeSource(channel)}`);
    }
    this.caller.delegatedIdentity = await this.#delegates.sign(last, { sub: subjectPart(this.#id), ...this.#identity });
  }

  /** `findId` gives the id of a row, where a rule must name it. */
  async write(restrict: unknown[] | undefined, findId: (gift: Gift) => string | undefined | null): Promise<string> {
    const { caller, channels, outside, pair } = this.#decisions;
    const model = this.#model;
    const isNamed = model.holds(caller.isNamed);
    this.#signer = channels.all.find((channel) => channel.links === 0 && model.holds(caller.signsIn(channel)));
    if (model.holds(caller.isByApp)) this.caller.principal = { id: this.#id };
    if (this.#signer) this.caller.identity = { issuer: this.#signer.issuerName, sub: this.#subjectFor(this.#signer) };

    const declared = {
      groups: "string[]",
      ...pair.policies[opposite(this.#side)].attributes,
      ...this.#policy.attributes,
    };
    const open = channels.all.filter(
      (channel) => this.#findCause(channel) && this.#id?.startsWith(`${channel.namespace}/`),
    );
    const first: Source[] = this.caller.principal ? ["app"] : this.#signer ? [this.#signer] : [];
    for (const source of isNamed ? new Set<Source>([...first, ...open, "directory"]) : []) {
      for (const [attribute, type] of Object.entries(declared)) await this.#writeAttribute(source, attribute, type);
    }
    for (const gift of outside.gifts.values()) {
      const id = model.holds(gift.term) ? findId(gift) : null;
      if (id !== null) await this.#writeGift(gift, id);
    }

    const scopes = model.listTrue("oauthScopes");
    if (scopes.length > 0 && isNamed && !this.caller.principal) {
      this.#tellIdentity("oauthScopes", scopes);
      this.words.push(`the OAuth scopes ${show(scopes)}`);
    }
    if (restrict) {
      this.#identity.speaksfor = { restrict: [restrict] };
      this.words.push(`a token that is restricted to ${show(restrict)}`);
    }
    if (model.holds(caller.isByDelegate)) await this.#writeDelegatedIdentity(["identity", ...Object.keys(declared)]);
    const cause = this.#signer && this.#findCause(this.#signer)?.claims;
    if (cause && Object.keys(cause).length > 0) this.words.push(`a token that has ${show(cause)}`);
    const claims = merge(this.#identity, cause ?? {});
    if (this.caller.identity && Object.keys(claims).length > 0) this.caller.identity.claims = claims;
    return isNamed ? this.#id : "an anonymous caller";
  }
}
