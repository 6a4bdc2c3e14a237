// The paths at which Nest serves a controller's method. Only reports read them: no request depends on it.
import { RequestMethod } from "@nestjs/common";
import type { ApplicationConfig } from "@nestjs/core";
import { RoutePathFactory } from "@nestjs/core/router/route-path-factory.js";
import type { RouteReport } from "@speaksfor/http";
import type { Class, Handler } from "./handlers.ts";

export function listRoutes(
  config: ApplicationConfig,
  modulePath: string | undefined,
  type: Class,
  { method, label }: Handler,
): RouteReport[] {
  const handler = type.prototype[method] as object;
  const verb: RequestMethod = Reflect.getMetadata("method", handler);
  const versioningOptions = config.getVersioning();
  const shared = {
    modulePath,
    versioningOptions,
    globalPrefix: config.getGlobalPrefix(),
    controllerVersion: Reflect.getMetadata("__version__", type) ?? versioningOptions?.defaultVersion,
    methodVersion: Reflect.getMetadata("__version__", handler),
  };
  const pathsOf = (holder: object): string[] => [Reflect.getMetadata("path", holder)].flat();
  return pathsOf(type)
    .flatMap((ctrlPath) => pathsOf(handler).map((methodPath) => ({ ...shared, ctrlPath, methodPath })))
    .flatMap((parts) => new RoutePathFactory(config).create(parts, verb))
    .map((path) => ({ method: RequestMethod[verb] as string, path, ...(label && { guard: label }) }));
}
