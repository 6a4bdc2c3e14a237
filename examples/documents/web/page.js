// One page. Each control is there only if the server listed its operation.
import { act, button, call, element, fill, note, row } from "./dom.js";
import { openSharing } from "./sharing.js";

async function download(path, name) {
  const href = URL.createObjectURL(new Blob([await call("GET", `${path}/export`)]));
  element("a", { href, download: `${name}.md` }).click();
  URL.revokeObjectURL(href);
}

export function showPage(page, choices, refresh) {
  if (!page) return fill("page");
  const path = `pages/${page.id}`;
  const may = (operation) => page.operations.includes(operation);
  const change = (changes) => call("PATCH", path, changes).then(refresh);
  const text = element("textarea", { ariaLabel: "Text", value: page.body, readOnly: !may("write") });
  const isPrivate = element("input", {
    type: "checkbox",
    checked: page.private,
    onchange: () => act(() => change({ private: !page.private })),
  });
  const needsUpgrade = page.refusals.export?.code === "upgrade_required";
  fill(
    "page",
    element("h2", {}, page.title, note(`by ${page.owner}`)),
    text,
    row(
      may("write") && button("Save", () => change({ body: text.value })),
      may("share") && button("Share page", () => openSharing(path, page.title, choices, refresh)),
      may("export") && button("Export", () => download(path, page.title)),
      needsUpgrade && element("button", { disabled: true }, "Export (needs Pro)"),
      may("hide") && element("label", {}, isPrivate, " Private"),
    ),
  );
}
