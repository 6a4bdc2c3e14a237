// Rule H1 on Express. A router assigns `req.route` just before it runs a route, and that is our cue to look at it.
// A route with a guard for each of its methods is left as it is. Any other gets a gate as its first layer, once.
import { goesOnAfterAuth, hasPassed, type Mark, markOf, type Outcome, PUBLIC, unguarded } from "@speaksfor/http";
import type { NextFunction, Request, Response } from "express";
import { respond } from "./respond.ts";
import { functionsOf, GATE, guardOf, type Layer, passesOn, type Route, routesOf } from "./routes.ts";

const ROUTE = Symbol.for("speaksfor.route");
/** The app in which the request met `auth`. */
const APP = Symbol.for("speaksfor.app");

type Watched = Request & { [ROUTE]?: Route; [APP]?: unknown };

/** How many layers each route had when it was last looked at: a method can be added late. */
const inspected = new WeakMap<Route, number>();

const appsOf = (req: Watched): unknown[] =>
  [...new Set([req[APP], req.app])].filter((app) => typeof app === "function");

function gateFor(route: Route): Layer["handle"] {
  let covers: Mark[] = [];
  let ownGuards = { layers: 0, byMethod: new Map<string, boolean>() };

  function needsCover(method: string): boolean {
    if (ownGuards.layers !== route.stack.length) ownGuards = { layers: route.stack.length, byMethod: new Map() };
    let needs = ownGuards.byMethod.get(method);
    if (needs === undefined) {
      needs = !passesOn(route, method.toLowerCase()) && !guardOf(route, method.toLowerCase());
      ownGuards.byMethod.set(method, needs);
    }
    return needs;
  }

  function verdict(req: Watched): Outcome {
    if (!req[APP] || !needsCover(req.method)) return undefined;
    // `req.next` stands for one run of one router, so a guard that saw the same one stands in this route's router.
    const covered = (): boolean =>
      hasPassed(req, ({ mark, frame }) => covers.includes(mark) || (frame === req.next && mark.label !== PUBLIC));
    if (covered()) return undefined;
    // The route may be new, or mounted in a new place.
    const places = appsOf(req).flatMap((app) => routesOf(app).filter((found) => found.route === route));
    covers = places.flatMap((place) => place.covers);
    return covered() ? undefined : unguarded(req, req.method, places[0]?.path ?? String(route.path));
  }

  const gate = (req: Request, res: Response, next: NextFunction): void => respond(verdict(req), res, next);
  return Object.assign(gate, { [GATE]: true });
}

/** An error skips the guards that follow it, and an error handler inside the route can then resume past them. */
function checkpointFor(route: Route, skipped: Layer[]): Layer["handle"] {
  const checkpoint = (req: Request, res: Response, next: NextFunction): void => {
    const marks = functionsOf({ ...route, stack: skipped }, req.method.toLowerCase()).flatMap(
      (one) => markOf(one) ?? [],
    );
    const passed = marks.every((mark) => hasPassed(req, (pass) => pass.mark === mark));
    respond(passed ? undefined : unguarded(req, req.method, String(route.path)), res, next);
  };
  return Object.assign(checkpoint, { [GATE]: true });
}

const layerLike = (model: Layer, handle: Layer["handle"], method: string | undefined): Layer =>
  Object.assign(Object.create(Object.getPrototypeOf(model)), model, { handle, name: handle.name, method });

function inspect(route: Route): void {
  const own = route.stack.filter(({ handle }) => !(GATE in handle));
  const stack = own.flatMap((layer, index) => {
    const resumes = layer.handle.length === 4 && own.slice(index).some(({ handle }) => handle.length < 4);
    return resumes ? [layer, layerLike(layer, checkpointFor(route, own.slice(0, index)), layer.method)] : [layer];
  });
  if (own[0] && !Object.keys(route.methods).every((method) => guardOf(route, method))) {
    stack.unshift(layerLike(own[0], gateFor(route), undefined));
  }
  // A new array, since a request under way may be counting through the old one.
  if (stack.length > own.length) route.stack = stack;
  inspected.set(route, route.stack.length);
}

/** One descriptor for all requests: nothing is allocated for each. */
const WATCHED_ROUTE: PropertyDescriptor & ThisType<Watched> = {
  configurable: true,
  enumerable: true,
  get() {
    return this[ROUTE];
  },
  set(route: Route | undefined) {
    if (route === this[ROUTE]) return;
    this[ROUTE] = route;
    if (Array.isArray(route?.stack) && inspected.get(route) !== route.stack.length) inspect(route);
  },
};

/** The accessor is the request's own. One on `app.request` would be lost in an app that is mounted on a router. */
export function watch(req: Watched): string | undefined {
  if (req[APP]) return undefined;
  const { route } = req;
  // Express swaps each request's prototype, after which V8 makes a new hidden class for every property that is added.
  // Turning a plain property into an accessor moves the request to dictionary mode, where additions are cheap.
  req.route = route;
  Object.defineProperty(req, "route", WATCHED_ROUTE);
  req[ROUTE] = route;
  req[APP] = req.app ?? true;
  if (!Array.isArray(route?.stack)) return undefined;
  // No gate runs for the route that `auth` itself stands in.
  const method = req.method.toLowerCase();
  return goesOnAfterAuth(functionsOf(route, method)) && !guardOf(route, method) ? String(route.path) : undefined;
}
