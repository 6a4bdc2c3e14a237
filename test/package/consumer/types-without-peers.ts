// These entries compile where no optional peer and none of their types are installed.
import { type Caller, createMonitor, definePolicy } from "speaksfor";

export * as authzen from "speaksfor/authzen";
export * as client from "speaksfor/client";
export * as consolePage from "speaksfor/console";
export * as mcp from "speaksfor/mcp";
export * as mongoose from "speaksfor/mongoose";
export * as prisma from "speaksfor/prisma";
export * as sts from "speaksfor/sts";
export * as testing from "speaksfor/testing";

export const policy = definePolicy({ version: 1, types: { doc: { permissions: ["read"] } } });
export const monitor = createMonitor({ policy });

export const strict = createMonitor({
  policy: { version: 1, strict: true, types: { doc: { attributes: { org: "string" }, permissions: ["read"] } } },
});
// @ts-expect-error: a declared attribute is missing
export const readers = () => strict.who("doc.read", {});

export function mayRead(caller: Caller<typeof policy>): boolean {
  // @ts-expect-error: a misspelt operation
  caller.can("doc.raed", {});
  return caller.can("doc.read", {});
}
