// The route on NestJS, bare or guarded. Nest comes from test/libraries, as it does for the build.
import type { Server } from "node:http";
import { find } from "./stacks.ts";

const load = (name: string) => import(`../../test/libraries/node_modules/@nestjs/${name}/index.js`);

/** `ours` is speaksfor/nest, for the guarded route. Decorators are applied as the compiler would apply them. */
export async function serveNest(platform: "express" | "fastify", ours?, options?: object): Promise<Server> {
  const { NestFactory } = await load("core");
  const { Controller, Get, Module, Param } = await load("common");
  const { ExpressAdapter, FastifyAdapter } = await load(`platform-${platform}`);

  class Docs {
    read(id: string) {
      return find(id);
    }
  }
  Param("id")(Docs.prototype, "read", 0);
  const decorators = [Get(":id"), ...(ours ? [ours.Guard("doc.p0")] : [])];
  Reflect.decorate(decorators, Docs.prototype, "read", Object.getOwnPropertyDescriptor(Docs.prototype, "read"));
  Controller("docs")(Docs);

  class App {}
  Module({ imports: ours ? [ours.SpeaksforModule.forRoot(options)] : [], controllers: [Docs] })(App);
  const app = await NestFactory.create(App, new (ExpressAdapter ?? FastifyAdapter)(), { logger: ["error"] });
  await app.init();
  await app.getHttpAdapter().getInstance().ready?.();
  return app.getHttpServer();
}
