/** Wires the page up, and polls. */
export const mainScript = /* js */ `
const POLL_MS = 1500;
/** After this long without an answer, the page no longer says that it is live. */
const PATIENCE_MS = 1000;
let pollTimer = 0;
let knownPolicy = "";

/**
 * @param {string} tone
 * @param {string} text
 */
function showStatus(tone, text) {
  const status = byId("status");
  status.className = tone;
  if (status.textContent !== text) status.textContent = text;
}

/** Each poll is a guarded request, so a page that nobody can see makes none. */
async function poll() {
  const viewer = tokens;
  const isLate = () => viewer === tokens && byId("status").className !== "bad";
  const late = setTimeout(() => isLate() && showStatus("doubt", "Waiting…"), PATIENCE_MS);
  try {
    if (!document.hidden) {
      const policy = await refreshRows();
      showStatus("good", "Live");
      // A decision is of the past, but the other views answer for the policy in force.
      if (knownPolicy && policy !== knownPolicy && current && byId("decisions").hidden) ask(current);
      knownPolicy = policy;
      retry?.();
    }
  } catch (error) {
    if (viewer === tokens) showStatus("bad", errorText(error));
  }
  clearTimeout(late);
  if (viewer === tokens) pollTimer = setTimeout(poll, POLL_MS);
}

function start() {
  clearTimeout(pollTimer);
  lockedOut = false;
  isAdmitted = false;
  latestRow = "";
  byId("rows").replaceChildren();
  showAddress();
  if (!lockedOut) poll();
}

for (const view of ASKING_VIEWS) wireForm(view);
byId("search").addEventListener("input", filterRows);
byId("refused").addEventListener("input", filterRows);
byId("rows").addEventListener("keydown", moveInRows);
byId("rows").addEventListener("click", ({ target }) => {
  const row = target instanceof Element && target.closest("button");
  if (row) go({ decision: row.dataset.id ?? "" });
});
byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const found = findTokens(inputById("tokens").value);
  inputById("tokens").value = "";
  if (typeof found === "string") return lockOut(found);
  tokens = found;
  start();
  /** @type {HTMLElement | null} */ (document.querySelector("main > :not([hidden]) input"))?.focus();
});
addEventListener("hashchange", () => (takeTokensFromAddress() ? start() : showAddress()));

takeTokensFromAddress();
start();
`;
