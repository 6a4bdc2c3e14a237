/** The viewer's tokens, and the calls that carry them. Without tokens, the app's cookies or proxy do the work. */
export const sessionScript = /* js */ `
const TIMEOUT_SECONDS = 10;
/** Many servers and proxies take no longer header, and some close the connection without a word. */
const SAFE_HEADER_LENGTH = 8000;

/**
 * The identity token, then any supporting ones. They are never stored, and never put in the page.
 * @type {string[]}
 */
let tokens = [];
let lockedOut = false;
/** Whether the service has accepted this viewer yet. */
let isAdmitted = false;

/** A failure that may pass if the same is asked again. */
class Outage extends Error {}

/** A fragment reaches no server and no log. Once read, the tokens leave it. */
function takeTokensFromAddress() {
  const address = readAddress();
  const given = address.getAll("token");
  if (given.length === 0) return false;
  address.delete("token");
  history.replaceState(null, "", location.href.split("#")[0] + (address.size > 0 ? "#" + address : ""));
  tokens = given;
  return true;
}

/**
 * The tokens in what was pasted: bare ones, headers, or the console's address. Or else, why there are none.
 * @param {string} text
 */
function findTokens(text) {
  const inHeaders = [...text.matchAll(/(?:authorization|security-token):([^"']*)/gi)].map(([, value]) => value);
  const inAddress = [...text.matchAll(/[#&]token=([^&" ']+)/g)].map(([, value]) => value);
  const marked = [...inHeaders, ...inAddress];
  if (marked.length === 0 && text.includes("://")) return "That address has no token in it.";
  const words = (marked.length > 0 ? marked.join(" ") : text).split(/[\\s,"']+/);
  if (words.some((word) => /^(dpop|basic)$/i.test(word))) return "The console can use only a bearer token.";
  const found = words.filter((word) => !/^(bearer|security-token:|)$/i.test(word));
  return found.length > 0 ? found : "There is no token in that.";
}

/** @param {string} text */
const holdsToken = (text) => /eyJ[\\w-]{8,}[.]/.test(text) || tokens.some((token) => text.includes(token));

/** @param {string} reason */
function lockOut(reason) {
  tokens = [];
  lockedOut = true;
  cancelQuestion();
  for (const each of document.querySelectorAll("[data-private]")) each.replaceChildren();
  byId("sign-in-reason").textContent = reason;
  showView("sign-in");
  byId("tokens").focus();
  return new Error(reason);
}

/**
 * Why the viewer cannot go on, if that is what an answer means.
 * @param {Response | undefined} response
 * @param {string | undefined} detail
 */
function findLockOut(response, detail) {
  const { length } = tokens.join("");
  if (response?.type === "opaqueredirect") return "Your session has ended. Reload the page to sign in again.";
  if (response?.status === 403) return "The policy does not let you see the console.";
  if (response?.status === 401) {
    if (isAdmitted) return length > 0 ? "Your token has expired, or is no longer accepted." : "Your session has ended.";
    return length > 0 ? "That token is invalid or has expired." : "";
  }
  if (isAdmitted || length === 0) return undefined;
  if (response?.status === 400 && detail) return detail;
  const isTooLong = response?.status === 431 || (length > SAFE_HEADER_LENGTH && (!response || response.status === 400));
  return isTooLong ? "The service did not take that: it is " + length + " characters long." : undefined;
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
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), TIMEOUT_SECONDS * 1000);
  const options = { method: body ? "POST" : "GET", headers, body: body && JSON.stringify(body), signal: limit.signal };
  // A proxy whose session has ended redirects to its sign-in page, which is no place for the tokens.
  const response = await fetch(url, { ...options, redirect: "manual" }).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  clearTimeout(timer);
  if (sent !== tokens) throw new Error("The viewer has changed.");
  if (response?.ok && answer) {
    isAdmitted = true;
    return answer;
  }
  if (limit.signal.aborted) throw new Outage("The service gave no answer in " + TIMEOUT_SECONDS + " seconds.");
  const reason = findLockOut(response, answer?.detail);
  if (reason !== undefined) throw lockOut(reason);
  if (!response || response.ok) throw new Outage("The service cannot be reached.");
  const message = answer?.detail ?? "The service answered " + response.status + ".";
  throw response.status > 500 ? new Outage(message) : new Error(message);
}
`;
