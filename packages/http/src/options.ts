// What users pass to `authorize` and to guards. `R` is Express's `req` or Koa's `ctx`.
import type { X509Certificate } from "node:crypto";
import {
  ANY,
  type Awaitable,
  BOOLEAN,
  FUNCTION,
  isRecord,
  isText,
  type Policy,
  type Shape,
  TEXT,
} from "@speaksfor/core";
import {
  type Decision,
  OBJECT_OPTIONS,
  type ObjectOptions,
  REQUEST_OPTIONS,
  type RequestOptions,
  type ShadowOptions,
  WORDS,
} from "@speaksfor/guard";
import type { Loaders, Monitor, MonitorOptions, Principal } from "@speaksfor/monitor";
import { MONITOR_OPTIONS } from "@speaksfor/monitor/runtime";

/** Members of the protected-resource metadata document, by their names in RFC 9728. */
export interface ResourceMetadata {
  /** The default is `baseUrl`. */
  resource?: string;
  /** The default is the issuers that the policy trusts for `identity`. */
  authorization_servers?: readonly string[];
  scopes_supported?: readonly string[];
  resource_name?: string;
  resource_documentation?: string;
  resource_policy_uri?: string;
  resource_tos_uri?: string;
  jwks_uri?: string;
  tls_client_certificate_bound_access_tokens?: boolean;
}

export interface HttpOptions<R> {
  /** Gives the identity token as text, in place of `Authorization` and issuers' headers and cookies. Falsy is none. */
  token?: (request: R) => unknown;
  /**
   * The caller of a request that has no identity token, as a session knows it. Anything falsy is anonymous. With no
   * issuers in the policy it is asked about bearer tokens too, such as the app's own API keys.
   */
  identify?: (request: R) => Awaitable<Principal | null | undefined | false | "" | 0>;
  /** The values of `request` in conditions. */
  request?: (request: R) => Awaitable<object | null | undefined>;
  /** Hears of each decision. Nothing that it does changes the answer. A caller from `auth.monitor` has no request. */
  onDecision?: (decision: Decision, request: R) => unknown;
  /** Hands each refusal to the app's error handling, as a `RefusalError`, instead of answering it. */
  forwardRefusals?: boolean;
  /** The URL at which clients reach the app's root. The default is the request's protocol and host. */
  baseUrl?: string;
  /** The client's certificate, as DER, PEM or an object. The default is that of the TLS socket. */
  certificate?: (request: R) => Uint8Array | string | X509Certificate | null | undefined;
  /** Serves protected-resource metadata (RFC 9728) and names it in challenges. It needs `baseUrl`. */
  resourceMetadata?: boolean | ResourceMetadata;
  /** A private JWK, for guards with `signedResponse` or `encryptedResponse`. */
  signingKey?: object;
  /** Reports what another policy would have decided. It allows and refuses nothing. */
  logOnlyShadow?: ShadowOptions;
}

export type AuthorizeOptions<R, P extends Policy = Policy, O extends Loaders<P> = Loaders<P>> = HttpOptions<R> &
  (
    | (Omit<MonitorOptions<P, O>, "onDecision"> & { monitor?: undefined })
    | ({ monitor: Monitor<P, O> } & { [Key in Exclude<keyof MonitorOptions, "onDecision">]?: undefined })
  );

export interface ListOptions<R> extends RequestOptions<R> {
  /** The method, URL and body must be signed with the key that the identity token is bound to. */
  signedRequest?: boolean;
  /** Signs the response with `signingKey`. */
  signedResponse?: boolean;
  /** Both of those, and encrypts the response to a key that the signed request names. */
  encryptedResponse?: boolean;
}

export interface GuardOptions<R, T extends object = object, Hide extends string = string>
  extends ListOptions<R>,
    ObjectOptions<R, T, Hide> {}

export interface MountOptions {
  /** Goes before each route's path. */
  prefix?: string;
}

const isUrl = (value: unknown): boolean =>
  isText(value) && /^https?:\/\/[^@?#/]+(\/[^?#]*)?$/.test(value) && URL.canParse(value);

const URL_SHAPE: Shape = ["an http or https URL with no query or fragment", isUrl];

/** The monitor checks their values. */
export const PASSED_ON: Record<string, Shape> = Object.fromEntries(
  MONITOR_OPTIONS.filter((key) => key !== "onDecision").map((key) => [key, ANY]),
);

export const HTTP_OPTIONS: Record<keyof HttpOptions<never> | "monitor", Shape> = {
  monitor: ["what createMonitor returns", (value) => isRecord(value) && typeof value.caller === "function"],
  token: FUNCTION,
  identify: FUNCTION,
  request: FUNCTION,
  onDecision: FUNCTION,
  forwardRefusals: BOOLEAN,
  baseUrl: URL_SHAPE,
  certificate: FUNCTION,
  resourceMetadata: ["true, false or an object", (value) => typeof value === "boolean" || isRecord(value)],
  signingKey: ["a private JWK", isRecord],
  logOnlyShadow: ["an object with a policy and onComparison", isRecord],
};

export const METADATA_OPTIONS: Record<keyof ResourceMetadata, Shape> = {
  resource: URL_SHAPE,
  authorization_servers: WORDS,
  scopes_supported: WORDS,
  resource_name: TEXT,
  resource_documentation: TEXT,
  resource_policy_uri: TEXT,
  resource_tos_uri: TEXT,
  jwks_uri: TEXT,
  tls_client_certificate_bound_access_tokens: BOOLEAN,
};

export const LIST_OPTIONS: Record<keyof ListOptions<never>, Shape> = {
  ...REQUEST_OPTIONS,
  signedRequest: BOOLEAN,
  signedResponse: BOOLEAN,
  encryptedResponse: BOOLEAN,
};

export const GUARD_OPTIONS: Record<keyof GuardOptions<never>, Shape> = {
  ...LIST_OPTIONS,
  ...OBJECT_OPTIONS,
};

export const MOUNT_OPTIONS: Record<"prefix", Shape> = {
  prefix: ['a path that starts with "/"', (value) => typeof value === "string" && /^(\/|$)/.test(value)],
};
