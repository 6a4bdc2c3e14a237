/** Wires the page up, and polls. */
export const mainScript = /* js */ `
const POLL_MS = 1500;
let pollTimer = 0;

/** @param {string} text */
function showStatus(text) {
  const status = byId("status");
  status.className = text === "Live" ? "good" : "bad";
  if (status.textContent !== text) status.textContent = text;
}

/** Each poll is a guarded request, so a page that nobody can see makes none. */
async function poll() {
  if (lockedOut) return;
  try {
    if (!document.hidden) {
      await refreshRows();
      showStatus("Live");
    }
  } catch (error) {
    if (!lockedOut) showStatus(failure(error).textContent);
  }
  clearTimeout(pollTimer);
  pollTimer = setTimeout(poll, POLL_MS);
}

function start() {
  lockedOut = false;
  latestRow = "";
  showView("decisions");
  poll();
}

async function showPolicy() {
  if (lockedOut) return;
  showView("policy");
  byId("policy").replaceChildren(await call("/policy").then(({ policy }) => build(policy), failure));
}

byId("show-decisions").addEventListener("click", () => lockedOut || showView("decisions"));
byId("show-policy").addEventListener("click", showPolicy);
byId("search").addEventListener("input", filterRows);
byId("refused").addEventListener("input", filterRows);
byId("rows").addEventListener("keydown", moveInRows);
byId("rows").addEventListener("click", ({ target }) => {
  const row = target instanceof Element && target.closest("button");
  if (row) chooseRow(row);
});
byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  takeTokensFromForm();
  start();
  byId("search").focus();
});
addEventListener("hashchange", () => takeTokensFromAddress() && start());

takeTokensFromAddress();
start();
`;
