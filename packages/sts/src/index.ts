export { fileKeyStore, type KeyStore, memoryKeyStore } from "./key-store.ts";
export { createSts } from "./sts.ts";
export type {
  AttributeAnswer,
  AttributeTokenInput,
  DelegationTokenInput,
  IdentityTokenInput,
  PolicyTokenInput,
  RotateOptions,
  Sts,
  StsClient,
  StsOptions,
  StsRoutesOptions,
} from "./types.ts";
