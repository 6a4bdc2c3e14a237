/** Makes elements from the trees of ../../tree.ts. */
export const domScript = /* js */ `
/** @typedef {{ tag: string, attributes: Record<string, string>, children: (Tree | string)[] }} Tree */

const SVG = "http://www.w3.org/2000/svg";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {Tree} tree
 * @returns {Element}
 */
function build({ tag, attributes, children }, inSvg = tag === "svg") {
  const element = inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(typeof child === "string" ? child : build(child, inSvg || undefined));
  // Only the browser knows its reader's time zone.
  if (element instanceof HTMLTimeElement) {
    element.append(new Date(element.dateTime).toLocaleTimeString([], { hourCycle: "h23" }));
    element.title = element.dateTime;
  }
  return element;
}

/** @param {unknown} error */
function failure(error) {
  const paragraph = document.createElement("span");
  paragraph.className = "failure";
  paragraph.append(error instanceof Error ? error.message : "Something went wrong.");
  return paragraph;
}

/** @param {"sign-in" | "decisions" | "policy"} shown */
function showView(shown) {
  for (const view of ["sign-in", "decisions", "policy"]) byId(view).hidden = view !== shown;
  for (const view of ["decisions", "policy"]) byId("show-" + view).ariaCurrent = String(view === shown);
}
`;
