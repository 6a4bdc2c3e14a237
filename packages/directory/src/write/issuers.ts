// Issuers that tenants register. Each speaks in one namespace, which never passes to anyone else.
import { BOOLEAN, checkValue, pathText, policyProblems, SpeaksforError, unknownName } from "@speaksfor/core";
import { readAdoptedClaims } from "../adopted-claims.ts";
import { CONFINEMENTS, ISSUERS } from "../cache/sources.ts";
import { CONFINED } from "../database/confinements.ts";
import { type Db, type IssuerRow, pastPrefix, scopeText } from "../database/tables.ts";
import { compact, optional, quote, readFields, readList, readName, readScope, readText, refuse } from "../input.ts";
import type { DirectoryInternals } from "../internals.ts";
import { indexPolicyNames } from "../policy-names.ts";
import type { RegisteredIssuer } from "../types.ts";
import { type Action, type WriteTransaction, wrote } from "./transaction.ts";

const MOST_BYTES = 32 * 1024;

/** Secrets, introspection and carriers are for the policy's issuers alone. */
const KEYS = ["namespace", "issuer", "scope", "keys", "jwksUri", "claims", "require", "attributes", "confined"];

function read(input: unknown): RegisteredIssuer {
  const fields = readFields(input, "the issuer", KEYS);
  const namespace = readName(fields.namespace, "namespace");
  if (namespace !== namespace.toLowerCase()) refuse("namespace must be in lower case");
  for (const [key, value] of Object.entries(fields)) {
    // A lost `require` would let in every tenant of a shared issuer.
    if (value === undefined || value === null) refuse(`${key} has no value`);
  }
  let copy: Pick<RegisteredIssuer, "keys" | "claims" | "require">;
  try {
    // What JSON would drop is kept as null, for the schema to refuse.
    const text = JSON.stringify([fields.keys, fields.claims, fields.require], (_key, value) => value ?? null);
    const [keys, claims, require] = Buffer.byteLength(text) > MOST_BYTES ? refuse("too long") : JSON.parse(text);
    copy = { keys, claims, require };
  } catch {
    refuse(`keys, claims and require must be JSON, of at most ${MOST_BYTES} bytes`);
  }
  return compact({
    namespace,
    issuer: readText(fields.issuer, "issuer"),
    scope: readScope(fields.scope, "scope"),
    ...copy,
    jwksUri: optional(readText)(fields.jwksUri, "jwksUri"),
    attributes: fields.attributes === undefined ? undefined : readList(fields.attributes, "attributes", readName),
    confined: fields.confined === undefined ? undefined : checkValue("confined", fields.confined as boolean, BOOLEAN),
  });
}

function checkAgainstPolicy(registered: RegisteredIssuer, internals: DirectoryInternals): void {
  const { namespace, scope: _scope, confined: _confined, attributes = [], ...options } = registered;
  const policy = internals.policy();
  const names = indexPolicyNames(policy);
  if (names.reserves(namespace)) refuse(`the namespace ${quote(namespace)} is taken`);
  if (names.issValues.has(options.issuer)) refuse(`the issuer ${quote(options.issuer)} is taken`);
  const allowed = (internals.options.issuerAttributes ?? []).filter((name) =>
    Object.hasOwn(policy.attributes ?? {}, name),
  );
  for (const name of attributes) {
    if (!allowed.includes(name))
      refuse(`attributes: ${unknownName("attribute for registered issuers", name, allowed)}`);
  }
  // A link's keys are held to the same rules: few, and public.
  const keysProblem = options.keys && names.checker.link({ issuer: options.issuer, keys: options.keys });
  if (keysProblem) refuse(keysProblem);
  const problems = policyProblems({ ...policy, issuers: { ...policy.issuers, [namespace]: options } });
  for (const { path, message } of problems) {
    if (path[0] === "audience") refuse("the policy needs an audience before an issuer can be registered");
    if (path[0] !== "issuers" || path[1] !== namespace) continue;
    refuse(path.length > 2 ? `${pathText(path.slice(2))}: ${message}` : `the issuer ${message}`);
  }
}

async function checkAddress(registered: RegisteredIssuer, { options }: DirectoryInternals): Promise<void> {
  if (registered.keys && !registered.jwksUri) return;
  const address = registered.jwksUri ?? registered.issuer;
  if (!options.approveIssuerUrl) refuse("keys is required: this service fetches no keys for registered issuers");
  if (!URL.canParse(address)) refuse(`${quote(address)} is not a URL`);
  let approved: unknown;
  try {
    approved = await options.approveIssuerUrl(new URL(address), structuredClone(registered));
  } catch (cause) {
    throw new SpeaksforError("callback_failed", "approveIssuerUrl failed", { cause });
  }
  if (approved !== true) refuse(`this service does not fetch keys from ${quote(address)}`);
}

export const findIssuer = (namespace: string, db: Db): Promise<IssuerRow | undefined> =>
  db.selectFrom("speaksfor_issuers").selectAll().where("namespace", "=", namespace).executeTakeFirst();

