// The one page. It holds no data, so anyone may load it: a browser cannot send a bearer token as it navigates.
import { createHash } from "node:crypto";
import type { Reply } from "@speaksfor/http";
import { decisionsScript } from "./script/decisions.ts";
import { domScript } from "./script/dom.ts";
import { listScript } from "./script/list.ts";
import { mainScript } from "./script/main.ts";
import { questionScript } from "./script/question.ts";
import { sessionScript } from "./script/session.ts";
import { viewsScript } from "./script/views.ts";
import { answerStyles } from "./styles/answers.ts";
import { baseStyles } from "./styles/base.ts";
import { layoutStyles } from "./styles/layout.ts";
import { panelStyles } from "./styles/panels.ts";
import { pipelineStyles } from "./styles/pipeline.ts";

// The browser's code is kept as text, which no bundler or transpiler of the app's can rewrite.
// test/console/page-source.test.ts type-checks and lints it.
export const script = [
  domScript,
  sessionScript,
  questionScript,
  viewsScript,
  decisionsScript,
  listScript,
  mainScript,
].join("");
export const styles = [baseStyles, layoutStyles, pipelineStyles, panelStyles, answerStyles].join("");

const field = (label: string, name: string, hint: string, more = ""): string =>
  `<div><label>${label}<input name="${name}" placeholder="${hint}" maxlength="1000" spellcheck="false" autocapitalize="off"${more}></label></div>`;

/** A view whose form puts a question. script/views.ts knows it by these ids. */
const askingView = (
  view: string,
  button: string,
  ...fields: string[]
): string => `<div id="${view}" class="asking" hidden>
    <form data-view="${view}" autocomplete="off">${fields.join("")}<button>${button}</button></form>
    <div id="${view}-answer" tabindex="-1" data-private></div>
  </div>`;

const body = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>speaksfor console</title>
<link rel="icon" href="data:,">
<style>${styles}</style>
</head>
<body>
<header class="bar">
  <h1>speaksfor <span>console</span></h1>
  <nav id="views" aria-label="Views">
    <a id="show-decisions" href="#">Decisions</a>
    <a id="show-who" href="#view=who">Who may</a>
    <a id="show-person" href="#view=person">Person</a>
    <a id="show-policy" href="#view=policy">Policy</a>
  </nav>
  <p id="status" role="status" data-private></p>
</header>
<noscript>The console needs JavaScript.</noscript>
<main>
  <form id="sign-in" class="panel" autocomplete="off" hidden>
    <h2>Sign in</h2>
    <p id="sign-in-reason" role="alert"></p>
    <label for="tokens">Identity token</label>
    <input id="tokens" spellcheck="false" autocapitalize="off" required>
    <p class="note">Add any supporting tokens after it, with spaces between, or paste the headers.
      They stay in this page's memory alone.
      If the app has sessions, sign in to it instead and reload this page.</p>
    <button>Open the console</button>
  </form>
  <div id="decisions" hidden>
    <aside aria-label="Latest decisions">
      <div class="filters">
        <input id="search" type="search" placeholder="Filter" aria-label="Filter by outcome, status, id, operation, caller, agent, client or path">
        <label class="check"><input id="refused" type="checkbox"><span>Refused</span></label>
      </div>
      <p id="status-note" class="note" hidden>A handler's status is not seen, so 2xx finds all that was allowed, and any other only refusals.</p>
      <div id="rows" data-private></div>
      <p id="no-rows" class="empty"></p>
    </aside>
    <section id="detail" aria-label="The open decision">
      <div id="decision" data-private></div>
      <div id="what-if" data-private></div>
    </section>
  </div>
  ${askingView("who", "Who may?", field("Operation", "operation", "type.operation", ' list="operations"'), field("Object", "id", "its id"))}
  ${askingView("person", "What may they do?", field("Full name", "principal", "namespace/subject"))}
  ${askingView("policy", "Search", field("Rules", "find", "a name, group, role or type"))}
  <datalist id="operations" data-private></datalist>
</main>
<script type="module">${script}</script>
</body>
</html>
`;

export const PRIVATE = { "cache-control": "no-store", "x-content-type-options": "nosniff" };

const toCspHash = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

let reply: Reply | undefined;

export function shell(): Reply {
  reply ??= {
    body,
    headers: {
      ...PRIVATE,
      "content-type": "text/html; charset=utf-8",
      "referrer-policy": "no-referrer",
      "cross-origin-opener-policy": "same-origin",
      "content-security-policy": [
        "default-src 'none'",
        `script-src ${toCspHash(script)}`,
        `style-src ${toCspHash(styles)}`,
        "connect-src 'self'",
        "img-src data:",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
      ].join("; "),
    },
  };
  return reply;
}
