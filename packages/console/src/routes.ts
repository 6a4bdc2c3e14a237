// The console's endpoints. The page is a public shell with no data in it, and all else is behind the guard.
import { type Awaitable, checkOptions, mistake, type Shape, SpeaksforError, wholeNumber } from "@speaksfor/core";
import { type Call, ENDPOINTS, type Endpoint, type Host, type Routes } from "@speaksfor/http";
import type { Caller } from "@speaksfor/monitor";
import { PRIVATE, shell } from "./page/shell.ts";
import { askPerson, askPolicy, askWho, refuseInspection } from "./questions.ts";
import { type Entry, Recorder } from "./recorder.ts";
import { decisionView } from "./views/decision.ts";
import { rowView } from "./views/row.ts";
import { whatIfForm, whatIfView } from "./views/what-if.ts";
import { applyChanges, listFieldSets } from "./what-if-fields.ts";

export interface ConsoleOptions {
  /**
   * Who may look, as in `"console.view"`. It shows every caller's claims, so grant it to operators alone.
   * To ask who has access, or what a person may do, they also need `inspect` on the same type.
   */
  operation: string;
  /** How many of the latest decisions to keep in memory. The default is 200. */
  maxDecisions?: number;
}

type Answering = (call: Call, caller: Caller) => Awaitable<object>;

const WHERE = "consoleRoutes";
const MOST_DECISIONS = 10_000;

const SHAPES: Record<keyof ConsoleOptions, Shape> = {
  operation: ["a string", (value) => typeof value === "string"],
  maxDecisions: wholeNumber(1, MOST_DECISIONS),
};

/** The console's guard has no object, so the operation's type must not take its scope from one (D1). */
function checkOperation({ runtime }: Host, operation: string): void {
  const type = runtime.findType({ operation });
  if (runtime.policy().types[type]?.scope?.some((entry) => typeof entry === "string")) {
    throw mistake(WHERE, `the scope of "${type}" needs an object; use a type such as console: { permissions: [view] }`);
  }
}

function createEndpoints(host: Host, operation: string, maxDecisions: number): Endpoint[] {
  checkOperation(host, operation);
  const recorder = new Recorder(host.runtime, maxDecisions);
  host.subscribe((decision, grounds) => recorder.hear(decision, grounds));

  function readEntry({ params }: Call): Entry {
    const entry = recorder.find(params.id as string);
    if (entry === undefined) throw new SpeaksforError("not_found", "That decision is no longer kept.");
    return entry;
  }

  const guarded = (method: Endpoint["method"], path: string, answer: Answering): Endpoint => ({
    method,
    path,
    guard: { operation },
    handle: async (call, caller) => ({ headers: PRIVATE, body: await answer(call, caller) }),
  });

  const inspecting = (path: string, answer: Answering): Endpoint =>
    guarded(
      "POST",
      path,
      async (call, caller) => (await refuseInspection(host, operation, caller)) ?? answer(call, caller),
    );

  return [
    { method: "GET", path: "/", guard: "public", handle: shell },
    guarded("GET", "/decisions", ({ url }) => {
      const { entries, continues } = recorder.after(url.searchParams.get("after"));
      const { policyVersion } = host.monitor;
      return { rows: entries.map(rowView), latest: entries.at(-1)?.id, continues, maxDecisions, policyVersion };
    }),
    guarded("GET", "/decisions/:id", (call) => {
      const entry = readEntry(call);
      const sets = entry.snapshot ? listFieldSets(entry.snapshot, entry.judged) : [];
      return { decision: decisionView(entry), form: sets.length > 0 ? whatIfForm(sets) : undefined };
    }),
    guarded("POST", "/decisions/:id/what-if", (call) => {
      const entry = readEntry(call);
      if (!entry.snapshot) throw new SpeaksforError("invalid_request", "That request has no caller to change.");
      const result = applyChanges(entry.snapshot, entry.judged, (call.body as { changes?: unknown } | null)?.changes);
      return "changed" in result ? whatIfView(entry, result.changed) : result;
    }),
    // What is typed goes in a body, and so into no access log.
    guarded("POST", "/policy", (call) => askPolicy(host, call)),
    inspecting("/who", async (call) => ({
      ...(await askWho(host, call)),
      operations: [...host.runtime.compiled().operations.keys()],
    })),
    inspecting("/person", (call) => askPerson(host, call, (id) => recorder.find(id))),
  ];
}

/**
 * A page that shows the latest decisions with their reasons, the policy and the routes.
 *
 * @example
 * auth.mount(app, consoleRoutes({ operation: "console.view" }), { prefix: "/console" });
 */
export function consoleRoutes(options: ConsoleOptions): Routes {
  checkOptions(WHERE, options ?? {}, SHAPES);
  const { operation, maxDecisions = 200 } = options ?? {};
  if (operation === undefined) throw mistake(WHERE, 'it needs an "operation" to guard it, such as "console.view"');
  return { [ENDPOINTS]: (host) => createEndpoints(host, operation, maxDecisions) };
}
