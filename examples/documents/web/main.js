// The header, the folders and the list. After each action, all of it is asked for and drawn again.
import { act, button, call, element, fill, link, list, note, row } from "./dom.js";
import { showPage } from "./page.js";
import { openSharing } from "./sharing.js";

/** `cursors` has the `after` of each page of the list, up to the one that is shown. */
const START = { folderId: undefined, pageId: undefined, cursors: [0] };
let view = START;

function go(changes) {
  view = { ...view, ...changes };
  return refresh();
}

function showHeader({ user, people }, orgs) {
  const options = Object.entries(people).map(
    ([name, about]) => new Option(`${name}, ${about}`, name, false, name === user),
  );
  fill("user", !user && new Option("nobody"), options);
  fill(
    "orgs",
    orgs.flatMap(({ id, name, plan, operations }) => {
      const [label, other] = plan === "free" ? ["Upgrade", "pro"] : ["Downgrade", "free"];
      const change = () => call("PATCH", `orgs/${id}`, { plan: other }).then(refresh);
      return [`${name}, on the ${plan} plan `, operations.includes("manage") && button(label, change)];
    }),
  );
}

function showFolders(folders) {
  const open = (name, folderId) => link(name, () => go({ ...START, folderId }), folderId === view.folderId);
  const branch = (folder) => [
    open(folder.name, folder.id),
    list(folders.filter(({ parentId }) => parentId === folder.id).map(branch)),
  ];
  // A shared folder may be inside one that the caller cannot see.
  const tops = folders.filter(({ parentId }) => !folders.some(({ id }) => id === parentId));
  fill("folders", list([open("All pages"), ...tops.map(branch)]));
}

function drawFolderControls(folder, folders, choices) {
  const path = `folders/${folder.id}`;
  const name = element("input", { ariaLabel: "Name", placeholder: "Name" });
  const addPage = async () => go({ pageId: (await call("POST", `${path}/pages`, { title: name.value })).id });
  const addFolder = () => call("POST", `${path}/folders`, { name: name.value }).then(refresh);
  const targets = folders.filter(({ id, operations }) => id !== folder.id && operations.includes("write"));
  const target = element(
    "select",
    { ariaLabel: "Move to" },
    targets.map((each) => new Option(each.name, each.id)),
  );
  const move = () => call("PATCH", path, { parentId: Number(target.value) }).then(refresh);
  const share = () => openSharing(path, folder.name, choices, refresh);
  return [
    folder.operations.includes("write") && row(name, button("New page", addPage), button("New folder", addFolder)),
    folder.operations.includes("share") &&
      row(button("Share folder", share), targets.length > 0 && [button("Move to", move), target]),
  ];
}

function showList({ items, next }, heading) {
  const { cursors } = view;
  const entry = (page) => [
    link(page.title, () => go({ pageId: page.id }), page.id === view.pageId),
    page.private && note("private"),
  ];
  fill(
    "list",
    heading,
    items.length > 0 ? list(items.map(entry)) : note("There is no page here that you may see."),
    row(
      cursors.length > 1 && button("Previous", () => go({ cursors: cursors.slice(0, -1) })),
      next && button("Next", () => go({ cursors: [...cursors, next] })),
    ),
  );
}

async function refresh() {
  const session = await call("GET", "session");
  if (!session.user) {
    showHeader(session, []);
    return fill("list", "Pick a person to sign in as.");
  }
  const query = `after=${view.cursors.at(-1)}${view.folderId ? `&folder=${view.folderId}` : ""}`;
  const [orgs, folders, pages, page] = await Promise.all([
    ...["orgs", "folders", `pages?${query}`].map((path) => call("GET", path)),
    // The last action may have taken the page away.
    view.pageId &&
      call("GET", `pages/${view.pageId}`).catch((error) => (error.status === 404 ? undefined : Promise.reject(error))),
  ]);
  const choices = [
    ...orgs.flatMap(({ teams }) => teams.map(({ id, name }) => [`Team ${name}`, { teamId: id }])),
    ...Object.keys(session.people).map((user) => [user, { user }]),
  ];
  const folder = folders.find(({ id }) => id === view.folderId);
  showHeader(session, orgs);
  showFolders(folders);
  showList(pages, [
    element("h2", {}, folder?.name ?? "All pages"),
    ...(folder ? drawFolderControls(folder, folders, choices) : []),
  ]);
  showPage(page, choices, refresh);
}

document.getElementById("user").onchange = ({ target: { value } }) =>
  act(() => call("PUT", `session/${value}`).then(() => go(START)));
act(refresh);
