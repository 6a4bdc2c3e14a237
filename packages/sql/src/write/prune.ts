import { optional, readFields, readTime } from "../input.ts";
import type { Parts } from "../parts.ts";
import { ADOPTED, HOLDERS, pair, REVOKED_TOKENS } from "../store/sources.ts";
import type { WriteResult } from "../types.ts";
import { commit, readWriteOptions } from "./commit.ts";
import { type Writing, wrote } from "./writing.ts";

/** Beyond the policy's clock tolerance, for nodes whose clocks are behind. */
const GRACE_MS = 60_000;

async function pruneExpired(writing: Writing): Promise<number> {
  const { db, parts } = writing;
  const now = Math.floor(parts.clock());
  const rules = await db.deleteFrom("speaksfor_rules").where("expires_at", "<", now).returning("selector").execute();
  for (const { selector } of rules) writing.touch(HOLDERS, selector);
  const adopted = await db.deleteFrom("speaksfor_adopted").where("expires_at", "<", now).returning("id").execute();
  if (adopted.length > 0) writing.touch(ADOPTED, "");
  // A token outlives its `exp` by the tolerance, and its revocation has to outlive the token.
  const dead = now - Math.ceil((parts.policy().clockTolerance ?? 5) * 1000) - GRACE_MS;
  const revoked = db.deleteFrom("speaksfor_revoked_tokens").where("expires_at", "<", dead);
  const tokens = await revoked.returning(["iss", "jti"]).execute();
  for (const { iss, jti } of tokens) writing.touch(REVOKED_TOKENS, pair(iss, jti));
  return rules.length + adopted.length + tokens.length;
}

async function pruneLog({ db }: Writing, before: Date): Promise<boolean> {
  const old = db.selectFrom("speaksfor_revisions").select("revision").where("at", "<", before.getTime());
  const changed = wrote(await db.deleteFrom("speaksfor_log").where("revision", "in", old).executeTakeFirst());
  // The latest stays: other processes follow on from it.
  await db
    .deleteFrom("speaksfor_revisions")
    .where("at", "<", before.getTime())
    .where("revision", "<", db.selectFrom("speaksfor_state").select("revision"))
    .execute();
  return changed;
}

export async function prune(parts: Parts, options: unknown = {}): Promise<WriteResult> {
  const { logBefore: given, ...rest } = readFields(options, "options", ["logBefore", "by"]);
  const logBefore = optional(readTime)(given, "logBefore");
  return commit(parts, readWriteOptions(rest), async (writing) => {
    const expired = await pruneExpired(writing);
    const shortened = logBefore !== undefined && (await pruneLog(writing, logBefore));
    if (expired > 0 || shortened) writing.log.push({ action: "prune", expired, logBefore });
  });
}
