import type { Policy } from "@speaksfor/core";
import type * as http from "@speaksfor/http";
import { accessDecorator, type Decorator, guard } from "./decorators.ts";
import type { NestRequest } from "./platform.ts";

export type {
  ClaimIssuers,
  Decision,
  ListAccess,
  Problem,
  RouteReport,
  Routes,
  ShadowComparison,
} from "@speaksfor/http";
export { decisionLog, RefusalError } from "@speaksfor/http";
export { Public } from "./decorators.ts";
export { type AuthorizeOptions, Monitor, SpeaksforModule } from "./module.ts";

export type GuardOptions<T extends object = object> = http.GuardOptions<NestRequest, T>;
export type ListOptions = http.ListOptions<NestRequest>;

/** The caller, and the object that the guard judged. */
// biome-ignore lint/suspicious/noExplicitAny: only `any` takes a caller whose policy has typed names as well
export interface Access<T = unknown, P extends Policy = any> extends http.Access<T, P> {}
/** Gives a parameter what the guards found: `read(@Access() access: Access<Doc>)`. */
export const Access: () => ParameterDecorator = accessDecorator;

/** As `auth.guard`, on a route, a resolver or their class. */
export const Guard: (operation: string, options?: GuardOptions) => Decorator = guard("guard", "@Guard");
/** As `auth.role`, on a route, a resolver or their class. */
export const Role: (role: string, options?: GuardOptions) => Decorator = guard("role", "@Role");
/** As `auth.list`, on a route, a resolver or their class. */
export const List: (operation: string, options?: ListOptions) => Decorator = guard("list", "@List");
