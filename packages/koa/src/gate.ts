// Rule H1 on Koa. A router assigns `ctx.router` just before it runs its routes, and that is our cue to look at them.
// A route that relies on its own guard alone is left as it is. Any other gets a gate as its first function, once.
import { goesOnAfterAuth, hasPassed, isStage, unguarded } from "@speaksfor/http";
import type { Context, Middleware } from "koa";
import { respond } from "./respond.ts";
import { type Cover, coverIn, coversOf, GATE, guardOf, isRouter, type Layer, type Router } from "./routes.ts";

const ROUTER = Symbol.for("speaksfor.router");
const WATCHED = Symbol.for("speaksfor.watched");

type Watched = Context & { [ROUTER]?: unknown; [WATCHED]?: true };

/** How many layers each router had when it was last looked at: routes can be added late. */
const inspected = new WeakMap<Router, number>();

/** The router skips some calls of `use` for a path in another letter case, so a guard counts only if it ran. */
function gateFor(layer: Layer, covers: Cover[]): Middleware {
  const guarded = guardOf(layer) !== undefined;
  const gate: Middleware = (ctx, next) => {
    const ran = ({ mark }: Cover): boolean => hasPassed(ctx, (pass) => pass.mark === mark);
    const covered =
      covers.every((cover) => !cover.certain || ran(cover)) &&
      (guarded || covers.some(ran) || hasPassed(ctx, ({ mark }) => ctx.app.middleware.flatMap(coverIn).includes(mark)));
    return respond(covered ? undefined : unguarded(ctx, ctx.method, String(layer.path)), ctx, next);
  };
  return Object.assign(gate, { [GATE]: true });
}

function inspect(router: Router): void {
  for (const layer of router.stack) {
    if (layer.methods.length === 0) continue;
    const covers = coversOf(router, layer);
    const needsGate = !guardOf(layer) || covers.some(({ certain }) => certain);
    // A new array: a nested router's copy of a layer may share the old one, and have brought the original's gate.
    const own = layer.stack.filter((middleware) => !(GATE in middleware));
    if (needsGate || own.length < layer.stack.length) layer.stack = needsGate ? [gateFor(layer, covers), ...own] : own;
  }
  inspected.set(router, router.stack.length);
}

const WATCHED_ROUTER: PropertyDescriptor & ThisType<Watched> = {
  configurable: true,
  enumerable: true,
  get() {
    return this[ROUTER];
  },
  set(router: unknown) {
    this[ROUTER] = router;
    if (isRouter(router) && inspected.get(router) !== router.stack.length) inspect(router);
  },
};

/** An unguarded route that its gate cannot refuse: `auth` stands in the route, or else the gate came too late. */
function openRoute(ctx: Watched, router: unknown, late: boolean): string | undefined {
  if (!isRouter(router)) return undefined;
  const matched = (ctx.matched ?? []) as Layer[];
  const isOwn = (layer: Layer): boolean => router.stack.includes(layer);
  const ungated = late && matched.some((one) => one.methods.length === 0 && one.stack.some(isStage) && isOwn(one));
  const open = matched.find(
    (layer) =>
      layer.methods.includes(ctx.method) &&
      (ungated || goesOnAfterAuth(layer.stack)) &&
      !guardOf(layer) &&
      isOwn(layer) &&
      coversOf(router, layer).length === 0,
  );
  return open && String(open.path);
}

/** For a request that met a router before the accessor was there. */
function catchUp(ctx: Watched): string | undefined {
  const { router } = ctx;
  Reflect.deleteProperty(ctx, "router");
  ctx.router = router;
  return openRoute(ctx, router, true);
}

/** The accessor goes on this app's own prototype of contexts, once. No other app shares that. */
export function watch(ctx: Watched): string | undefined {
  if (ctx[WATCHED] === undefined) {
    const { context } = ctx.app;
    Object.defineProperties(context, {
      [WATCHED]: { value: true },
      [ROUTER]: { value: context.router, writable: true },
      router: WATCHED_ROUTER,
    });
  }
  return Object.hasOwn(ctx, "router") ? catchUp(ctx) : openRoute(ctx, ctx[ROUTER], false);
}
