// A guard's decorator does nothing until `auth.mount` reads it. So it wraps its method, which then tells a request that
// went round `auth.mount` from a unit test's call.
import { SpeaksforError } from "@speaksfor/core";
import type { Access } from "../access.ts";
import { findLatestState } from "../request-state.ts";

type Controller = Record<PropertyKey, unknown> | undefined;

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const MOUNTED = Symbol.for("speaksfor.mounted");
const wrappers = new WeakSet<object>();

/** What reflect-metadata adds, in an app that has loaded it. */
const reflect = Reflect as {
  getMetadataKeys?(target: object): unknown[];
  getMetadata?(key: unknown, target: object): unknown;
  defineMetadata?(key: unknown, value: unknown, target: object): void;
};

const NEST_KEYS = [
  "graphql:resolver_type",
  "graphql:resolve_property",
  "graphql:resolve_reference",
  "websockets:message_mapping",
  "microservices:pattern",
];

/** Whether one of NestJS's decorators has made the function a route, a resolver or a handler of messages. */
export function isNestHandler(method: unknown): boolean {
  if (typeof method !== "function") return false;
  const read = (key: string): unknown => reflect.getMetadata?.(key, method);
  // Other routers use these two keys as well, but name the HTTP method in letters.
  return (read("path") !== undefined && typeof read("method") === "number") || NEST_KEYS.some(read);
}

/** A sealed controller takes no mark, so its class does. */
export function markMounted(controller: object): void {
  const holder = Object.isExtensible(controller) ? controller : Object.getPrototypeOf(controller);
  if (holder !== Object.prototype) Reflect.defineProperty(holder, MOUNTED, { value: true, configurable: true });
}

/** The parts of Express's, Koa's, Fastify's and Hono's first arguments that matter here. */
interface Given {
  access?: Access;
  state?: { access?: Access };
  socket?: { server?: unknown };
  env?: { incoming?: Given };
}

function judgeCall(given: Given): "guarded" | "open" | "unknown" {
  for (let state = findLatestState(given); state; state = state.earlier) {
    if (state.access?.object || state.access?.filter) return "guarded";
    if (!state.earlier) return "open";
  }
  // An `access` that no middleware of ours has set is a test's stand-in.
  if (given.access ?? given.state?.access) return "guarded";
  return (given.env?.incoming ?? given).socket?.server ? "open" : "unknown";
}

export function requireMount(original: object, name: string | symbol, label: string): object {
  if (wrappers.has(original)) return original;
  let hasWarned = false;
  function checkCall(self: Controller, first: unknown): void {
    const where = `${label} on ${self ? `${self.constructor?.name}.` : ""}${String(name)}`;
    if (isNestHandler(wrapper) || isNestHandler(self?.[name])) {
      throw new SpeaksforError(
        "unguarded_route",
        `${where} does nothing under NestJS: import it from "speaksfor/nest"`,
      );
    }
    const call = judgeCall(Object(first));
    const message = `${where} was not checked, since its controller was never given to auth.mount`;
    if (call === "open") throw new SpeaksforError("unguarded_route", message);
    // A router that hands its methods plain values looks like a unit test.
    if (call === "unknown" && !hasWarned && process.env.NODE_ENV !== "test") {
      hasWarned = true;
      process.emitWarning(message, { code: "unguarded_route" });
    }
  }
  // A proxy keeps the function's name, length, properties and kind, by which other decorators tell an async one.
  const wrapper = new Proxy(original as () => unknown, {
    apply(method, self: Controller, args) {
      if (!self?.[MOUNTED]) checkCall(self, args[0]);
      return Reflect.apply(method, self, args);
    },
  });
  for (const key of reflect.getMetadataKeys?.(original) ?? []) {
    reflect.defineMetadata?.(key, reflect.getMetadata?.(key, original), wrapper);
  }
  wrappers.add(wrapper);
  return wrapper;
}
