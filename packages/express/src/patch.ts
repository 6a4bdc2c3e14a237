// All that is changed in Express, for rule H1: the two methods by which a router calls a layer, and `req.route`.
// Apps' own functions and stacks are left as they are, so it does not matter what else wraps them.
import { loadedModules, type Owner } from "@speaksfor/http";
import type { NextFunction, Request, Response } from "express";
import { adopt, approach, beforeError, beforeLayer } from "./gate.ts";
import { answeringRefusals, respond } from "./respond.ts";
import { type Layer, type Route, topLayers } from "./routes.ts";

const PATCH = Symbol.for("speaksfor.patch");
const ROUTE = Symbol.for("speaksfor.route");

type OnRequest = (this: Layer, req: Request, res: Response, next: NextFunction) => unknown;
type OnError = (this: Layer, error: unknown, req: Request, res: Response, next: NextFunction) => unknown;

/** The prototype of layers. Express 4 has the names with an underscore. */
interface Layers {
  handleRequest?: OnRequest;
  handleError?: OnError;
  handle_request?: OnRequest;
  handle_error?: OnError;
  [PATCH]?: OnRequest;
}

type Watched = Request & { [ROUTE]?: Route };

/** Speaks for an `auth` that an error skipped, when a wrapper hides whose it is. */
let latest: Owner;

/** It patches again if another library has since replaced the method, which may not call ours. Twice does no harm. */
function patch(layers: Layers | undefined): void {
  const onRequest = layers?.handleRequest ?? layers?.handle_request;
  if (!layers || !onRequest || onRequest === layers[PATCH]) return;
  const isFive = layers.handleRequest !== undefined;
  const onError = (isFive ? layers.handleError : layers.handle_error) as OnError;
  layers[PATCH] = function (req, res, next) {
    const refusal = beforeLayer(this, req, res);
    if (refusal) return respond(refusal, res, next);
    return onRequest.call(this, req, res, "method" in this ? answeringRefusals(res, next) : next);
  };
  layers[isFive ? "handleRequest" : "handle_request"] = layers[PATCH];
  layers[isFive ? "handleError" : "handle_error"] = function (error, req, res, next) {
    beforeError(this, req, latest);
    return onError.call(this, error, req, res, next);
  };
}

const patchLike = (layer: Layer | undefined): void => patch(layer && Object.getPrototypeOf(layer));

export function prepare(owner: Owner, app?: unknown): void {
  latest = owner;
  patchLike(topLayers(app)?.[0]);
  for (const found of loadedModules(/[\\/]router[\\/](lib[\\/])?layer\.js$/)) {
    patch((found as { prototype?: Layers } | undefined)?.prototype);
  }
}

/** A router assigns `req.route` before it runs a route, which may come from another copy of Express. */
const WATCHED_ROUTE: PropertyDescriptor & ThisType<Watched> = {
  configurable: true,
  enumerable: true,
  get() {
    return this[ROUTE];
  },
  set(route: Route | undefined) {
    if (route === this[ROUTE]) return;
    this[ROUTE] = route;
    if (!Array.isArray(route?.stack)) return;
    patchLike(route.stack[0]);
    approach(this, route);
  },
};

const patchedApps = new WeakSet<object>();

/** The accessor is the request's own. One on `app.request` would be lost in an app that is mounted on a router. */
export function watch(req: Watched, owner: Owner): undefined {
  adopt(req, owner);
  if (!(ROUTE in req)) {
    const { route, app } = req as Request;
    Object.defineProperty(req, "route", WATCHED_ROUTE);
    (req as Watched)[ROUTE] = route;
    patchLike(route?.stack?.[0]);
    if (app && !patchedApps.has(app)) {
      patchedApps.add(app);
      patchLike(topLayers(app)?.[0]);
    }
  }
}
