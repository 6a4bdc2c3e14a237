export { claimSource } from "./claim-source.ts";
export { createClient } from "./client.ts";
export type {
  ClaimSourceOptions,
  Client,
  ClientOptions,
  ClientRequestInit,
  ExchangeRequest,
  IssuedToken,
  TokenRequest,
} from "./types.ts";
