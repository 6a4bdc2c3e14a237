/** The live list. It is one stop for Tab, and the arrow keys move within it. */
export const listScript = /* js */ `
/** The id of the newest row. */
let latestRow = "";

const allRows = () => [...byId("rows").querySelectorAll("button")];
const shownRows = () => allRows().filter((row) => !row.hidden);

function filterRows() {
  const words = inputById("search").value.toLowerCase().split(" ");
  const onlyRefused = inputById("refused").checked;
  const rows = allRows();
  for (const row of rows) {
    const text = (row.textContent + " " + row.title).toLowerCase();
    row.hidden = (onlyRefused && row.classList.contains("good")) || !words.every((word) => text.includes(word));
  }
  const shown = shownRows();
  const stop = shown.find((row) => row.ariaCurrent === "true") ?? shown[0];
  for (const row of rows) row.tabIndex = row === stop ? 0 : -1;
  byId("no-rows").hidden = shown.length > 0;
  byId("no-rows").textContent = rows.length > 0 ? "Nothing matches." : "Decisions appear here as guards make them.";
}

/** @param {HTMLButtonElement} chosen */
function chooseRow(chosen) {
  for (const row of allRows()) row.ariaCurrent = String(row === chosen);
  filterRows();
  openDecision(chosen.dataset.id ?? "");
}

async function refreshRows() {
  const after = latestRow;
  const { rows, latest, continues, maxDecisions } = await call("/decisions?after=" + after);
  if (after !== latestRow) return;
  const list = byId("rows");
  const hadFocus = list.contains(document.activeElement);
  if (!continues) list.replaceChildren();
  for (const row of rows) list.prepend(build(row));
  for (const row of allRows().slice(maxDecisions)) row.remove();
  latestRow = latest ?? (continues ? after : "");
  filterRows();
  const [newest] = shownRows();
  if (hadFocus && !list.contains(document.activeElement)) newest?.focus();
  // Only the first opens by itself: a later one must not take away what is being read.
  if (newest && after === "") chooseRow(newest);
}

/** @param {KeyboardEvent} event */
function moveInRows(event) {
  const rows = shownRows();
  const at = rows.indexOf(/** @type {HTMLButtonElement} */ (event.target));
  const next = rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key] ?? -1];
  if (!next) return;
  event.preventDefault();
  next.focus();
  chooseRow(next);
}
`;
