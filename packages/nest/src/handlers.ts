// Finds what Nest will call in a class, and compiles its guards. What no guard can judge stops the start.
import { MetadataScanner } from "@nestjs/core";
import { mistake, SpeaksforError } from "@speaksfor/core";
import type { GuardKind } from "@speaksfor/guard";
import { type GuardOptions, type ListOptions, PUBLIC, readMark } from "@speaksfor/http";
import { type DeclaredGuard, guarded, listPrototypes, notesOn, readDeclared } from "./decorators.ts";
import { hasUnparsedBody, type Request, type Work } from "./platform.ts";

export type Class = { name: string; prototype: Record<string, object> };
/** It is itself the stage that finds the caller. */
export type Guards = Work & Record<GuardKind, (name: string, options: object) => Work> & { public(): Work };

/** `unjudged` has no request that a guard could read: a gateway's or a microservice's handler, or a reference's. */
type Kind = "route" | "resolver" | "field" | "unjudged";

export interface Handler {
  method: string;
  where: string;
  /** Undefined for a method that Nest is not known to call, though another library may have it do so. */
  kind: Kind | undefined;
  /** The first guard's, or `public`. Undefined where both were forgotten. */
  label: string | undefined;
  stack: Work[];
}

const UNJUDGED = ["websockets:message_mapping", "microservices:pattern", "graphql:resolve_reference"];
const CALLBACKS = ["id", "object", "changes", "request"] as const;
const SIGNING = ["signedRequest", "signedResponse", "encryptedResponse"] as const;

function findKind(type: Class, method: string): Kind | undefined {
  const read = (key: string, holder = type.prototype[method] as object): unknown => Reflect.getMetadata(key, holder);
  if (UNJUDGED.some((key) => read(key))) return "unjudged";
  if (read("__controller__", type) && read("path") !== undefined) return "route";
  // That one only names the type of an object that another resolver gave.
  if (method === "__resolveType") return undefined;
  if (read("graphql:resolve_property")) return "field";
  const holder = read("graphql:resolver_type") ? undefined : type;
  // An object type may have a root type's name, as a customer's Subscription does.
  const parent = !read("graphql:resolver_type_reference", holder) && read("graphql:resolver_type", holder);
  return ["Query", "Mutation", "Subscription"].includes(parent as string) ? "resolver" : undefined;
}

const WITHOUT_BODY: ProxyHandler<Request> = {
  get(request, key) {
    if (key !== "body") return Reflect.get(request, key);
    throw new SpeaksforError("invalid_request", "The body must be of a type that is parsed before the guard.");
  },
};

/** An interceptor parses an upload after the guards. Until then, `{ ...body }` would pass for an empty body. */
export const hideUnparsedBody =
  <T>(callback: (request: Request) => T) =>
  (request: Request): T =>
    callback(hasUnparsedBody(request) ? new Proxy(request, WITHOUT_BODY) : request);

function compile(auth: Guards, where: string, on: Kind, { kind, name, options }: DeclaredGuard): Work {
  for (const key of CALLBACKS) {
    const callback = (options as GuardOptions<Request> | null)?.[key];
    if (typeof callback === "function") options = { ...options, [key]: hideUnparsedBody<unknown>(callback) };
  }
  const signing = SIGNING.find((option) => (options as ListOptions<never> | null)?.[option]);
  if (signing && on !== "route") throw mistake(where, `"${signing}" needs a route: resolvers share their request`);
  try {
    return auth[kind](name, options);
  } catch (error) {
    if (error instanceof SpeaksforError) error.message = `${where}: ${error.message}`;
    throw error;
  }
}

export function findHandlers(auth: Guards, type: Class): Handler[] {
  const { prototype } = type;
  const handlers = new MetadataScanner().getAllMethodNames(prototype).flatMap((method): Handler[] => {
    const where = `${type.name}.${method}`;
    const kind = findKind(type, method);
    const { guards, isPublic } = readDeclared(prototype, method);
    // A request's resolvers share one caller, whom graphql.ts finds.
    const first = kind === "route" ? [auth] : [];
    if (guards.length === 0 && isPublic) {
      return [{ method, where, kind, label: PUBLIC, stack: [...first, auth.public()] }];
    }
    if (kind === "unjudged") {
      const cure = "mark it @Public(), and call caller.authorize in it";
      throw new SpeaksforError("unguarded_route", `${where} has no request that a guard could judge: ${cure}`);
    }
    if (!kind) {
      const holder = listPrototypes(prototype).findLast((one) => Object.hasOwn(one, method)) as object;
      if (notesOn(holder, method).some((note) => note !== PUBLIC)) {
        throw mistake(where, "it has a guard, but is neither a route nor a resolver");
      }
      return [];
    }
    const stack = guards.map((guard) => compile(auth, where, kind, guard));
    return [{ method, where, kind, label: readMark(stack[0])?.label, stack: [...first, ...stack] }];
  });
  if (!handlers.some(({ kind }) => kind) && notesOn(prototype).some((note) => note !== PUBLIC)) {
    throw mistake(type.name, "it has a guard, but neither routes nor resolvers");
  }
  return handlers;
}

/** Nest runs no guards for the methods of a GraphQL type, or for its plain fields. */
export function checkGraphqlTypes(): void {
  for (const { constructor: type } of guarded) {
    if (!Reflect.hasMetadata("graphql:class_type", type)) continue;
    throw mistake(type.name, "Nest runs no guard on a GraphQL type; put it on a resolver's @ResolveField method");
  }
}
