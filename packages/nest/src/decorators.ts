// The decorators, and how they add up over a class and its base classes. They only record; the module reads.
import { type CanActivate, createParamDecorator, type ExecutionContext, Inject, UseGuards } from "@nestjs/common";
import { mistake } from "@speaksfor/core";
import type { GuardKind } from "@speaksfor/guard";
import { findAccess } from "./graphql.ts";

export type Decorator = ClassDecorator & MethodDecorator;
export type DeclaredGuard = { kind: GuardKind; name: string; options: object };
type Note = DeclaredGuard | "public";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const NOTES = Symbol.for("speaksfor.nest.notes");
/** The module's global guard sets this on each context that it sees. */
export const SEEN: unique symbol = Symbol.for("speaksfor.nest.seen");
/** Every guarded class depends on this provider, so Nest does not start without the module, and names this key. */
export const IMPORTED: unique symbol = Symbol.for("SpeaksforModule.forRoot()");

/** For a class that a factory makes, which Nest injects nothing into. */
const needsModule: CanActivate = {
  canActivate(context) {
    if (SEEN in context) return true;
    const [type, handler] = [context.getClass(), context.getHandler()];
    // Global guards may not reach a microservice, whose public handler can stand in a guarded class.
    const { isPublic, guards } = readDeclared(type.prototype, handler.name);
    if (isPublic && guards.length === 0 && type.prototype[handler.name] === handler) return true;
    throw mistake(`${type.name}.${handler.name}`, "its guard needs SpeaksforModule");
  },
};

/** Every prototype that has a guard, since Nest lists no class that is not a controller or a provider. */
export const guarded: Set<object> = new Set();

/**
 * Notes are kept by the method's name, since another decorator may replace its function. Guards are kept on the function
 * too, since a mixin may copy that to another class, with its route. No name: the class's.
 */
export function notesOn(prototype: object, method?: string): Note[] {
  const value = method && Object.getOwnPropertyDescriptor(prototype, method)?.value;
  const copied = typeof value === "function" ? Reflect.getOwnMetadata(NOTES, value) : undefined;
  return Reflect.getOwnMetadata(NOTES, prototype, method as string) ?? copied ?? [];
}

function decorator(label: string, note: Note): Decorator {
  return (target: object, key?: unknown, descriptor?: PropertyDescriptor) => {
    if (typeof key === "object") throw mistake(label, 'like Nest\'s own decorators, it needs "experimentalDecorators"');
    const isClass = typeof target === "function";
    if (isClass ? key !== undefined : typeof key !== "string" || typeof descriptor?.value !== "function") {
      throw mistake(label, "it belongs on a class, or on a method that is not static");
    }
    const [prototype, method] = [isClass ? target.prototype : target, key as string];
    // Decorators are applied from the bottom up.
    const notes = [note, ...(Reflect.getOwnMetadata(NOTES, prototype, method) ?? [])];
    if (notes.includes("public") && notes.some((one) => one !== "public")) {
      throw mistake(
        `${prototype.constructor.name}${isClass ? "" : `.${method}`}`,
        "@Public() cannot stand beside a guard",
      );
    }
    Reflect.defineMetadata(NOTES, notes, prototype, method);
    if (note === "public") return;
    if (descriptor) Reflect.defineMetadata(NOTES, notes, descriptor.value);
    if (notes.length > 1) return;
    guarded.add(prototype);
    Inject(IMPORTED)(prototype, IMPORTED);
    if (descriptor) UseGuards(needsModule)(target, method, descriptor);
    else UseGuards(needsModule)(target as typeof Object);
  };
}

export const guard =
  (kind: GuardKind, label: string) =>
  (name: string, options: object = {}): Decorator => {
    if (typeof name !== "string") throw mistake(label, 'it needs a name, such as "doc.read"');
    return decorator(label, { kind, name, options });
  };

/** Lets anyone through. On a class it covers the methods that have no guard, but none that a subclass declares. */
export function Public(...none: []): Decorator {
  if (none.length > 0) throw mistake("@Public", "it needs a call, as in @Public()");
  return decorator("@Public", "public");
}

const accessParameter = createParamDecorator((_data: unknown, context: ExecutionContext) => {
  const type: string = context.getType();
  const access = type === "graphql" ? findAccess(context) : type === "http" && context.getArgByIndex(0).access;
  if (access) return access;
  throw mistake("@Access()", "it needs SpeaksforModule, and an HTTP route or a GraphQL resolver");
});

export function accessDecorator(...none: []): ParameterDecorator {
  if (none.length > 0) throw mistake("@Access", "it needs a call with no arguments, as in @Access()");
  return accessParameter();
}

export const listPrototypes = (prototype: object | null): object[] =>
  prototype ? [...listPrototypes(Object.getPrototypeOf(prototype)), prototype] : [];

const guardsIn = (notes: Note[]): DeclaredGuard[] => notes.filter((note) => note !== "public");

/**
 * The guards that a method must pass: its classes', base classes first, and then its own. `isPublic` counts only where
 * there are none. An override inherits guards but never `@Public()`, so no route becomes public by accident.
 */
export function readDeclared(prototype: object, method: string): { guards: DeclaredGuard[]; isPublic: boolean } {
  const shared: DeclaredGuard[] = [];
  let own: DeclaredGuard[] = [];
  let isPublic = false;
  // How many of the classes' guards the method's own `@Public()` lifts: not those that a subclass adds.
  let lifted = 0;
  for (const holder of listPrototypes(prototype)) {
    const [ofClass, ofMethod] = [notesOn(holder), notesOn(holder, method)];
    shared.push(...guardsIn(ofClass));
    if (Object.hasOwn(holder, method)) [isPublic, lifted] = [false, 0];
    if (ofMethod.length > 0) own = guardsIn(ofMethod);
    if (ofMethod.includes("public")) [isPublic, lifted] = [true, shared.length];
    isPublic ||= ofClass.includes("public");
  }
  return { guards: [...shared.slice(lifted), ...own], isPublic };
}
