// Few names and few values, so that rules, tokens and objects often meet. A repeated entry is a likelier one.
import type { Type } from "../world.ts";

export const NOW = 1_800_000_000;
export const AUDIENCE = "https://service.example";

export const iss = (name: string): string => `https://${name}.example`;

export const NAMESPACE_OF = {
  login: "corp",
  sso: "corp",
  hr: "corp",
  it: "corp",
  partner: "partner",
  vendor: "partner",
};
export const CONFIGURED = Object.keys(NAMESPACE_OF);
/** Issuers that only carried links name. Like the configured ones, each has a key of its own name. */
export const NEW_ISSUERS = ["east", "west", "north"];
export const KEYS = [...CONFIGURED, ...NEW_ISSUERS, "spare", "stranger"];

export const SUBJECTS = ["ann", "ann", "ann", "bob", "anna"];
export const PRINCIPALS = ["corp/ann", "corp/ann", "corp/bob", "corp/bot", "partner/ann", "app/ann"];
export const GROUP_VALUES = ["staff", "staff", "temps", "admins"];
export const GROUPS = [...GROUP_VALUES, "all"].map((name) => `group:corp/${name}`).concat("group:partner/staff");

export const AMOUNTS = [100, 500, 900];
export const WORDS = ["eu", "us", "east"];
export const ATTRIBUTES = {
  limit: "number",
  suspended: "boolean",
  dept: "string",
  regions: "string[]",
  badge: "string",
};
export const REQUEST = { network: "string", risk: "number" };
export const SCOPES = [["acme"], ["acme"], ["acme", "red"], ["acme", "7"], ["zeta"]];
export const OBJECT_IDS = ["a", "7"];

const attributes = {
  org: "string",
  team: "string",
  path: "string[]",
  owner: "principal",
  author: "principal:corp",
  amount: "number",
  locked: "boolean",
  dept: "string",
  tags: "string[]",
  due: "timestamp",
};

export const TYPES: Record<string, Type> = {
  doc: {
    attributes,
    scope: ["org", "team"],
    permissions: ["read", "write", "sign"],
    operations: { publish: ["write", "sign"] },
    roles: {
      viewer: { permissions: ["read"] },
      editor: { includes: ["viewer"], permissions: ["write"] },
      chief: { includes: ["editor"] },
    },
  },
  folder: {
    attributes,
    scope: ["org", "path"],
    permissions: ["read", "share"],
    operations: {},
    roles: { viewer: { permissions: ["read"] }, editor: { permissions: ["share"] } },
  },
};
export const FOLDER_SCOPES: Type["scope"][] = [
  ["org", "path"],
  ["org", "team", { literal: "deep" }],
  ["org", "team", "path"],
];

export const permissionsIn = (types = Object.keys(TYPES)): string[] => types.flatMap((type) => TYPES[type].permissions);
export const rolesIn = (types = Object.keys(TYPES)): string[] =>
  types.flatMap((type) => Object.keys(TYPES[type].roles));
