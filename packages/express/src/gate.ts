// Rule H1 on Express. It follows each request from layer to layer, so that it knows where each guard ran, whatever
// wraps it, and stops the request before a handler that no guard covers.
import {
  cacheCount,
  FAULTS,
  type GuardCount,
  type GuardTag,
  handsOn,
  isGuard,
  joinPaths,
  type Outcome,
  type Owner,
  PUBLIC,
  reaches,
  readMark,
  splitPath,
  UNKNOWN,
  UNKNOWN_PATH,
  unguarded,
  withheld,
} from "@speaksfor/http";
import type { Request, Response } from "express";
import {
  countAppGuards,
  findRoutes,
  type Gating,
  isMiddleware,
  type Layer,
  mountPaths,
  planGating,
  type Route,
  see,
} from "./routes.ts";
import { withhold } from "./withhold.ts";

/** Registered, so that the ESM and CommonJS builds see each other's work. */
const TRAIL = Symbol.for("speaksfor.trail");

/** One run of one router, for which `req.next` stands. */
interface Frame {
  readonly next: unknown;
  readonly parent: Frame | undefined;
  /** The layer that is running: one of `use`, or else one of `route`. */
  layer: Layer | undefined;
  route: Route | undefined;
  /** A guard in the running layer of `use` has refused. That stands if an error follows, and not if the app goes on. */
  refusal: Cover | undefined;
  /** In this route: a guard has let the request through; one has not; an error has come by; the answer is watched. */
  passed: boolean;
  missed: boolean;
  erred: boolean;
  held: boolean;
}

/** What became of a guard that was mounted with `use`. It bears on the routes that the request reaches in its frame. */
interface Cover {
  readonly label: string;
  readonly passed: boolean;
  readonly layer: Layer | undefined;
  readonly frame: Frame;
  /** The part of the request's path that led to it. */
  readonly base: string;
  readonly earlier: Cover | undefined;
}

interface Trail {
  /** Undefined until the request meets `auth`. Till then it is not ours to refuse. */
  owner: Owner | undefined;
  /** The app in which that happened. */
  app: unknown;
  frame: Frame;
  covers: Cover | undefined;
}

type Followed = Request & { [TRAIL]?: Trail };

const newFrame = (next: unknown, parent: Frame | undefined): Frame => ({
  next,
  parent,
  layer: undefined,
  route: undefined,
  refusal: undefined,
  passed: false,
  missed: false,
  erred: false,
  held: false,
});

/** The servers on which a request has met `auth`. Others' requests keep their layout in memory. */
const servers = new WeakSet<object>();
const findServer = (req: Request): object => (req.socket as { server?: object } | undefined)?.server ?? req;

/** The request's trail, brought up to the router that it is in. */
function follow(req: Followed): Trail {
  const { next } = req;
  const trail = req[TRAIL];
  if (!trail) {
    // Express swaps each request's prototype, after which V8 makes a new hidden class for every property that is added.
    // Deleting a property moves the request to dictionary mode, where additions are cheap.
    if (servers.has(findServer(req))) Reflect.deleteProperty(req, "next");
    req.next = next;
    req[TRAIL] = { owner: undefined, app: undefined, frame: newFrame(next, undefined), covers: undefined };
    return req[TRAIL];
  }
  let frame: Frame | undefined = trail.frame;
  while (frame && frame.next !== next) frame = frame.parent;
  trail.frame = frame ?? newFrame(next, trail.frame);
  return trail;
}

function enter(frame: Frame, layer: Layer | undefined, route: Route | undefined): void {
  frame.layer = layer;
  frame.route = route;
  frame.refusal = undefined;
  frame.passed = frame.missed = frame.erred = frame.held = false;
}

export const findOwner = (req: Followed): Owner | undefined => req[TRAIL]?.owner;

export function adopt(req: Request, owner: Owner): void {
  const trail = follow(req);
  if (!trail.owner) servers.add(findServer(req));
  trail.owner ??= owner;
  trail.app ??= req.app;
}

