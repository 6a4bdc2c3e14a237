export const policy = {
  version: 1,
  namespaces: ["corp"],
  attributes: { department: "string", limit: "number" },
  types: {
    doc: {
      attributes: { org: "string", team: "string" },
      scope: ["org", "team"],
      permissions: ["read", "write", "share"],
      roles: { viewer: ["read"], editor: { includes: ["viewer"], permissions: ["write"] } },
    },
  },
} as const;
