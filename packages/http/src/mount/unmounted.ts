// A guard's decorator does nothing until `auth.mount` reads it. So it wraps its method, which then tells a request that
// went round `auth.mount` from a unit test's call.
import { SpeaksforError } from "@speaksfor/core";
import type { Access } from "../access.ts";
import { findLatestState } from "../request-state.ts";

type Method = (this: Record<PropertyKey, unknown> | undefined, ...args: unknown[]) => unknown;

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const MOUNTED = Symbol.for("speaksfor.mounted");
const WRAPPED = Symbol.for("speaksfor.wrapped");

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
  const has = (key: string): boolean => reflect.getMetadata?.(key, method as object) !== undefined;
  return typeof method === "function" && ((has("path") && has("method")) || NEST_KEYS.some(has));
}

export const markMounted = (controller: object): void =>
  void Reflect.defineProperty(controller, MOUNTED, { value: true, configurable: true });

/** The parts of Express's, Koa's, Fastify's and Hono's first arguments that matter here. */
interface Given {
  access?: Access;
  state?: { access?: Access };
  socket?: { server?: unknown };
  env?: { incoming?: Given };
}

function judgeCall(given: Given): "guarded" | "open" | "unknown" {
  const state = findLatestState(given);
  if (state) return state.access?.object || state.access?.filter ? "guarded" : "open";
  // An `access` that no middleware of ours has set is a test's stand-in.
  if (given.access ?? given.state?.access) return "guarded";
  return (given.env?.incoming ?? given).socket?.server ? "open" : "unknown";
}

export function requireMount(original: object, name: string | symbol, label: string): object {
  if (WRAPPED in original) return original;
  let hasWarned = false;
  const wrapper: Method = function (...args) {
    if (this?.[MOUNTED]) return Reflect.apply(original as Method, this, args);
    const where = `${label} on ${this ? `${this.constructor?.name}.` : ""}${String(name)}`;
    if (isNestHandler(wrapper) || isNestHandler(this?.[name])) {
      throw new SpeaksforError(
        "unguarded_route",
        `${where} does nothing under NestJS: import it from "speaksfor/nest"`,
      );
    }
    const call = judgeCall(Object(args[0]));
    const message = `${where} was not checked, since its controller was never given to auth.mount`;
    if (call === "open") throw new SpeaksforError("unguarded_route", message);
    // A router that hands its methods plain values looks like a unit test.
    if (call === "unknown" && !hasWarned && process.env.NODE_ENV !== "test") {
      hasWarned = true;
      process.emitWarning(message, { code: "unguarded_route" });
    }
    return Reflect.apply(original as Method, this, args);
  };
  // Its name and length, and what other decorators have put on it.
  const { prototype: _, ...properties } = Object.getOwnPropertyDescriptors(original) as PropertyDescriptorMap;
  for (const key of reflect.getMetadataKeys?.(original) ?? []) {
    reflect.defineMetadata?.(key, reflect.getMetadata?.(key, original), wrapper);
  }
  return Object.defineProperties(wrapper, { ...properties, [WRAPPED]: { value: true } });
}
