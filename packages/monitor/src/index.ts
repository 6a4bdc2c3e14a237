// What users see of this package, through the main entry.
export type {
  Assignment,
  ChainLink,
  ClaimReport,
  ConditionReport,
  ErrorCode,
  Explanation,
  Filter,
  FilterDefinition,
  FilterExpression,
  FilterKey,
  FilterRelation,
  Forbid,
  ForbidRefusal,
  Grant,
  IssuerPolicy,
  KeySet,
  Limits,
  Link,
  MergedPolicy,
  OperationName,
  PermissionReport,
  Policy,
  PolicyProblem,
  Principal,
  RefusalCodes,
  RelatedReport,
  RelationPolicy,
  RestrictionMember,
  RoleName,
  RuleReport,
  TokenReport,
  TrustClaim,
  TypeName,
  TypePolicy,
  TypeShape,
  Value as AttributeValue,
} from "@speaksfor/core";
export { definePolicy, mergePolicies, PolicyError, SpeaksforError } from "@speaksfor/core";
export type { ReplayStore } from "@speaksfor/tokens";
export { anyOf, restrict } from "./combine.ts";
export { mergeContexts } from "./context.ts";
export type { ClaimIssuers, Decision } from "./decision.ts";
export { loadPolicy } from "./files/load.ts";
export { type PolicyWatcher, watchPolicy } from "./files/watch.ts";
export type { DirectoryAnswer, DirectoryFunction, DirectoryQuestion, ListableDirectory } from "./runtime/directory.ts";
export type {
  Caller,
  CallerAuthorizeOptions,
  ChangeOptions,
  ClaimSource,
  Credentials,
  Loaders,
  LoadOptions,
  Monitor,
  MonitorEvent,
  MonitorOptions,
  OperationOutlook,
  Refusals,
  RelatedLoader,
  SecurityContext,
  WhoEntry,
  WhoGap,
  WhoOptions,
  WhoPage,
} from "./types.ts";
