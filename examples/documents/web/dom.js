// Requests, and elements. Text is only ever appended as text.

export async function call(method, path, body) {
  const response = await fetch(path, {
    method,
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  const answer = response.headers.get("content-type")?.includes("json") ? await response.json() : await response.text();
  if (!response.ok)
    throw Object.assign(new Error(answer.detail ?? answer.title ?? answer), { status: response.status });
  return answer;
}

/** A child that is `false` or undefined is left out. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const fill = (id, ...children) =>
  document.getElementById(id).replaceChildren(...children.flat().filter(Boolean));
export const row = (...children) => element("div", { className: "row" }, ...children);
export const note = (text) => element("small", {}, ` ${text}`);
export const list = (items, ariaLabel) =>
  element(
    "ul",
    { ariaLabel },
    items.map((item) => element("li", {}, ...[item].flat())),
  );

let last = Promise.resolve();

/** Actions take turns, so that a slow answer never replaces a later one. */
export function act(action) {
  last = last
    .then(() => fill("message"))
    .then(action)
    .catch((error) => {
      document.getElementById("sharing").close();
      fill("message", error.message);
    });
}

export const whenIdle = () => last;

export const button = (text, action, properties = {}) =>
  element("button", { type: "button", onclick: () => act(action), ...properties }, text);

export const link = (text, action, isCurrent) => button(text, action, { className: "link", ariaCurrent: isCurrent });
