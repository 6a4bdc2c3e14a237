// Reads the decorators' notes on a controller, through its base classes.
import { isPromise, mistake, SpeaksforError } from "@speaksfor/core";
import { type DeclaredGuard, type DeclaredRoute, type Note, notesOn } from "./decorators.ts";
import { markMounted } from "./unmounted.ts";

export type Handler = (...args: unknown[]) => unknown;

export interface Action extends DeclaredRoute {
  /** From top to bottom, as they are written. */
  guards: DeclaredGuard[];
  handler: Handler;
}

/** Those of base classes first. */
const allNotes = (holder: object | null): Note[] =>
  holder ? [...allNotes(Object.getPrototypeOf(holder)), ...notesOn(holder)] : [];

/** A subclass that declares a method's routes starts it afresh, so that a new route never inherits `@Public()`. */
function mergeNotes(notes: Note[]): { routes: DeclaredRoute[]; guards: DeclaredGuard[] } {
  let routes: DeclaredRoute[] = [];
  let guards: DeclaredGuard[] = [];
  for (const origin of new Set(notes.map((note) => note.origin))) {
    // Decorators are applied from the bottom up.
    const own = notes.filter((note) => note.origin === origin).reverse();
    if (own.some((note) => note.route)) routes = own.flatMap((note) => note.route ?? []);
    guards = own.flatMap((note) => note.guard ?? []);
  }
  return { routes, guards };
}

export function listActions(controller: unknown): Action[] {
  if (typeof controller === "function")
    throw mistake("auth.mount", "it takes an instance of a controller, not a class");
  if (isPromise(controller)) throw mistake("auth.mount", "it was given a promise; await it first");
  const notes = typeof controller === "object" ? allNotes(controller) : [];
  if (notes.length === 0) throw mistake("auth.mount", "it takes a controller with decorated methods, or routes");
  const instance = controller as Record<string | symbol, Handler>;
  markMounted(instance);
  return [...new Set(notes.map((note) => note.name))].flatMap((name) => {
    const { routes, guards } = mergeNotes(notes.filter((note) => note.name === name));
    const where = `${instance.constructor.name}.${String(name)}`;
    if (!routes[0]) throw mistake(where, "it has a guard but no route, such as @Get");
    if (guards.length === 0) {
      const { method, path } = routes[0];
      throw new SpeaksforError("unguarded_route", `${where} (${method} ${path}) has neither a guard nor @Public()`);
    }
    if (guards.length > 1 && guards.some(({ kind }) => kind === "public")) {
      throw mistake(where, "@Public() cannot stand beside a guard");
    }
    const handler = (instance[name] as Handler).bind(instance);
    return routes.map((route) => ({ ...route, guards, handler }));
  });
}
