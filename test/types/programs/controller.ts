// Compiled by tsc with each kind of decorator, and then run.
import type { Request, Response } from "express";
import type { Context } from "koa";
import { Get, Guard, List, Public, Put, Role } from "speaksfor/express";
import * as koa from "speaksfor/koa";

type Method = (...args: never[]) => unknown;

/** Somebody else's decorator, which replaces the method. */
function Wrapped(method: Method, context: object): undefined;
function Wrapped(prototype: object, name: string, descriptor: PropertyDescriptor): undefined;
function Wrapped(first: object, _second: unknown, descriptor?: PropertyDescriptor): unknown {
  const original = descriptor?.value ?? first;
  function value(this: unknown, ...args: unknown[]) {
    return original.apply(this, args);
  }
  return descriptor ? { ...descriptor, value } : value;
}

export class Docs {
  readonly #label = "docs";

  @Get("/health")
  @Public()
  health(_req: Request, res: Response) {
    res.json(this.#label);
  }

  @Get("/docs")
  @List("doc.read")
  list(req: Request, res: Response) {
    res.json(req.access.filter?.kind);
  }

  @Get("/docs/:doc")
  @Guard("admin.enter")
  @Wrapped
  @Guard("doc.read", { id: (req) => req.params.doc })
  async read(req: Request, res: Response) {
    res.json(req.access.caller.id);
  }

  @Put("/docs/:id")
  @Role("doc.viewer")
  write(_req: Request, res: Response) {
    res.json("written");
  }
}

export class Stricter extends Docs {
  @Role("doc.editor")
  override write(req: Request, res: Response) {
    super.write(req, res);
  }
}

export class Moved extends Docs {
  @Get("/secrets")
  override health() {}
}

export class KoaDocs {
  @koa.Get("/docs/:doc")
  @koa.Guard("doc.read", { id: (ctx) => ctx.params.doc })
  read(ctx: Context) {
    ctx.body = { caller: ctx.state.access.caller.id };
  }
}
