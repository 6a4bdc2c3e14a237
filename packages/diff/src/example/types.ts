// An example request, in the shape of a policy test.
import type { DirectoryAnswer, Principal } from "@speaksfor/monitor";

export interface ExampleToken {
  /** Its name in the policy. */
  issuer: string;
  sub?: string;
  claims?: Record<string, unknown>;
}

export interface ExampleCaller {
  identity?: ExampleToken;
  tokens?: ExampleToken[];
  principal?: Principal;
  directory?: DirectoryAnswer;
  /** In place of `identity`: the signed token of an issuer that only a link names. A policy test has no such key. */
  delegatedIdentity?: string;
}

export interface ExampleRequest {
  caller: ExampleCaller;
  object: Record<string, unknown>;
  request?: Record<string, unknown>;
  now?: string;
}

/** It has one of `operation`, `role` and `field`. */
export interface Example extends ExampleRequest {
  operation?: string;
  role?: string;
  field?: { type: string; name: string; access: "read" | "write" };
  /** The caller and the object in words. */
  text: string;
}
