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

/**
 * @param {string} tag
 * @param {string} name
 * @param {string} text
 */
const make = (tag, name, text) => build({ tag, attributes: { class: name }, children: [text] });

/** @param {unknown} error */
const errorText = (error) => (error instanceof Error ? error.message : "Something went wrong.");
`;