/** Up to `most` principals and groups of the namespace that a rule or a membership names, for each way of naming. */
export async function namesIn(namespace: string, { db }: WriteTransaction, most: number): Promise<string[]> {
  const names = new Set<string>();
  for (const start of [`${namespace}/`, `group:${namespace}/`]) {
    for (const [table, column] of [
      ["speaksfor_rules", "selector"],
      ["speaksfor_members", "member"],
      ["speaksfor_members", "group_name"],
    ] as const) {
      const rows = db.selectFrom(table).where(column, ">=", start).where(column, "<", pastPrefix(start));
      for (const row of await rows.select(column).distinct().limit(most).execute()) names.add(row[column]);
    }
  }
  return [...names];
}

/** Binds the namespace to its owner, unless it is bound already. Gives the row as it was. */
async function claim(
  { namespace, issuer, scope }: RegisteredIssuer,
  tx: WriteTransaction,
): Promise<IssuerRow | undefined> {
  const old = await findIssuer(namespace, tx.db);
  // Rows in a namespace that nobody registered are left from a time when the policy had it.
  const isTaken = old
    ? old.iss !== issuer || old.scope !== scopeText(scope)
    : (await namesIn(namespace, tx, 1)).length > 0;
  if (isTaken || indexPolicyNames(tx.internals.policy()).reserves(namespace)) {
    refuse(`the namespace ${quote(namespace)} is taken`);
  }
  const row = { namespace, iss: issuer, scope: scopeText(scope), options: null };
  if (!old) await tx.db.insertInto("speaksfor_issuers").values(row).execute();
  return old;
}

/** Whether it changed anything. */
async function setConfinement(
  { namespace, issuer, scope, confined }: RegisteredIssuer,
  tx: WriteTransaction,
): Promise<boolean> {
  const row = { namespace: namespace + CONFINED, iss: issuer, scope: scopeText(scope), options: null };
  const query = confined
    ? tx.db
        .insertInto("speaksfor_issuers")
        .values(row)
        .onConflict((conflict) => conflict.doNothing())
    : tx.db.deleteFrom("speaksfor_issuers").where("namespace", "=", row.namespace);
  const changed = wrote(await query.executeTakeFirstOrThrow());
  if (changed) tx.touch(CONFINEMENTS, namespace);
  return changed;
}

/** A registered issuer's keys come before a link's, so the delegate's tokens would stop counting in every tenant. */
async function isAdoptedDelegate(iss: string, { db, internals }: WriteTransaction): Promise<boolean> {
  const { links, opaque } = await readAdoptedClaims(db);
  return links.some((link) => link.issuer === iss) || (opaque && internals.host?.isDelegate(iss) === true);
}

export const registerIssuer: Action<RegisteredIssuer> = {
  read,
  async prepare(registered, internals) {
    checkAgainstPolicy(registered, internals);
    await checkAddress(registered, internals);
    return registered;
  },
  async apply(registered, tx) {
    const { namespace, issuer, scope: _scope, ...rest } = registered;
    const options = JSON.stringify(rest);
    const old = await claim(registered, tx);
    const changed = await setConfinement(registered, tx);
    if (old?.options === options) return changed;
    // One that is registered already can still change its keys.
    if (!old?.options && (await isAdoptedDelegate(issuer, tx))) refuse(`the issuer ${quote(issuer)} is taken`);
    const active = tx.db.selectFrom("speaksfor_issuers").select("namespace").where("options", "is not", null);
    const rival = await active.where("iss", "=", issuer).where("namespace", "<>", namespace).executeTakeFirst();
    if (rival) refuse(`the issuer ${quote(issuer)} is taken`);
    await tx.db.updateTable("speaksfor_issuers").set({ options }).where("namespace", "=", namespace).execute();
    tx.touch(ISSUERS, issuer);
    return true;
  },
};

export const removeIssuer: Action<{ namespace: string }> = {
  read: (input) => ({ namespace: readName(readFields(input, "the issuer", ["namespace"]).namespace, "namespace") }),
  async apply({ namespace }, tx) {
    const old = await findIssuer(namespace, tx.db);
    if (!old) refuse(`no issuer was ever registered with the namespace ${quote(namespace)}`);
    if (old.options === null) return false;
    const issuers = tx.db.updateTable("speaksfor_issuers");
    await issuers.set({ options: null }).where("namespace", "=", namespace).execute();
    tx.touch(ISSUERS, old.iss);
    return true;
  },
};

/** In an export, the namespace of an issuer that was removed. */
export const reserveNamespace: Action<RegisteredIssuer> = {
  read: (input) => read(readFields(input, "the namespace", ["namespace", "issuer", "scope", "confined"])),
  async apply(registered, tx) {
    const isNew = (await claim(registered, tx)) === undefined;
    // It only ever adds a confinement.
    return (registered.confined === true && (await setConfinement(registered, tx))) || isNew;
  },
};
