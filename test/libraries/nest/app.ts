// Nest apps for tests. Jest compiles standard decorators, so Nest's legacy ones are applied as the compiler would.
import "reflect-metadata";
import { createRequire } from "node:module";
import * as common from "@nestjs/common";
import { BaseExceptionFilter, NestFactory } from "@nestjs/core";
import * as api from "speaksfor/nest";

/** `methods` gives each method's decorators from top to bottom. A list among them holds those of its parameters. */
export function decorate(type, ofClass, methods = {}) {
  for (const [name, all] of Object.entries(methods)) {
    const parameters = all.find(Array.isArray) ?? [];
    for (const [index, parameter] of parameters.entries()) parameter(type.prototype, name, index);
    const descriptor = Object.getOwnPropertyDescriptor(type.prototype, name);
    const decorators = all.filter((one) => one !== parameters);
    Object.defineProperty(type.prototype, name, Reflect.decorate(decorators, type.prototype, name, descriptor));
  }
  return Reflect.decorate(ofClass, type);
}

async function createPlatform(kind, { trustProxy, http2 }) {
  if (kind === "express") return new (await import("@nestjs/platform-express")).ExpressAdapter();
  // Before Node 24.9, Jest cannot `require` an ES module as Node can, and @fastify/middie does. It gets the real one.
  const fromMiddie = createRequire(createRequire(import.meta.url).resolve("@fastify/middie"));
  const path = fromMiddie.resolve("path-to-regexp");
  const real = await import(path);
  import.meta.jest?.doMock(path, () => real);
  const { FastifyAdapter } = await import("@nestjs/platform-fastify");
  return new FastifyAdapter({
    trustProxy,
    http2,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 16_384 },
  });
}

/** An app of one module, which has yet to start. */
export async function createApp(kind, metadata, options = {}) {
  const root = decorate(class AppModule {}, [common.Module(metadata)]);
  const settings = { logger: false, abortOnError: false, bodyParser: options.parsers !== false };
  return NestFactory.create(root, await createPlatform(kind, options), settings);
}

/** Starts the app, and gives its `node:http` listener. */
export async function toListener(app) {
  await app.init();
  const platform = app.getHttpAdapter().getInstance();
  if (!platform.routing) return platform;
  await platform.ready();
  return platform.routing;
}

/** Like the other frameworks' default handlers, it answers with an error's own status. */
class Recorder extends BaseExceptionFilter {
  errors = [];
  catch(error, host) {
    if (error instanceof common.HttpException) return super.catch(error, host);
    this.errors.push(error);
    super.catch(new common.HttpException(String(error?.message), error?.status ?? 500), host);
  }
}

function toController({ method, path, functions }) {
  const handler = functions.at(-1);
  const guards = functions.slice(0, -1).map(({ decorator, args }) => Reflect.get(api, decorator)(...args));
  const route = Reflect.get(common, method[0].toUpperCase() + method.slice(1))(path);
  if (!handler.answer) {
    class Raw {
      async handle(...args) {
        await handler(...args);
      }
    }
    const parameters = [common.Req(), common.Res(), common.Next()];
    return decorate(Raw, [common.Controller()], { handle: [route, common.HttpCode(200), ...guards, parameters] });
  }
  // So that a message names the route, as it does on the other frameworks.
  const name = `${method.toUpperCase()} ${path}`;
  class Route {
    async [name](access, { params, query, body, headers }, response) {
      const value = await handler.answer({ access, params, query, body, headers });
      response.type("application/json");
      return JSON.stringify(value ?? null);
    }
  }
  const parameters = [api.Access(), common.Req(), common.Res({ passthrough: true })];
  return decorate(Route, [common.Controller()], { [name]: [route, common.HttpCode(200), ...guards, parameters] });
}

/** Makes a controller of each route that a suite has written down through test/support/nest.ts. */
export async function boot(kind, { auth, routes, mounts, errors, options }) {
  const imports = [api.SpeaksforModule.forRoot(auth.options)];
  const app = await createApp(kind, { imports, controllers: routes.map(toController) }, options);
  if (kind === "express" && options.parsers !== false) app.useBodyParser("json", { limit: "1mb" });
  if (kind === "express" && options.trustProxy) app.set("trust proxy", true);
  app.useGlobalFilters(Object.assign(new Recorder(app.getHttpAdapter()), { errors }));
  for (const mount of mounts) app.get(api.SpeaksforModule).mount(...mount);
  return toListener(app);
}
