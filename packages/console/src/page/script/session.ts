/** The viewer's tokens, and the calls that carry them. Without tokens, the app's cookies or proxy do the work. */
export const sessionScript = /* js */ `
/**
 * The identity token, then any supporting ones. They are never stored, and never put in the page.
 * @type {string[]}
 */
let tokens = [];
let lockedOut = false;

/** A fragment reaches no server and no log. Once read, it leaves the address bar. */
function takeTokensFromAddress() {
  const given = new URLSearchParams(location.hash.slice(1)).getAll("token");
  if (given.length === 0) return false;
  history.replaceState(null, "", location.href.split("#")[0]);
  tokens = given;
  return true;
}

function takeTokensFromForm() {
  const input = inputById("tokens");
  tokens = input.value.split(/[ ,]+/).filter((word) => word !== "" && word.toLowerCase() !== "bearer");
  input.value = "";
}

/** @param {string} reason */
function lockOut(reason) {
  tokens = [];
  lockedOut = true;
  for (const id of ["rows", "decision", "what-if", "policy", "status"]) byId(id).replaceChildren();
  byId("sign-in-reason").textContent = reason;
  showView("sign-in");
  byId("tokens").focus();
  return new Error(reason);
}

/**
 * @param {string} path
 * @param {object} [body]
 */
async function call(path, body) {
  const sent = tokens;
  if (sent.some((token) => /[^!-~]/.test(token))) throw lockOut("That is not a token: it has characters that none has.");
  const [identity, ...supporting] = sent;
  const headers = new Headers({ accept: "application/json" });
  if (identity) headers.set("authorization", "Bearer " + identity);
  if (supporting.length > 0) headers.set("security-token", supporting.join(", "));
  if (body) headers.set("content-type", "application/json");
  const url = location.origin + location.pathname.replace(/[/]+$/, "") + path;
  const options = { method: body ? "POST" : "GET", headers, body: body && JSON.stringify(body) };
  // A proxy whose session has ended redirects to its sign-in page, which is no place for the tokens.
  const response = await fetch(url, { ...options, redirect: "manual" }).catch(() => {
    throw new Error("The service cannot be reached.");
  });
  const answer = await response.json().catch(() => undefined);
  if (sent !== tokens) throw new Error("The viewer has changed.");
  if (response.ok && answer) return answer;
  if (response.type === "opaqueredirect") throw lockOut("Your session has ended. Reload the page to sign in again.");
  if (response.status === 401) throw lockOut(identity ? "That token is invalid or has expired." : "");
  if (response.status === 403) throw lockOut("The policy does not let you see the console.");
  throw new Error(answer?.detail ?? "The service answered " + response.status + ".");
}
`;
