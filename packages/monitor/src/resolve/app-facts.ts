// What the app itself says of a principal, through `identify` or `directory`, checked and copied (N4, N5).
import {
  checkKeys,
  copyValue,
  holdsFields,
  invalidArgument,
  isGroup,
  isPrincipal,
  namespacePart,
  type Principal,
  readAppValue,
  readProperty,
  UNREADABLE,
  unknownName,
} from "@speaksfor/core";
import type { LoadedPolicy } from "../loaded-policy.ts";

type Facts = Pick<Principal, "groups" | "attributes">;

/** With a store, a name may be in a tenant's namespace, which the policy does not list. */
export function checkNamespace({ policy: { namespaces }, settings }: LoadedPolicy, what: string, name: string): void {
  const namespace = namespacePart(name);
  if (settings.store === undefined && !namespaces.has(namespace))
    throw invalidArgument(`${what}: ${unknownName("namespace", namespace, namespaces)}`);
}

/** An ORM's row keeps its values behind getters, and those must not read as absent. */
function copyAttributes({ policy, reportUnreadable }: LoadedPolicy, attributes: object): Record<string, unknown> {
  const copy: Record<string, unknown> = { ...attributes };
  for (const [name, declared] of Object.entries(policy.outline.attributes ?? {})) {
    const raw = readProperty(attributes, name);
    if (raw === undefined) continue;
    const isReadable = readAppValue(raw, declared) !== UNREADABLE;
    if (!isReadable) reportUnreadable({ root: "principal", name, declared, raw });
    copy[name] = isReadable ? copyValue(raw) : Array.isArray(raw) ? [...raw] : raw;
  }
  return copy;
}

/** A group or an attribute that was passed over could lift a forbid, so a bad shape is an error. */
export function checkFacts(loaded: LoadedPolicy, what: string, { groups, attributes }: Facts): Facts {
  if (groups !== undefined && !(Array.isArray(groups) && groups.every(isGroup))) {
    throw invalidArgument(`${what}: groups must be a list of full names, such as "group:app/admins"`);
  }
  for (const group of groups ?? []) checkNamespace(loaded, what, group);
  if (attributes !== undefined && !holdsFields(attributes)) {
    throw invalidArgument(`${what}: attributes must be an object, and neither a promise nor a collection`);
  }
  return { groups: groups?.slice(), attributes: attributes && copyAttributes(loaded, attributes) };
}

export function checkedPrincipal(loaded: LoadedPolicy, principal: Principal): Principal {
  const what = "The principal";
  checkKeys(what, principal, ["id", "groups", "attributes"]);
  const { id } = principal;
  if (!isPrincipal(id)) throw invalidArgument(`${what}: id must be a full name, such as "app/42"`);
  checkNamespace(loaded, what, id);
  const { groups, attributes } = checkFacts(loaded, what, principal);
  return { id, groups, attributes };
}
