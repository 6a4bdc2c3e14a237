// Plays the cases of ../shared/acceptance on NestJS, on both platforms. From the root, after a build:
//   node test/libraries/nest/acceptance.js
import "reflect-metadata";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Controller, HttpCode, Module, Post } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { ExpressAdapter } from "@nestjs/platform-express";
import { FastifyAdapter } from "@nestjs/platform-fastify";

const folder = pathToFileURL("../shared/acceptance/");
if (!existsSync(folder)) {
  console.log("Skipped: there is no ../shared/acceptance.");
  process.exit(0);
}

// The harness keeps its table of frameworks to itself, so it is loaded with one more export.
const source = `${readFileSync(new URL("harness.mjs", folder), "utf8")}\nexport { apps };`;
const { apps, load, run } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
const { Guard, Public, SpeaksforModule } = load("speaksfor/nest");

const onNest = (Platform) => async (options, operations, ran) => {
  const routes = [["public", Public()], ["unguarded"], ...[...operations].map((name) => [name, Guard(name)])];
  const controllers = routes.map(([path, ...guards]) => {
    class Route {
      handle() {
        return ran();
      }
    }
    const descriptor = Object.getOwnPropertyDescriptor(Route.prototype, "handle");
    Reflect.decorate([Post(":id"), HttpCode(200), ...guards], Route.prototype, "handle", descriptor);
    return Reflect.decorate([Controller(path)], Route);
  });
  const root = Reflect.decorate([Module({ imports: [SpeaksforModule.forRoot(options)], controllers })], class {});
  const app = await NestFactory.create(root, new Platform(), { logger: false, abortOnError: false });
  if (Platform === ExpressAdapter) app.useBodyParser("json", { limit: "1mb" });
  await app.init();
  const platform = app.getHttpAdapter().getInstance();
  await platform.ready?.();
  return platform.routing ?? platform;
};

const added = { "nest-express": onNest(ExpressAdapter), "nest-fastify": onNest(FastifyAdapter) };
Object.assign(apps, added);
const cases = new URL("cases/", folder);
const modules = await Promise.all(readdirSync(cases).map((file) => import(new URL(file, cases))));
await run(
  modules.flatMap((module) => module.default),
  Object.keys(added),
);
