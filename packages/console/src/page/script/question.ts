/** The page has one question at a time, so that what it shows is always the answer to what is on the screen. */
export const questionScript = /* js */ `
const MOST_RETRIES = 3;

/**
 * @typedef {object} Question
 * @property {() => Promise<any>} send
 * @property {Element} place Where the page says that it waits, or why it has no answer.
 * @property {(answer: any) => void} show
 * @property {number} [pauseMs] For typing to end.
 */

/** @type {Question | undefined} */
let current;
/**
 * Set while the current question has failed for want of the service.
 * @type {(() => void) | undefined}
 */
let retry;

function cancelQuestion() {
  current = undefined;
  retry = undefined;
}

/**
 * The old answer goes at once, and a late one is never shown.
 * @param {Question} given
 */
async function ask(given, retries = 0) {
  const question = { ...given };
  current = question;
  retry = undefined;
  question.place.replaceChildren(make("span", "waiting", "Waiting for the service…"));
  if (question.pauseMs) await new Promise((resolve) => setTimeout(resolve, question.pauseMs));
  try {
    const answer = question === current && (await question.send());
    if (question === current) question.show(answer);
  } catch (error) {
    if (question !== current) return;
    question.place.replaceChildren(make("span", "failure", errorText(error)));
    if (!(error instanceof Outage)) return;
    const button = make("button", "again", "Try again");
    button.setAttribute("type", "button");
    button.addEventListener("click", () => ask(given));
    question.place.append(button);
    if (retries < MOST_RETRIES) retry = () => ask(given, retries + 1);
  }
}

/**
 * Puts each message at its field, and takes the old ones away.
 * @param {HTMLFormElement} form
 * @param {Record<string, string>} problems
 */
function showProblems(form, problems = {}) {
  for (const old of form.querySelectorAll(".problem")) old.remove();
  for (const [index, input] of [...form.querySelectorAll("input")].entries()) {
    const text = problems[input.name];
    input.ariaInvalid = text ? "true" : null;
    input.removeAttribute("aria-describedby");
    if (!text) continue;
    const message = make("p", "problem", text);
    message.id = "problem-" + (form.getAttribute("data-view") ?? "") + index;
    message.role = "alert";
    input.setAttribute("aria-describedby", message.id);
    input.closest("details")?.setAttribute("open", "");
    input.closest("label")?.after(message);
  }
}
`;