/** A router has matched a route, and is about to call its parameter callbacks. */
export function approach(req: Request, route: Route): void {
  enter(follow(req).frame, undefined, route);
}

/** The layers of the app's own in which a guard has run. No mark would show that an error skips a guard there. */
const wrappers = new WeakMap<Layer, GuardTag>();

export function record(req: Request, mark: GuardTag, passed: boolean): void {
  const trail = follow(req);
  const { frame } = trail;
  const { label } = mark;
  if (frame.layer && label !== PUBLIC && !readMark(frame.layer.handle)) wrappers.set(frame.layer, mark);
  if (frame.route) {
    frame[passed ? "passed" : "missed"] = true;
    return;
  }
  const cover = { label, passed, layer: frame.layer, frame, base: req.baseUrl ?? "", earlier: trail.covers };
  frame.refusal = passed ? undefined : cover;
  if (passed) trail.covers = cover;
}

/** An error has followed a guard's refusal, or has skipped the guard. */
function upholdRefusal(trail: Trail): void {
  const { refusal } = trail.frame;
  if (refusal) trail.covers = { ...refusal, earlier: trail.covers };
  trail.frame.refusal = undefined;
}

/** Whether the request is still in the router where the guard stands, or in one that was entered from there. */
function isAround({ frame }: Cover, trail: Trail): boolean {
  let open: Frame | undefined = trail.frame;
  while (open && open !== frame) open = open.parent;
  return open !== undefined;
}

/** False when the app has rewritten the path since. */
const isUnder = ({ base }: Cover, req: Request): boolean =>
  base === "" || (req.baseUrl + req.path).toLowerCase().startsWith(base.toLowerCase());

/** `use(path, auth.public())` opens the routes that are written under that path. With no path it opens none. */
function opens(cover: Cover, trail: Trail, req: Request, route: Route): boolean {
  const paths = cover.layer ? mountPaths(cover.layer) : [];
  if (paths.length === 0 || paths.some((path) => splitPath(path).length === 0)) return false;
  const own = [route.path].flat().map(String);
  let written = own;
  for (let frame = trail.frame; frame !== cover.frame && frame.parent; frame = frame.parent) {
    const { layer, route: caller } = frame.parent;
    if (!layer || caller) continue;
    const mounts = mountPaths(layer);
    // A mount path that cannot be read may have matched the public path through a parameter.
    if (mounts.includes(UNKNOWN_PATH) && (layer.keys?.length ?? 0) > (cover.layer?.keys?.length ?? 0)) return false;
    written = mounts.flatMap((mount) => written.map((rest) => joinPaths(mount, rest)));
  }
  // The request shows how much of the path is left for the route itself, even where mount paths cannot be read.
  const beyond = splitPath(cover.base).length - splitPath(req.baseUrl).length;
  const fitsRest = (path: string): boolean => own.some((one) => reaches(splitPath(path).slice(-beyond).join("/"), one));
  return paths.some((path) => written.some((one) => reaches(path, one)) && (beyond <= 0 || fitsRest(path)));
}

function isCovered(trail: Trail, req: Request, route: Route): boolean {
  for (let cover = trail.covers; cover; cover = cover.earlier) {
    if (!cover.passed || !isAround(cover, trail)) continue;
    if (cover.label === PUBLIC) {
      if (isUnder(cover, req) && opens(cover, trail, req, route)) return true;
    } else if (cover.frame === trail.frame || isUnder(cover, req)) return true;
  }
  return false;
}

function hasSlipped(trail: Trail, req: Request): boolean {
  for (let cover = trail.covers; cover; cover = cover.earlier) {
    if (!cover.passed && isAround(cover, trail) && isUnder(cover, req)) return true;
  }
  return trail.frame.missed && trail.frame.erred;
}

