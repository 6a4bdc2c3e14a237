import { isPromise, type MaybePromise } from "@speaksfor/core";
import { Answer, type Outcome } from "@speaksfor/http";
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from "fastify";

type Done = (error?: Error) => void;

/** Without `done` it gives a promise, which rejects unless the request may go on. */
export type Hook = (request: FastifyRequest, reply: FastifyReply, done?: Done) => void;

/** Set once we have answered. `reply.sent` is false until the app's `onSend` hooks have ended. */
const ANSWERED = Symbol.for("speaksfor.answered");

function respond(outcome: Outcome, reply: FastifyReply & { [ANSWERED]?: true }, done: Done): void {
  if (reply[ANSWERED]) return;
  if (!(outcome instanceof Answer)) done(outcome);
  // Bytes, since Fastify adds a charset to the type of a text.
  else if (!reply.sent) {
    const { status, headers, body } = outcome;
    reply[ANSWERED] = true;
    reply
      .code(status)
      .headers(headers)
      .send(body === "" ? undefined : Buffer.from(body));
  }
}

export const toHook = (work: (request: FastifyRequest) => MaybePromise<Outcome>): Hook =>
  function speaksfor(request, reply, done): unknown {
    if (!done) {
      const passed: Promise<void> = new Promise<void>((resolve, reject) => {
        // An answer ends the request, so the code after `await` must not run.
        reply.then(() => {
          // Where nobody awaits, a refusal must not end the process.
          queueMicrotask(() => passed.catch(() => {}));
          reject(new Error("The request was answered before its guard let it through"));
        }, reject);
        speaksfor(request, reply, (error) => (error ? reject(error) : resolve()));
      });
      return passed;
    }
    if (ANSWERED in reply) return undefined;
    const outcome = work(request);
    if (isPromise(outcome)) outcome.then((settled) => respond(settled, reply, done)).catch(done);
    else respond(outcome, reply, done);
    return undefined;
  };

/** A route's error handler, which answers a refusal by `caller.authorize` as a guard would have. */
export const answeringRefusals = (own: RouteOptions["errorHandler"]): RouteOptions["errorHandler"] =>
  function (this: FastifyInstance, thrown, request, reply) {
    const answer = Answer.forThrown(thrown);
    if (answer) return respond(answer, reply, () => {});
    // A rejection goes on to the instance's handler, even if its value is not an Error.
    return own ? own.call(this, thrown, request, reply) : Promise.reject(thrown);
  };
