// The options of `startService` for documents in nested folders.
import { folderLoaders, folderPolicy, folderRows } from "../support/folders.ts";
import { basePolicy } from "./service.ts";

const { types, assignments, forbids } = folderPolicy("corp");
const byTeam = "object.shares.exists(s, s.team == principal.department)";
const policy = {
  ...basePolicy,
  trust: [{ issuer: "login", attributes: ["identity", "groups", "department", "limit"] }],
  types: { ...basePolicy.types, ...types },
  assignments: [...assignments, { to: ["authenticated"], type: "folder", role: "viewer", when: byTeam }],
  forbids,
};

export function withFolders(rows = folderRows()) {
  const lastRoute = (router, auth, ok) => {
    router.get("/docs", auth.list("doc.read"), ok);
    router.get("/docs/:id", auth.guard("doc.read"), ok);
    router.get("/folders/:id", auth.guard("folder.read"), ok);
    router.get("/folders/:id/edit", auth.guard("folder.write"), ok);
    router.post("/docs", auth.guard("doc.read", { object: () => rows.sent }), ok);
  };
  const { objects, related } = folderLoaders(rows);
  return { policy, lastRoute, objects: { ...objects, expense: () => null }, related };
}
