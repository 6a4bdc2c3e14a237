// Where a request keeps its tokens, and its proof of a key (rule C1).
import { X509Certificate } from "node:crypto";
import { SpeaksforError } from "@speaksfor/core";
import type { Runtime } from "@speaksfor/monitor/runtime";
import type { SenderProof } from "@speaksfor/tokens";
import type { RequestView } from "./view.ts";

const malformed = (message: string): SpeaksforError => new SpeaksforError("invalid_request", message);

const isDpop = (header: string | undefined): header is string => header !== undefined && /^dpop(\s|$)/i.test(header);

export const usesDpop = ({ headers }: RequestView): boolean => isDpop(headers.authorization);

/** Beside the `token` option, `Authorization` may hold a gateway's token, whose proof says nothing of this one. */
export function comesWithDpop({ headers: { authorization } }: RequestView, token: string): boolean {
  return isDpop(authorization) && authorization.slice("dpop".length).trim() === token;
}

function readAuthorization(view: RequestView): string | undefined {
  const header = view.headers.authorization;
  if (header === undefined) return undefined;
  if (view.isRepeated("authorization", header)) throw malformed("The request has two Authorization headers.");
  const start = header.startsWith("Bearer ") ? 7 : /^(bearer|dpop)(\s|$)/i.exec(header)?.[0].length;
  if (start === undefined) return undefined;
  const token = header.slice(start).trim();
  if (token === "") throw new SpeaksforError("invalid_token", "The Authorization header has no token.");
  return token;
}

function cookieValues(header: string | undefined, names: readonly string[]): string[] {
  if (header === undefined || names.length === 0) return [];
  return header.split(";").flatMap((pair) => {
    const equals = pair.indexOf("=");
    if (equals < 0 || !names.includes(pair.slice(0, equals).trim())) return [];
    const value = pair.slice(equals + 1).trim();
    return value.startsWith('"') && value.endsWith('"') ? value.slice(1, -1) : value;
  });
}

/** The token in `Authorization`, or in a header or cookie that an issuer names. */
export function readIdentityToken(
  view: RequestView,
  { headers, cookies }: ReturnType<Runtime["carriers"]>,
): string | undefined {
  let identity = readAuthorization(view);
  if (headers.length === 0 && cookies.length === 0) return identity;
  const carried = headers
    .flatMap((name) => (name === "authorization" ? [] : split(view.headers[name])))
    .map((value) => value.replace(/^bearer\s+/i, ""));
  for (const token of [...carried, ...cookieValues(view.headers.cookie, cookies)]) {
    if (token === "") continue;
    if (identity !== undefined && token !== identity) throw malformed("The request has several identity tokens.");
    identity = token;
  }
  return identity;
}

/** What the `token` option gave. A query parser makes a list of a repeated parameter, and an object of `name[key]`. */
export function readGivenToken(given: unknown): string | undefined {
  if (!given) return undefined;
  if (typeof given === "string") return given;
  throw malformed("The identity token must be one text.");
}

const NONE: readonly string[] = [];

function split(header: unknown): readonly string[] {
  if (typeof header !== "string" && !Array.isArray(header)) return NONE;
  const parts: string[] = [];
  for (const part of String(header).split(",")) {
    const text = part.trim();
    if (text !== "") parts.push(text);
  }
  return parts;
}

/** The `securityTokens` of a parsed body, unchecked. */
export const findTokensInBody = (body: unknown): unknown =>
  typeof body === "object" && body !== null && Object.hasOwn(body, "securityTokens")
    ? ((body as { securityTokens: unknown }).securityTokens ?? undefined)
    : undefined;

export function readSupportingTokens(view: RequestView, inBody: unknown): readonly string[] {
  const inHeaders = split(view.headers["security-token"]);
  if (inBody === undefined) return inHeaders;
  const list: unknown[] = Array.isArray(inBody) ? inBody : [inBody];
  if (!list.every((token) => typeof token === "string")) {
    throw malformed("securityTokens must be a string or a list of strings.");
  }
  return [...inHeaders, ...list.filter((token) => token !== "")];
}

export function readDpopProof(view: RequestView): string {
  const proof = view.headers.dpop;
  if (typeof proof === "string" && proof !== "" && !proof.includes(",")) return proof;
  throw new SpeaksforError("invalid_dpop_proof", "The DPoP scheme needs exactly one DPoP header.");
}

/** Reads the certificate only for a token that is bound to one: it costs more than all the rest of a request. */
export class LazyProof implements SenderProof {
  readonly dpop: SenderProof["dpop"];
  readonly #find: () => Uint8Array | string | X509Certificate | null | undefined;

  constructor(dpop: SenderProof["dpop"], find: () => Uint8Array | string | X509Certificate | null | undefined) {
    this.dpop = dpop;
    this.#find = find;
  }

  get certificate(): Uint8Array | undefined {
    const found = this.#find();
    if (!found) return undefined;
    if (typeof found !== "string") return "raw" in found ? found.raw : found;
    try {
      return new X509Certificate(found).raw;
    } catch {
      // Text that is no certificate proves nothing, so the bound token is refused.
      return undefined;
    }
  }
}
