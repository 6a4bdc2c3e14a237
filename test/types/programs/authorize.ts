import { type Caller, createMonitor, type Decision, definePolicy, RefusalError } from "speaksfor";
import { authorize } from "speaksfor/express";

declare module "speaksfor" {
  interface RefusalCodes {
    upgrade_required: true;
  }
}

const policy = definePolicy({
  version: 1,
  strict: true,
  types: { doc: { attributes: { org: "string" }, permissions: ["read", "export"] } },
  forbids: [{ name: "free-plan", refusal: { code: "upgrade_required", status: 402 } }],
});
const objects = { doc: async (id: string) => (id ? { id, org: "acme", title: "Plan" } : null) };
const onDecision = ({ method, path }: Decision): string => method.toLowerCase() + path.slice(1);
const monitor = createMonitor({ policy, objects, onDecision });
authorize({ monitor, onDecision: (decision, req) => [decision.rule, req.ip] });

const caller = await monitor.caller();
export const plain: Caller = caller;
export const typed: Caller<typeof policy> = caller;
export const title: string = (await caller.authorize("doc.export", { id: 1, hide: "read" })).title;
export const pages: number = (await caller.authorize("doc.read", { object: { id: "a", org: "acme", pages: 1 } })).pages;
export const org: unknown = (await typed.authorize("doc.read", { id: "a" })).org;
export const status: number | undefined = caller.refusals("doc").export?.status;
export const needsUpgrade = (error: unknown): boolean =>
  error instanceof RefusalError && error.code === "upgrade_required";

// @ts-expect-error no such operation
await caller.authorize("doc.raed", { id: 1 });
// @ts-expect-error no such operation to hide by
await caller.authorize("doc.read", { id: 1, hide: "raed" });
// @ts-expect-error an id is one value
await caller.authorize("doc.read", { id: ["a"] });
// @ts-expect-error the object lacks an attribute
await caller.authorize("doc.read", { object: { id: "a" } });
// @ts-expect-error no such operation
caller.refusals("doc").exprot;
// @ts-expect-error no such code
export const isTypo = (error: RefusalError): boolean => error.code === "upgrade_requird";
