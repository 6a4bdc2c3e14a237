// A decision's row in the list, with the words by which the page's filter finds it.
import type { Entry } from "../recorder.ts";
import { clip } from "../text.ts";
import { element, h, type Tree } from "../tree.ts";
import { timeView } from "./parts.ts";

/** Where the decision was asked for: a route, a tool, or a call within or outside a request. */
export const originText = ({ method, path, tool, isDirect }: Entry): string =>
  [isDirect && "caller.authorize", tool && `tool ${tool}`, path && `${method} ${path}`].filter(Boolean).join(" in ");

/** Undefined when the request was refused before it had a caller. */
export const callerText = ({ caller, others, snapshot }: Entry): string | undefined =>
  caller ?? (snapshot || others.length > 0 ? "anonymous" : undefined);

const toWords = (texts: readonly (string | number | undefined)[]): string =>
  texts.flatMap((text) => (text === undefined ? [] : clip(`${text}`).toLowerCase())).join(" ");

export function rowView(entry: Entry): Tree {
  const { id, allowed, status, code, operation, objectId, others, actors = [], clientId, tokenId } = entry;
  const outcome = allowed ? ["allowed"] : ["denied", "refused", status];
  const who = [callerText(entry) ?? code ?? "", ...others];
  return element(
    `button.row.${allowed ? "good" : "bad"}`,
    {
      type: "button",
      tabindex: -1,
      title: clip(originText(entry)),
      "data-id": id,
      "data-whole": toWords([
        ...outcome,
        objectId,
        tokenId,
        actors.length > 0 ? "agent" : undefined,
        ...entry.path.split("/"),
      ]),
      "data-names": toWords([
        operation,
        ...who,
        ...actors,
        clientId,
        code,
        originText({ ...entry, path: "" }),
        entry.method,
      ]),
    },
    element("span.mark", { role: "img", "aria-label": allowed ? "allowed" : "refused" }, allowed ? "✓" : "✕"),
    h("span.what", h("strong", operation), " ", objectId && clip(objectId, 60)),
    h("span.status", allowed ? "" : `${status}`),
    h("span.who", clip(who.join(" with "), 60)),
    timeView(entry.time),
    actors[0] && h("span.via", `by ${clip(actors[0], 60)}`),
  );
}
