export {
  asError,
  type ClaimIssuers,
  type Decision,
  decisionLog,
  type Problem,
  RefusalError,
  type ShadowComparison,
} from "@speaksfor/guard";
export type { Access, ListAccess } from "./access.ts";
export { Answer, type Outcome } from "./answer.ts";
export type { Auth, Framework } from "./auth.ts";
export { type Adapter, createAuth, GUARD_MAKER, type GuardMaker, type Mounted } from "./authorize.ts";
export { readBody } from "./body.ts";
export { type AuthConfig, createConfig, refuse } from "./config.ts";
export {
  cacheCount,
  countGuards,
  FAULTS,
  type GuardCount,
  type GuardTag,
  handsOn,
  isGuard,
  joinPaths,
  labelRoute,
  type Owner,
  type Plan,
  PUBLIC,
  planRoute,
  reaches,
  readMark,
  requireGuards,
  type Seen,
  STAGE,
  splitPath,
  UNKNOWN,
  UNKNOWN_PATH,
  unguarded,
  withheld,
} from "./coverage.ts";
export {
  type DeclaredGuard,
  Delete,
  Get,
  Guard,
  type GuardDecorator,
  List,
  type ListDecorator,
  Patch,
  Post,
  Public,
  Put,
  Role,
  type RouteDecorator,
} from "./mount/decorators.ts";
export {
  type Call,
  ENDPOINTS,
  type Endpoint,
  type Grounds,
  type Host,
  type Reply,
  type Routes,
} from "./mount/endpoint.ts";
export { matcher } from "./mount/paths.ts";
export { compileEndpoints, isRoutes } from "./mount/serve.ts";
export { createListener } from "./node/listener.ts";
export { loadedModules } from "./node/loaded-modules.ts";
export { createNodeView, send } from "./node/view.ts";
export {
  type AuthorizeOptions,
  type GuardOptions,
  type ListOptions,
  MOUNT_OPTIONS,
  type MountOptions,
  type ResourceMetadata,
} from "./options.ts";
export { findRequestState, RequestState } from "./request-state.ts";
export { compileRouteGuard, guardRequest } from "./route-guard.ts";
export type { RequestView, RouteReport } from "./view.ts";
