// All that this package sees of a request. An adapter makes the view: node/view.ts does so for Node's requests.
import type { Access } from "./access.ts";

/** By their names in lower case. */
export interface RequestHeaders {
  readonly [name: string]: string | string[] | undefined;
  readonly authorization?: string;
  readonly cookie?: string;
  readonly "content-type"?: string;
  readonly "content-encoding"?: string;
}

export interface RouteReport {
  method: string;
  path: string;
  /**
   * The operation, `role <name>`, `list <operation>` or `public`. It is `unknown` when no guard can be seen but one may
   * be inside another function, and absent when the route has none.
   */
  guard?: string;
}

/** A whole response that has not gone out yet. */
export interface HeldResponse {
  status: number;
  headers: Record<string, string | number | string[] | undefined>;
  body: Uint8Array;
}

/** It shows the request as it is at each moment, since routers and parsers change a request on its way. */
export interface RequestView {
  readonly method: string;
  readonly headers: RequestHeaders;
  /** Whether the client sent the header more than once, which `headers` may not show. `value` saves reading it again. */
  isRepeated(name: string, value?: string): boolean;
  /** The path and query as the client sent them, whatever routers have since cut off. */
  target(): string;
  /** The protocol and host, as far as the framework trusts proxies for them. */
  origin(): string;
  params(): Readonly<Record<string, unknown>> | undefined;
  isTls(): boolean;
  /** The client's TLS certificate, as DER. */
  certificate(): Uint8Array | undefined;
  /** The routes of the app that serves the request. */
  routes(): RouteReport[];

  /** What a body parser has left. */
  body(): unknown;
  /** Whether the body's bytes are still to be read, turned out to be none, or were taken by a parser. */
  bodyState(): "unread" | "empty" | "taken";
  /** Reads an unread body. Rejects with `invalid_request` when it is too large or cut short. */
  readBytes(mostBytes: number): Promise<Uint8Array>;

  /** These change what later middleware and the handler see. */
  setAccess(access: Access): void;
  setBody(body: unknown): void;
  setHeader(name: string, value: string | undefined): void;
  skipBodyParsers(): void;

  setResponseHeader(name: string, value: string | string[]): void;
  /** Sends what `seal` makes of the response. If that fails, it sends what `instead` makes of the headers set so far. */
  holdResponse(
    seal: (response: HeldResponse) => Promise<HeldResponse>,
    instead: (error: unknown, headers: HeldResponse["headers"]) => HeldResponse,
  ): void;
}

/** The path of a request target, which may also be a whole URL. */
export const parsePath = (target: string): string => /^(?:https?:\/\/[^/?#]*)?([^?#]*)/i.exec(target)?.[1] || "/";
