// What the endpoints for clients share: OAuth's errors, and one decision for the log on each request.
import { SpeaksforError } from "@speaksfor/core";
import type { Call, Decision, Reply } from "@speaksfor/http";
import type { Runtime } from "@speaksfor/monitor/runtime";
import { errorReply, NO_STORE, OauthError } from "./oauth.ts";

/** What is known of a request so far. The endpoint fills it in, and the log gets it wherever the request stopped. */
export type Attempt = Pick<Decision, "operation"> &
  Partial<Pick<Decision, "objectId" | "caller" | "actors" | "clientId" | "tokenId" | "explain">> & {
    /** The client and the object that the policy was asked about. */
    judged?: Parameters<Call["report"]>[1];
  };

function toOauthError(runtime: Runtime, error: unknown): OauthError | undefined {
  if (error instanceof OauthError) return error;
  if (!(error instanceof SpeaksforError)) return undefined;
  if (error.code === "invalid_dpop_proof") return new OauthError(error.code, error.message);
  if (error.code !== "unavailable") return undefined;
  runtime.emit({ type: "callback_failed", message: `The token endpoint is unavailable: ${error.message}`, error });
  return new OauthError("temporarily_unavailable", "try again later", { reason: error.message });
}

/** `answer` gives the body of a 200, or throws. */
export function serveClient(
  runtime: Runtime,
  operation: string,
  answer: (call: Call, attempt: Attempt) => Promise<object | undefined>,
): (call: Call) => Promise<Reply> {
  return async (call) => {
    const attempt: Attempt = { operation };
    function report(outcome: Pick<Decision, "allowed" | "status" | "code" | "reason">): void {
      const { judged, ...known } = attempt;
      call.report({ ...known, ...outcome }, judged);
    }
    try {
      const body = await answer(call, attempt);
      report({ allowed: true });
      return { headers: NO_STORE, body };
    } catch (thrown) {
      const error = toOauthError(runtime, thrown);
      if (!error) {
        // The app's own error may quote anything, and it reaches the app's error handling whole.
        const reason = thrown instanceof SpeaksforError ? thrown.message : "a function of the app failed";
        report({ allowed: false, status: 500, code: "callback_failed", reason });
        throw thrown;
      }
      const reply = errorReply(error);
      report({ allowed: false, status: reply.status, ...error.logged });
      return reply;
    }
  };
}
