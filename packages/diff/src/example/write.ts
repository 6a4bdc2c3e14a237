// From a model to an example request.
import { now } from "../encode/conditions.ts";
import type { Decisions } from "../encode/decisions.ts";
import type { Side } from "../encode/pair.ts";
import { rootRow } from "../encode/rows.ts";
import type { Question, Restriction } from "../questions.ts";
import type { Model } from "../smt/script.ts";
import { CallerWriter, show } from "./credentials.ts";
import { ObjectWriter, toRaw } from "./object.ts";
import type { Example } from "./types.ts";

/** The one set of a restriction: the member that makes the difference, and one that allows the other rights. */
function writeRestriction(
  { member }: Decisions,
  model: Model,
  { by, right }: Restriction,
  question: Question,
  side: Side,
) {
  const names = (question.requires[side] ?? []).map(({ name }) => name);
  const allow = (some: string[]): object[] =>
    question.kind === "role" ? some.map((role) => ({ role })) : [{ permissions: some }];
  if (by === "rights") return allow(names);
  if (typeof by === "object" && "term" in by) return allow(names).map((each) => ({ ...each, ...by.write?.(model) }));
  const others = names.filter((name) => name !== right?.name);
  const own = by === "member" ? model.get(model.isSet("the member is a group") ? member.group : member.id) : by;
  return [own ?? model.get(member.id), ...(others.length > 0 ? allow(others) : [])];
}

const joinWords = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join("");

export function nameQuestion({ type, kind, name }: Question): Pick<Example, "operation" | "role" | "field"> {
  return kind === "read" || kind === "write" ? { field: { type, name, access: kind } } : { [kind]: `${type}.${name}` };
}

export async function writeExample(
  decisions: Decisions,
  model: Model,
  question: Question,
  restriction: Restriction | undefined,
  side: Side,
): Promise<Example> {
  const objects = new ObjectWriter(decisions, model, side);
  const object = objects.object(rootRow(question.type));
  const request = objects.request();
  const writer = new CallerWriter(decisions, model, side);
  const who = await writer.write(
    restriction && writeRestriction(decisions, model, restriction, question, side),
    ({ row, right }) => {
      const found = objects.rows.get(row.path);
      if (!found) return null;
      return objects.rows.size > 1 ? ((found[right.type.idProperty] ?? undefined) as string | undefined) : undefined;
    },
  );
  const time = model.get(now(decisions.pair.terms));
  const at = time === undefined ? undefined : (toRaw(time, "timestamp") as string);
  const text = [
    writer.words.length > 0 ? `${who}, with ${joinWords(writer.words)}` : who,
    `on the ${question.type} ${show(object)}`,
    ...(request ? [`with the request ${show(request)}`] : []),
    ...(at ? [`at ${at}`] : []),
  ].join(", ");
  return {
    caller: writer.caller,
    ...nameQuestion(question),
    object,
    ...(request && { request }),
    ...(at && { now: at }),
    text,
  };
}
