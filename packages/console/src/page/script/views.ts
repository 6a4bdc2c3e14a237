/** The address says what is on the screen, so a link, a reload and Back all lead to the same view. */
export const viewsScript = /* js */ `
const ASKING_VIEWS = ["policy", "who", "person"];

const readAddress = () => new URLSearchParams(location.hash.slice(1));

/**
 * @param {Record<string, string>} address
 * @param {"pushState" | "replaceState"} how
 */
function go(address, how = "pushState") {
  const hash = "#" + new URLSearchParams(address);
  if (hash !== location.hash) history[how](null, "", hash);
  showAddress();
}

/** @param {string} shown */
function showView(shown) {
  byId("sign-in").hidden = shown !== "sign-in";
  byId("views").hidden = shown === "sign-in";
  for (const view of ["decisions", ...ASKING_VIEWS]) {
    byId(view).hidden = view !== shown;
    byId("show-" + view).ariaCurrent = view === shown ? "page" : null;
  }
}

function showAddress() {
  if (lockedOut) return;
  const address = readAddress();
  const view = ASKING_VIEWS.find((each) => each === address.get("view"));
  showView(view ?? "decisions");
  if (view) askInView(view, address);
  else openDecision(address.get("decision") ?? "");
}

/** @param {string} view */
const formOf = (view) => /** @type {HTMLFormElement} */ (byId(view).querySelector("form"));

/**
 * @param {string} view
 * @param {URLSearchParams} address It goes into the address bar once the service has known all that it names.
 */
function askInView(view, address) {
  const [form, place] = [formOf(view), byId(view + "-answer")];
  for (const input of form.querySelectorAll("input")) input.value = address.get(input.name) ?? "";
  showProblems(form);
  // The link that led here is gone, or about to be.
  if (!document.activeElement?.checkVisibility() || place.contains(document.activeElement)) place.focus();
  ask({
    place,
    send: () => call("/" + view, Object.fromEntries(address)),
    show({ view: tree, problems, operations, isKnown }) {
      if (isKnown) history.replaceState(null, "", "#" + address);
      place.replaceChildren(tree ? build(tree) : "");
      showProblems(form, problems);
      if (operations) byId("operations").replaceChildren(...operations.map((/** @type {string} */ name) => new Option(name)));
    },
  });
}

/** @param {string} view */
function wireForm(view) {
  const form = formOf(view);
  form.addEventListener("input", () => {
    cancelQuestion();
    showProblems(form);
    byId(view + "-answer").replaceChildren(make("p", "empty", "Press Enter to ask."));
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const inputs = [...form.querySelectorAll("input")].filter(({ value }) => value.trim() !== "");
    const secret = inputs.find(({ value }) => holdsToken(value));
    if (secret) return showProblems(form, { [secret.name]: "That holds a token, which has no place in a question." });
    if (location.hash !== "#view=" + view) history.pushState(null, "", "#view=" + view);
    askInView(view, new URLSearchParams([["view", view], ...inputs.map(({ name, value }) => [name, value.trim()])]));
  });
}
`;
