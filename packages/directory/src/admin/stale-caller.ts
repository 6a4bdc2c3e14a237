// A node learns of a removal a moment late. In that moment, the removed admin must not be able to undo it.
import { type CompiledPolicy, isStoredForAll, mapHoldings, SpeaksforError, type Subject } from "@speaksfor/core";
import type { CallerDetails } from "@speaksfor/monitor/runtime";
import { readTouchedAfter, SHARED_KEYS } from "../cache/touched.ts";
import type { Trace } from "../cache/trace.ts";
import type { WriteTransaction } from "../write/transaction.ts";

/** The keys that the caller was made from and that have been touched since. Undefined when that cannot be told. */
async function listTouched(caller: CallerDetails, tx: WriteTransaction): Promise<string[] | undefined> {
  const { feed } = tx.internals;
  const trace = caller.trace as Trace | undefined;
  if (!trace) return feed.revisionAt(caller.storeVersion) === tx.base ? [] : undefined;
  const heard = trace.listTouched();
  const unheard = await readTouchedAfter(tx.db, feed.seen);
  return heard && unheard && [...heard, ...unheard.filter((key) => trace.has(key))];
}

/** Without what the directory gives to all comers. Undefined where having less could allow more, as under a negated `can`. */
function withoutShared(subject: Subject, policy: CompiledPolicy): Subject | undefined {
  const rights = [...policy.types.values()].flatMap(({ permissions, roles }) => [
    ...permissions.values(),
    ...roles.values(),
  ]);
  if (rights.some(({ isUnderNegation }) => isUnderNegation)) return undefined;
  return mapHoldings(subject, (sets) => sets.filter((set) => !isStoredForAll(policy, set)));
}

/**
 * The caller, with only what it surely still holds. `isAdmitted` asks the route's guard's question again.
 * It runs under the write lock, so the caller's own access cannot change between this and the commit.
 */
export async function confirmCaller(
  caller: CallerDetails,
  tx: WriteTransaction,
  isAdmitted: (subject: Subject) => boolean,
): Promise<Subject> {
  const touched = await listTouched(caller, tx);
  if (touched?.length === 0) return caller.party as Subject;
  if (touched?.every((key) => SHARED_KEYS.includes(key))) {
    const subject = withoutShared(caller.party as Subject, caller.compiled);
    if (subject && isAdmitted(subject)) return subject;
  }
  tx.internals.feed.expect(tx.base);
  throw new SpeaksforError("unavailable", "The caller's own access has just changed. Try again.");
}
