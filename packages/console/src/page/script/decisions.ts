/** The open decision, and its "what if" form. */
export const decisionsScript = /* js */ `
const HINT = "Change or clear a value, or leave out a token.";
const TYPING_PAUSE_MS = 150;

/** Counts the questions asked about the open decision, so that a late answer never covers a newer one. */
let latestQuestion = 0;

/** @param {string} id */
async function openDecision(id) {
  const question = ++latestQuestion;
  byId("what-if").inert = true;
  try {
    const { decision, form } = await call("/decisions/" + id);
    if (question !== latestQuestion) return;
    byId("decision").replaceChildren(build(decision));
    byId("what-if").replaceChildren(...(form ? [whatIfForm(id, form, decision)] : []));
    byId("detail").scrollTo(0, 0);
  } catch (error) {
    if (question !== latestQuestion) return;
    byId("decision").replaceChildren(failure(error));
    byId("what-if").replaceChildren();
  }
  byId("what-if").inert = false;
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
 * @param {string} id
 * @param {Tree} tree
 * @param {Tree} real
 */
function whatIfForm(id, tree, real) {
  const form = /** @type {HTMLFormElement} */ (build(tree));
  const output = /** @type {HTMLOutputElement} */ (form.querySelector("output"));
  output.append(HINT);
  let timer = 0;

  async function judge() {
    if (!form.isConnected || byId("what-if").inert) return;
    const question = ++latestQuestion;
    const changes = changesIn(form);
    const asked = Object.keys(changes).length > 0 && call("/decisions/" + id + "/what-if", { changes });
    const { decision = real, outcome, error } = (await Promise.resolve(asked).catch((error) => ({ error }))) || {};
    if (question !== latestQuestion || !form.isConnected) return;
    // The pipeline above may grow or shrink, and the field being typed in should stay where it is.
    const top = form.getBoundingClientRect().top;
    byId("decision").replaceChildren(build(decision));
    output.replaceChildren(error ? failure(error) : outcome ? build(outcome) : HINT);
    byId("detail").scrollBy(0, form.getBoundingClientRect().top - top);
  }

  for (const type of ["input", "reset", "submit"]) {
    form.addEventListener(type, (event) => {
      if (type === "submit") event.preventDefault();
      clearTimeout(timer);
      timer = setTimeout(judge, TYPING_PAUSE_MS);
    });
  }
  return form;
}
`;
