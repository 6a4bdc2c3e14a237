// Decisions, and a shadow policy's comparisons, as lines of JSON.
import { checkOptions, FUNCTION, mistake, SpeaksforError } from "@speaksfor/core";
import type { ClaimIssuers, Decision, ShadowComparison } from "./decision.ts";

/** pino, or any logger that takes the fields first. */
interface Logger {
  info(fields: object, message: string): unknown;
  warn(fields: object, message: string): unknown;
}

interface Stream {
  write(line: string): unknown;
  readonly writableLength?: number;
  readonly writable?: boolean;
}

export interface DecisionLogOptions {
  /** Picks the decisions whose lines get the whole explanation. That shows claims' values, and takes time. */
  explain?: (decision: Decision) => boolean;
  /** The app's own fields, such as a request id. They replace none of the line's. Comparisons get none. */
  // biome-ignore lint/suspicious/noExplicitAny: the request of whichever framework
  fields?: (decision: Decision, request: any) => object | undefined;
}

type Write = (level: keyof Logger, time: Date, fields: object, message: string) => void;

const WRITER_FIELDS = ["level", "time", "msg"];
const LONGEST_TEXT = 512;
const LONGEST_BACKLOG = 8 * 1024 * 1024;
/** JSON leaves these as they are, and some readers break or reorder a line at them. */
const UNRULY = /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

function tame(text: string | undefined): string | undefined {
  const short = text !== undefined && text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  return short?.replace(UNRULY, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const tameAll = (value: object | undefined): object | undefined =>
  value && JSON.parse(JSON.stringify(value, (_, each) => (typeof each === "string" ? tame(each) : each)));

/** The reason for refusing a token may quote its claims, as JSON. It is cut where the first could start. */
function formatReason({ code, reason }: Pick<Decision, "code" | "reason">, whole: boolean): string | undefined {
  if (code !== "invalid_token" || whole) return tame(reason);
  // An issuer's name comes from the policy.
  const named = reason?.replace(/^([^"]*: issuer )"([\w-]+)"/, "$1$2");
  return tame(named?.replace(/(["[{]|(?<= )(-?\d|true\b|false\b)).*/s, "…"));
}

const tamedClaims = new WeakMap<ClaimIssuers, object | undefined>();

function formatClaims(decision: Decision): object | undefined {
  const issuers = decision.claimIssuers();
  if (issuers && !tamedClaims.has(issuers)) {
    const said = Object.entries(issuers).filter(([, list]) => Object.keys(list).length > 0);
    tamedClaims.set(issuers, tameAll(Object.fromEntries(said)));
  }
  return issuers && tamedClaims.get(issuers);
}

function createWriter(target: Logger | Stream): Write {
  const logger = target as Logger | undefined;
  if (typeof logger?.info === "function" && typeof logger.warn === "function") {
    return (level, _time, fields, message) => void logger[level](fields, message);
  }
  const stream = target as Stream;
  if (typeof stream?.write !== "function") throw mistake("decisionLog", "it takes a logger such as pino, or a stream");
  return (level, time, fields, msg) => {
    if (stream.writable === false || (stream.writableLength ?? 0) > LONGEST_BACKLOG) {
      throw new SpeaksforError("unavailable", "The decision log's stream is closed or far behind, so a line is lost");
    }
    stream.write(`${JSON.stringify({ level: level === "info" ? 30 : 40, time: time.getTime(), ...fields, msg })}\n`);
  };
}

/**
 * A listener for `onDecision` and `onComparison`. It logs no token, and no claim's value but those that name the caller.
 *
 *     authorize({ policy, onDecision: decisionLog(pino()) }); // or decisionLog(process.stdout)
 */
export function decisionLog(
  target: Logger | Stream,
  options: DecisionLogOptions = {},
): (entry: Decision | ShadowComparison, request?: unknown) => void {
  const writeLine = createWriter(target);
  checkOptions("decisionLog", options, { explain: FUNCTION, fields: FUNCTION });
  return (entry, request) => {
    const decision = "enforced" in entry ? entry.enforced : entry;
    const { time, allowed, status, code, rule, operation, policyVersion } = decision;
    const method = decision.method || undefined;
    const [caller, objectId, path] = [decision.caller, decision.objectId, decision.path || undefined].map(tame);
    const [clientId, tokenId, tool] = [decision.clientId, decision.tokenId, decision.tool].map(tame);
    const actors = decision.actors?.map(tame);
    const write: Write = (level, at, fields, message) => {
      let added: [string, unknown][] = [];
      try {
        if (options.fields && entry === decision)
          added = Object.entries(tameAll(options.fields(decision, request)) ?? {});
      } finally {
        // The app's fault costs only its own fields.
        const own = added.filter(([name]) => !(name in fields || WRITER_FIELDS.includes(name)));
        writeLine(level, at, own.length > 0 ? { ...fields, ...Object.fromEntries(own) } : fields, message);
      }
    };
    const whole = options.explain?.(decision) === true;
    if (!("enforced" in entry)) {
      const reason = formatReason(decision, whole);
      const claims = formatClaims(decision);
      const explanation = whole ? tameAll(decision.explain()) : undefined;
      const fields = {
        allowed,
        status,
        code,
        reason,
        rule,
        operation,
        objectId,
        caller,
        method,
        path,
        tool,
        policyVersion,
      };
      return write(
        "info",
        time,
        { ...fields, actors, clientId, tokenId, claims, explanation },
        allowed ? "access allowed" : "access refused",
      );
    }
    // No `allowed` at the top, so that a search for decisions never finds what was not enforced.
    const { difference, skipped, shadow } = entry;
    const fields = {
      shadowDifference: difference,
      ...{ operation, objectId, caller, actors, clientId, tokenId, method, path, tool },
      enforced: { allowed, code, policyVersion },
      shadow: {
        wouldAllow: shadow.wouldAllow,
        code: shadow.code,
        reason: formatReason(shadow, whole),
        policyVersion: shadow.policyVersion,
        explanation: whole ? tameAll(shadow.explain()) : undefined,
      },
      skipped: skipped || undefined,
    };
    if (difference === "none") write("info", time, fields, "shadow policy agrees");
    else write("warn", time, fields, `shadow policy ${difference === "unknown" ? "cannot tell" : "differs"}`);
  };
}
