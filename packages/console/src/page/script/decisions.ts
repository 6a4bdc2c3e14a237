/** The open decision, and its "what if" form. */
export const decisionsScript = /* js */ `
const HINT = "Change or clear a value, or leave out a token.";
const TYPING_PAUSE_MS = 150;

/** The id of the decision that was last opened. */
let openId = "";

/** @param {string} id */
function openDecision(id) {
  openId = id;
  cancelQuestion();
  markOpenRow();
  const place = byId("decision");
  place.className = "";
  byId("what-if").replaceChildren();
  byId("show-decisions").setAttribute("href", "#" + new URLSearchParams(id ? { decision: id } : {}));
  if (id === "") {
    place.replaceChildren(make("p", "empty", "A decision opens here."));
    return openNewest();
  }
  ask({
    place,
    send: () => call("/decisions/" + encodeURIComponent(id)),
    show({ decision, form }) {
      place.replaceChildren(build(decision));
      if (form) byId("what-if").append(whatIfForm(id, form, decision));
    },
  });
}

/**
 * Only what the reader has changed, since a field may show less than the real value: a token, say, is masked.
 * @param {HTMLFormElement} form
 */
function changesIn(form) {
  /** @type {Record<string, string | false>} */
  const changes = {};
  for (const input of form.querySelectorAll("input")) {
    const changed = input.type === "checkbox" ? !input.checked : input.value !== input.defaultValue;
    input.classList.toggle("changed", changed);
    if (changed) changes[input.name] = input.type === "checkbox" ? false : input.value;
  }
  return changes;
}

/**
 * What is above the field that is being typed in may grow or shrink, and the field should stay where it is.
 * @param {Element} anchor
 * @param {() => void} change
 */
function keepInPlace(anchor, change) {
  const { top } = anchor.getBoundingClientRect();
  change();
  for (const scroller of [byId("detail"), window]) scroller.scrollBy(0, anchor.getBoundingClientRect().top - top);
}

/**
 * @param {string} id
 * @param {Tree} tree
 * @param {Tree} real
 */
function whatIfForm(id, tree, real) {
  const form = /** @type {HTMLFormElement} */ (build(tree));
  const output = /** @type {HTMLOutputElement} */ (form.querySelector("output"));
  const place = byId("decision");
  const findAnchor = () => (form.contains(document.activeElement) && document.activeElement) || form;
  output.append(HINT);

  /** @param {{ decision?: Tree, outcome?: Tree, problems?: Record<string, string> }} answer */
  function show({ decision, outcome, problems }) {
    showProblems(form, problems);
    output.replaceChildren(outcome ? build(outcome) : problems ? "No verdict until the marked values are mended." : HINT);
    if (!decision) return;
    place.replaceChildren(build(decision));
    place.className = "";
  }

  function judge() {
    const changes = changesIn(form);
    cancelQuestion();
    if (Object.keys(changes).length === 0) return show({ decision: real });
    place.className = "outdated";
    ask({
      place: output,
      pauseMs: TYPING_PAUSE_MS,
      send: () => call("/decisions/" + encodeURIComponent(id) + "/what-if", { changes }),
      show(answer) {
        keepInPlace(findAnchor(), () => show(answer));
        form.querySelector(".field:focus-within + .problem")?.scrollIntoView({ block: "nearest" });
      },
    });
  }

  form.addEventListener("input", () => keepInPlace(findAnchor(), judge));
  form.addEventListener("submit", (event) => event.preventDefault());
  // The event comes before the values are put back.
  form.addEventListener("reset", () => setTimeout(() => form.isConnected && keepInPlace(findAnchor(), judge)));
  return form;
}
`;
