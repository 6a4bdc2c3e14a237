// Decorators for controller classes, of the standard and the legacy kind. They record; `auth.mount` reads.

import { mistake } from "@speaksfor/core";
import type { GuardKind } from "@speaksfor/guard";
import type { GuardOptions, ListOptions } from "../options.ts";
import type { Endpoint } from "./endpoint.ts";
import { requireMount } from "./unmounted.ts";

/** A decorator of a method, with or without `experimentalDecorators`. */
export interface RouteDecorator {
  (method: (...args: never[]) => unknown, context: { kind: "method"; static: false; private: false }): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

export type DeclaredGuard = { kind: GuardKind; name: string; options: object } | { kind: "public" };
export type DeclaredRoute = Pick<Endpoint, "method" | "path">;

/** What one decorator says of one method. */
export interface Note {
  name: string | symbol;
  /** The same for all notes that one class makes on the method. */
  origin: unknown;
  route?: DeclaredRoute;
  guard?: DeclaredGuard;
}

const NOTES = Symbol.for("speaksfor.notes");

/** Legacy decorators leave their notes on the prototype, and standard ones on each instance. */
export const notesOn = (holder: object): Note[] =>
  Object.hasOwn(holder, NOTES) ? (holder as { [NOTES]: Note[] })[NOTES] : [];

function addNote(holder: object, note: Note): void {
  Object.defineProperty(holder, NOTES, { value: [...notesOn(holder), note], configurable: true });
}

function decorator(label: string, said: Pick<Note, "route" | "guard">): RouteDecorator {
  const misplaced = (): Error => mistake(label, "it belongs on a public method that is not static");
  const guards = said.guard !== undefined && said.guard.kind !== "public";
  return (target: object, second: unknown, descriptor?: PropertyDescriptor) => {
    if (typeof second !== "object") {
      if (typeof target === "function" || typeof descriptor?.value !== "function") throw misplaced();
      const name = second as string | symbol;
      addNote(target, { name, origin: target, ...said });
      if (guards) descriptor.value = requireMount(descriptor.value, name, label);
      return undefined;
    }
    const context = second as ClassMethodDecoratorContext;
    if (context.kind !== "method" || context.static || context.private) throw misplaced();
    // Where there is no `Symbol.metadata`, tsc gives no metadata, but it makes one `access.get` for each member.
    const note = { name: context.name, origin: context.metadata ?? context.access.get, ...said };
    context.addInitializer(function () {
      addNote(this as object, note);
    });
    return guards ? requireMount(target, context.name, label) : undefined;
  };
}

const route =
  (method: Endpoint["method"], label: string) =>
  (path: string): RouteDecorator => {
    if (typeof path !== "string" || !path.startsWith("/")) throw mistake(label, 'it needs a path that starts with "/"');
    return decorator(label, { route: { method, path } });
  };

export const Get = route("GET", "@Get");
export const Post = route("POST", "@Post");
export const Put = route("PUT", "@Put");
export const Patch = route("PATCH", "@Patch");
export const Delete = route("DELETE", "@Delete");

const guard =
  (kind: GuardKind, label: string) =>
  (name: string, options: object = {}): RouteDecorator => {
    if (typeof name !== "string") throw mistake(label, 'it needs a name, such as "doc.read"');
    return decorator(label, { guard: { kind, name, options } });
  };

/** The adapters give these their framework's type of request. */
export type GuardDecorator<R> = (name: string, options?: GuardOptions<R>) => RouteDecorator;
export type ListDecorator<R> = (operation: string, options?: ListOptions<R>) => RouteDecorator;

export const Guard = guard("guard", "@Guard");
export const Role = guard("role", "@Role");
export const List = guard("list", "@List");

/** As `auth.public()`. */
export function Public(...none: []): RouteDecorator {
  if (none.length > 0) throw mistake("@Public", "it needs a call, as in @Public()");
  return decorator("@Public", { guard: { kind: "public" } });
}
