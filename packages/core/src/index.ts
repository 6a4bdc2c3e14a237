// What the other packages use of the core, and nothing else.

export { listComponents } from "./compile/dependencies.ts";
export type {
  Field,
  Located,
  ObjectType,
  Operation,
  PolicyOutline,
  Relation,
  Right,
  Rule,
  RuleSet,
} from "./compile/model.ts";
export { type CompiledPolicy, compilePolicy, issuerNamespace } from "./compile/policy.ts";
export { createRuleCompiler, type RuleCompiler, type RuleText, roleNamed, ruleName } from "./compile/rule.ts";
export { IndexedRuleSet, isPrefix } from "./compile/rule-set.ts";
export { type Condition, compileCondition, parseValueCondition } from "./condition/compile.ts";
export { findImplementation } from "./condition/functions.ts";
export { EARLIEST_TIME, fixedOffset, LATEST_TIME, LONGEST_DURATION } from "./condition/time.ts";
export type { Expression } from "./condition/tree.ts";
export type { ConditionValue, Frame, Known, PrincipalValues, UnreadableValue, Value } from "./condition/types.ts";
export { type ChangeDenial, denyChange } from "./decision/change.ts";
export { allows } from "./decision/decide.ts";
export { explain, explainCombination } from "./decision/explain.ts";
export type {
  ChainLink,
  ClaimReport,
  ConditionReport,
  Explanation,
  PermissionReport,
  RelatedReport,
  RestrictionReport,
  RuleReport,
} from "./decision/explanation.ts";
export { isStoredForAll, mapHoldings, narrowToPlace } from "./decision/holdings.ts";
export { liftRefusals, listStops, type Stop } from "./decision/refusals.ts";
export { allowsThroughRelations } from "./decision/related/decide.ts";
export { type KeyJudge, maySendKeys, readSentKeys } from "./decision/related/keys.ts";
export {
  formatLoaderName,
  KnownRows,
  type Need,
  NotLoadedError,
  type RowSource,
} from "./decision/related/known-rows.ts";
export { buildLoaderFilter } from "./decision/related/loader-filter.ts";
export { isAuthenticated, listSelectors, type Party, type Subject } from "./decision/subject.ts";
export { unknownName } from "./did-you-mean.ts";
export {
  type ErrorCode,
  PolicyError,
  type PolicyProblem,
  pathText,
  type RefusalCodes,
  SpeaksforError,
} from "./errors.ts";
export { decideForAnyCaller, type OpenDecision, type OpenQuestion } from "./formula/any-caller.ts";
export { listConsequences, listDemands } from "./formula/consequences.ts";
export {
  type Demand,
  FILTER_TYPE,
  filterFor,
  holdsForAnyPrincipal,
  holdsThroughout,
  outlookFor,
  prospectsFor,
} from "./formula/questions.ts";
export { RelatedRows, type Visit } from "./formula/related-rows.ts";
export type { Filter, FilterDefinition, FilterExpression, FilterKey, FilterRelation } from "./formula/types.ts";
export { parsePath, touches } from "./input/fields.ts";
export {
  asJson,
  checkHoldsFields,
  checkObject,
  checkRequest,
  copyValue,
  describeKind,
  holdsFields,
  idProperty,
  isDraft,
  lacksNeededId,
  missingId,
  objectIn,
  plainSpelling,
  readAppValue,
  readChanges,
  readClaim,
  readId,
  readObjectId,
  readProperty,
  redact,
  refusedFields,
  snapshot,
  snapshotObject,
  withDirectScope,
} from "./input/index.ts";
export { clockTolerance, DEFAULT_LIMITS, DEFAULT_TIMEOUT_MS, type Limits } from "./limits.ts";
export { upsert } from "./maps.ts";
export { groupName, isGroup, isPrincipal, namespacePart, principalName, subjectPart } from "./names.ts";
export {
  ANY,
  BOOLEAN,
  checkKeys,
  checkOptions,
  checkRecord,
  checkValue,
  FUNCTION,
  invalidArgument,
  isRecord,
  isText,
  mistake,
  type Shape,
  TEXT,
  wholeNumber,
} from "./options.ts";
export { checkPolicy, definePolicy, policyProblems } from "./policy/check.ts";
export {
  carriedShapeProblem,
  createRuleChecker,
  type RuleChecker,
  speaksforClaimProblem,
} from "./policy/check-carried.ts";
export { shapeProblems } from "./policy/check-schema.ts";
export { conditionEnvironment, listNamespaces, listRuleTypes } from "./policy/declared-names.ts";
export { findLoadBalancerKeyAddress } from "./policy/issuers/load-balancer.ts";
export { listIssValues, listRequirements, listTenants, withPreset } from "./policy/issuers/presets.ts";
export type { ClaimMapping, ClaimPath, Introspection, IssuerPolicy, KeySet } from "./policy/issuers/types.ts";
export {
  ASYMMETRIC_ALGORITHMS,
  HMAC_ALGORITHMS,
  isFetchable,
  PRIVATE_KEY_MEMBERS,
  plainTyp,
  TENANT,
} from "./policy/issuers/verification.ts";
export { type MergedPolicy, mergePolicies, unitePolicies } from "./policy/merge.ts";
export { listInherited } from "./policy/relations.ts";
export { policySchema } from "./policy/schema.ts";
export type { TypeShape } from "./policy/strict-types.ts";
export type {
  Assignment,
  Authority,
  Forbid,
  ForbidRefusal,
  Grant,
  Link,
  ObjectAttributeType,
  OperationName,
  Place,
  Policy,
  RelationPolicy,
  RestrictionMember,
  RoleName,
  SpeaksforClaim,
  TrustClaim,
  TypeName,
  TypePolicy,
} from "./policy/types.ts";
export { type Awaitable, isPromise, isPromiseLike, type MaybePromise, withTimeout } from "./promises.ts";
export {
  type Issuer,
  keyName,
  type Statement,
  type Statements,
  type TokenId,
  type TokenReport,
  UNREADABLE,
} from "./statements.ts";
export type { UnseenTokens } from "./trust/attributes.ts";
export { applicableSelectors } from "./trust/carried-rules.ts";
export { adoptionProblem, judgeClaim } from "./trust/claim-status.ts";
export { TrustGraph } from "./trust/graph.ts";
export { carriedConditionLength, carriedWork } from "./trust/token-cost.ts";
export { type Principal, TrustedClaims } from "./trust/trusted-claims.ts";
export {
  candidateNames,
  type DirectoryFacts,
  findMemberGroups,
  listRestrictions,
  memberSubject,
  NO_FACTS,
  ruleRecipient,
  type TrustedContext,
  trustedContext,
} from "./trust/trusted-context.ts";
