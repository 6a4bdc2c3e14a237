/** The live list. It is one stop for Tab, and the arrow keys move within it. */
export const listScript = /* js */ `
/** The id of the newest row. */
let latestRow = "";

const allRows = () => [...byId("rows").querySelectorAll("button")];
const shownRows = () => allRows().filter((row) => !row.hidden);

/** @param {string} word */
const isStatus = (word) => /^[1-5][0-9]{2}$/.test(word);

/**
 * An outcome, a status or an id must match whole, and a name in part. No match runs from one value into the next.
 * @param {HTMLElement} row
 * @param {string} word
 */
function matches({ dataset: { whole = "", names = "" }, title, classList }, word) {
  if (whole.split(" ").includes(word)) return true;
  if (isStatus(word)) return word.startsWith("2") && classList.contains("good");
  return names.includes(word) || (word.includes("/") && title.toLowerCase().includes(word));
}

function filterRows() {
  const words = inputById("search").value.toLowerCase().split(" ").filter(Boolean);
  const onlyRefused = inputById("refused").checked;
  const rows = allRows();
  for (const row of rows) {
    row.hidden = (onlyRefused && row.classList.contains("good")) || !words.every((word) => matches(row, word));
  }
  const shown = shownRows();
  const stop = shown.find((row) => row.ariaCurrent === "true") ?? shown[0];
  for (const row of rows) row.tabIndex = row === stop ? 0 : -1;
  byId("status-note").hidden = !words.some(isStatus);
  byId("no-rows").hidden = shown.length > 0;
  byId("no-rows").textContent = rows.length > 0 ? "Nothing matches." : "Decisions appear here as guards make them.";
}

function markOpenRow() {
  for (const row of allRows()) row.ariaCurrent = String(row.dataset.id === openId);
  filterRows();
}

/** Only while none is open: a later decision must not take away what is being read. */
function openNewest() {
  const decision = shownRows()[0]?.dataset.id;
  if (decision && openId === "" && !byId("decisions").hidden) go({ decision }, "replaceState");
}

/** Gives the version of the policy in force. */
async function refreshRows() {
  const after = latestRow;
  const { rows, latest, continues, maxDecisions, policyVersion } = await call("/decisions?after=" + after);
  if (after !== latestRow) return policyVersion;
  const list = byId("rows");
  const hadFocus = list.contains(document.activeElement);
  if (!continues) list.replaceChildren();
  for (const row of rows) list.prepend(build(row));
  for (const row of allRows().slice(maxDecisions)) row.remove();
  latestRow = latest ?? (continues ? after : "");
  markOpenRow();
  if (hadFocus && !list.contains(document.activeElement)) shownRows()[0]?.focus();
  openNewest();
  return policyVersion;
}

/** @param {KeyboardEvent} event */
function moveInRows(event) {
  const rows = shownRows();
  const at = rows.indexOf(/** @type {HTMLButtonElement} */ (event.target));
  const next = rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key] ?? -1];
  if (!next) return;
  event.preventDefault();
  next.focus();
  go({ decision: next.dataset.id ?? "" }, "replaceState");
}
`;
