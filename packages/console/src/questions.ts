// The questions that an operator types: the policy's rules, who may do this, and what this person may do.
import {
  holdsFields,
  isPrincipal,
  isRecord,
  namespacePart,
  SpeaksforError,
  unknownName,
  withTimeout,
} from "@speaksfor/core";
import type { Call, Host } from "@speaksfor/http";
import type { Caller } from "@speaksfor/monitor";
import { rebuildCaller } from "@speaksfor/monitor/runtime";
import type { Entry } from "./recorder.ts";
import { clip } from "./text.ts";
import { type Child, h, type Tree } from "./tree.ts";
import { code, link, note, sentence, timeView } from "./views/parts.ts";
import { personView, unknownView } from "./views/person.ts";
import { findRules, policyView } from "./views/policy.ts";
import { whoView } from "./views/who.ts";
import { LONGEST_INPUT } from "./what-if-fields.ts";

/**
 * An answer; or, by the name of each field that is wrong, what is wrong with it. `isKnown` says that the question named
 * only what the service has. Any other text may be a secret that was pasted by mistake, and stays out of the address.
 */
export type Answer = { view: Tree; isKnown?: boolean } | { problems: Record<string, string> };

const answer = (...children: Child[]): Answer => ({ view: h("div.stack", children) });
const problem = (field: string, text: string): Answer => ({ problems: { [field]: clip(sentence(text)) } });

function readField({ body }: Call, name: string): string {
  const value = (isRecord(body) ? body[name] : undefined) ?? "";
  if (typeof value === "string" && value.length <= LONGEST_INPUT) return value.trim();
  throw new SpeaksforError("invalid_request", `${name} must be text of at most ${LONGEST_INPUT} characters.`);
}

/** The app's own error may quote anything, so only the library's are shown. */
async function tryLive(what: string, work: () => Promise<Answer>): Promise<Answer> {
  try {
    return await work();
  } catch (error) {
    const cause = error instanceof SpeaksforError ? error.message : "a function of the app failed";
    return answer(h("section.notice.bad", h("h3", `${what} cannot be made`), h("p", sentence(cause))));
  }
}

const asOfNow = ({ runtime, monitor }: Host): Tree =>
  note("As of ", timeView(runtime.clock()), `, under policy ${monitor.policyVersion}.`);

/** Who may and Person reach past what requests have shown, to any object and to the directory. That takes its own right. */
export async function refuseInspection(
  { runtime }: Host,
  viewing: string,
  caller: Caller,
): Promise<Answer | undefined> {
  const operation = `${runtime.findType({ operation: viewing })}.inspect`;
  const refusal = (why: string): Answer =>
    answer(h("section.notice.plain", h("h3", "This view needs ", code(operation)), h("p", why)));
  if (!runtime.compiled().operations.has(operation)) return refusal("The policy does not declare that permission.");
  try {
    await caller.authorize(operation, { object: {} });
    return undefined;
  } catch (error) {
    // A 401 or a 403 would sign the viewer out of the views that they do have.
    if (!(error instanceof SpeaksforError && "status" in error && Number(error.status) < 500)) throw error;
    return refusal("The policy does not give it to you.");
  }
}

export function askPolicy(host: Host, call: Call): Answer {
  const policy = host.runtime.compiled();
  const rules = findRules(policy, readField(call, "find"));
  return { view: policyView(policy, host.routes(call), rules), isKnown: rules.found.length > 0 };
}

export async function askWho(host: Host, call: Call): Promise<Answer> {
  const { runtime, monitor } = host;
  const question = {
    operation: readField(call, "operation"),
    id: readField(call, "id"),
    after: readField(call, "after"),
  };
  const { operation, id, after } = question;
  if (operation === "") return answer(h("p.empty", "Name an operation and an object."));
  const { operations } = runtime.compiled();
  const type = operations.get(operation)?.type;
  if (!type) return problem("operation", unknownName("operation", clip(operation, 60), operations.keys()));
  const isBare = runtime.isBare(type.name) && !runtime.hasOwnLoader(type.name);
  if (id === "" && !isBare) return problem("id", `Give the id of one ${type.name}`);

  return tryLive("This list", async () => {
    const loader = isBare ? () => (id ? { [type.idProperty]: id } : {}) : runtime.loader(type.name);
    if (!loader)
      throw new SpeaksforError("invalid_argument", `there is no loader objects.${type.name} to fetch it with`);
    const object = await withTimeout(loader(id), runtime.timeoutMs, `The loader objects.${type.name}`);
    if (object === undefined || object === null) return problem("id", `There is no such ${type.name}`);
    if (!holdsFields(object)) throw new SpeaksforError("invalid_object", "the loader gave no object");
    const page = await monitor.who(operation, object, { after: after || undefined });
    // With no loader, any text passes for an id.
    return { ...answer(whoView(question, page), asOfNow(host)), isKnown: !isBare || id === "" };
  });
}

/** As the caller of a recorded request, whose tokens are known. */
function recallPerson(principal: string, entry: Entry | undefined): Answer {
  const afresh = link({ view: "person", principal }, "Ask as of now, without their tokens");
  const snapshot = entry?.snapshot;
  const trusted = snapshot?.id === principal ? rebuildCaller(snapshot) : undefined;
  if (!snapshot || typeof trusted !== "object")
    return answer(h("p.empty", "That decision is no longer kept. ", afresh));
  const { policy, now } = snapshot;
  return answer(
    h(
      "section.notice.plain",
      h("h3", "With the tokens of the request at ", timeView(now)),
      h("p", `This is under policy ${policy.version}, and the directory as it was then. `, afresh, "."),
    ),
    personView({ policy, subject: trusted.subject, confinedTo: trusted.facts.confinedTo, now, hasTokens: true }),
  );
}

export async function askPerson(host: Host, call: Call, find: (id: string) => Entry | undefined): Promise<Answer> {
  const { runtime } = host;
  const [principal, decision] = [readField(call, "principal"), readField(call, "decision")];
  if (principal === "") return answer(h("p.empty", "Name a person, a service or an agent."));
  if (!isPrincipal(principal)) return problem("principal", "Write a full name, as in namespace/subject");
  if (decision) return recallPerson(principal, find(decision));

  return tryLive("This answer", async () => {
    const caller = await runtime.callerWithoutToken(principal);
    const { compiled: policy, contexts, incomplete } = runtime.inspect(caller as NonNullable<typeof caller>);
    const { subject, facts } = contexts[0] as (typeof contexts)[number];
    const person = { policy, subject, confinedTo: facts.confinedTo, now: runtime.clock(), hasTokens: false };
    const namespace = namespacePart(principal);
    const isKnown = policy.namespaces.has(namespace) || facts.confinedTo !== undefined;
    const doubt = `The policy has no namespace "${namespace}". Unless it is a registered issuer's, nobody has this name.`;
    const notices = [!isKnown && h("p.notice.doubt", doubt), unknownView(person, incomplete)];
    return { ...answer(notices, personView(person), asOfNow(host)), isKnown };
  });
}
