import { anyOf, restrict } from "speaksfor";
import { answers, callerFor, monitorFor } from "../model/engine.ts";
import { callerOf, contextOf } from "../model/rules/caller.ts";
import { forbidsOn, permissionsOf } from "../model/rules/decision.ts";
import type { Case } from "../model/world.ts";
import { property } from "./property.ts";

/** The callers of those of the requests that are not refused. */
async function callersOf({ service }: Case, cases: Case[]) {
  const monitor = monitorFor(service);
  const all = await Promise.all(
    cases.map(async ({ request }) => ({ request, caller: await callerFor(monitor, request) })),
  );
  return all.filter(({ caller }) => typeof caller !== "string");
}

property(
  'the "or" allows what any one may do under its own restrictions, unless a forbid applies to any of them',
  { seed: 9000, services: 10, telling: 10 },
  async (example, random, others) => {
    const { service, questions, now } = example;
    const parts = await callersOf(example, [example, ...random.some(others, 2)]);
    if (parts.length < 2) return false;
    // `can` does not tell a forbid from the want of a grant, so the model is asked about forbids.
    const subjects = parts.map(({ request }) => callerOf(contextOf(service, request, now), now));
    let vetoes = 0;
    const expected = questions.map((question) => {
      const scenes = subjects.map((subject) => ({ ...question, policy: service.policy, subject, now }));
      return permissionsOf(scenes[0]).every((permission) => {
        const oneMay = parts.some(({ caller }) => answers(caller, [{ ...question, operation: permission }])[0]);
        const isForbidden = scenes.some((scene) => forbidsOn(permission, scene).length > 0);
        if (oneMay && isForbidden) vetoes++;
        return oneMay && !isForbidden;
      });
    });

    const callers = parts.map(({ caller }) => caller);
    expect(answers(anyOf(...callers), questions)).toEqual(expected);
    expect(answers(anyOf(callers.at(-1), anyOf(...callers.slice(0, -1))), questions)).toEqual(expected);
    return vetoes > 0 && expected.includes(true);
  },
);

property(
  'the "and" allows only what both may',
  { seed: 10_000, services: 10, telling: 25 },
  async (example, random, others) => {
    const { questions } = example;
    const [caller, by] = (await callersOf(example, [example, random.pick(others)])).map((part) => part.caller);
    if (!by) return false;
    const [own, theirs] = [answers(caller, questions), answers(by, questions)];
    const both = own.map((allowed, index) => allowed && theirs[index]);

    const restricted = restrict(caller, by);
    expect(answers(restricted, questions)).toEqual(both);
    expect(restricted.id).toBe(caller.id);
    return both.includes(true) && both.join() !== own.join();
  },
);