const findCount = ({ app }: Trail, owner: Owner, req: Request): GuardCount =>
  cacheCount(req.app ?? owner, owner, () => countAppGuards(owner, app, req.app));

/** For each route, what its gatings were made from: a method or a guard can be added late. */
const gatings = new WeakMap<Route, { layers: number; count: GuardCount; byMethod: Map<string, Gating> }>();

function findGating(route: Route, method: string, count: GuardCount): Gating {
  let known = gatings.get(route);
  if (known?.layers !== route.stack.length || known.count !== count) {
    known = { layers: route.stack.length, count, byMethod: new Map() };
    gatings.set(route, known);
  }
  let gating = known.byMethod.get(method);
  if (!gating) {
    gating = planGating(route, method.toLowerCase(), count);
    known.byMethod.set(method, gating);
  }
  return gating;
}

function nameRoute({ app }: Trail, req: Request, route: Route): string {
  const apps = [...new Set([app, req.app])].filter((one) => typeof one === "function");
  const found = apps.flatMap(findRoutes).find((one) => one.route === route);
  return `${req.method} ${found?.path ?? String(route.path)}`;
}

/** Only the layers inside a route have the property, even those for all methods. */
const isInRoute = (layer: Layer): boolean => "method" in layer;

/** NestJS copies a method's metadata to the function that it gives Express. Such a route has no place for a guard. */
const describeForgotten = ({ handle }: Layer): string =>
  (Reflect as { hasMetadata?(key: string, target: object): boolean }).hasMetadata?.("path", handle)
    ? 'is a NestJS route: use SpeaksforModule from "speaksfor/nest" in place of app.use(auth)'
    : FAULTS.forgotten;

/** A layer is about to run. Gives the refusal, if it must not. */
export function beforeLayer(layer: Layer, req: Request, res: Response): Outcome {
  const trail = follow(req);
  const { frame, owner } = trail;
  if (!isInRoute(layer)) return void enter(frame, layer.route ? undefined : layer, layer.route);
  frame.layer = layer;
  frame.route ??= req.route;
  const { route } = frame;
  if (!owner || !route) return undefined;
  if (hasSlipped(trail, req)) return unguarded(owner, req, nameRoute(trail, req, route), FAULTS.skipped);
  if (frame.passed || isCovered(trail, req, route)) return undefined;
  const { gated, blind } = findGating(route, req.method, findCount(trail, owner, req));
  if (gated.includes(layer)) return unguarded(owner, req, nameRoute(trail, req, route), describeForgotten(layer));
  if (blind && !frame.held) hold(trail, owner, req, res);
  return undefined;
}

/** The function that is about to run may be a handler with a forgotten guard. If it answers, it was. */
function hold(trail: Trail, owner: Owner, req: Request, res: Response): void {
  const { frame } = trail;
  const route = frame.route as Route;
  frame.held = true;
  withhold(res, () => {
    const isOpen = trail.frame === frame && frame.route === route && !frame.passed && !frame.missed;
    return isOpen ? withheld(owner, nameRoute(trail, req, route)) : undefined;
  });
}

/** An error is on its way past a layer, or into it. An error handler may then resume the request. */
export function beforeError(layer: Layer, req: Request, fallback: Owner): void {
  const trail = follow(req);
  const { frame, owner } = trail;
  upholdRefusal(trail);
  if (isInRoute(layer)) {
    frame.layer = layer;
    frame.route ??= req.route;
    frame.erred = true;
  } else enter(frame, layer, undefined);
  const seen = see(layer);
  const mayHide = owner && isMiddleware(layer) && !seen.builtIn && findCount(trail, owner, req).hidden && handsOn(seen);
  const mark = seen.mark ?? wrappers.get(layer) ?? (mayHide ? { label: UNKNOWN } : undefined);
  if (!mark) return;
  adopt(req, mark.owner ?? fallback);
  if (isGuard({ mark }) && mark.label !== PUBLIC) record(req, mark, false);
  upholdRefusal(trail);
}
