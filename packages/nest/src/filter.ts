// Answers a refusal by `caller.authorize` that a handler has let through, as a guard would have.
import { type ArgumentsHost, Catch, type ExceptionFilter, type Type } from "@nestjs/common";
import { Answer } from "@speaksfor/http";
import { toError } from "./graphql.ts";
import { type Response, respond, toRaw } from "./platform.ts";

class RefusalFilter implements ExceptionFilter {
  catch(thrown: unknown, host: ArgumentsHost): void {
    const answer = Answer.forThrown(thrown) as Answer;
    if (host.getType() !== "http") throw toError(answer);
    const response = host.getArgByIndex<Response>(1);
    // Half an answer must not pass for a whole one.
    if (toRaw(response).headersSent && !toRaw(response).writableEnded) toRaw(response).destroy();
    else respond(answer, response);
  }
}

// Nest chooses a filter by `instanceof`. Refusals that are to be forwarded must go on to the app's own filters.
const answerable = { [Symbol.hasInstance]: (thrown: unknown) => Answer.forThrown(thrown) !== undefined };
Catch(answerable as unknown as Type)(RefusalFilter);

/** It goes on each handler, since an app's catch-all filter would come before a global one. */
export const refusalFilter: ExceptionFilter = new RefusalFilter();
