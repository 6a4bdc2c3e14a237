// The dialog that shows who has access, and adds and removes shares.
import { button, call, element, fill, list, note, row } from "./dom.js";

const dialog = document.getElementById("sharing");
const level = ({ writes }) => (writes ? "can edit" : "can view");

/** `choices` are the people and teams that one can share with, each as its label and its fields. */
export async function openSharing(path, title, choices, refresh) {
  const { people, shares } = await call("GET", `${path}/shares`);
  const again = () => refresh().then(() => openSharing(path, title, choices, refresh));
  const describeShare = (share) => [
    share.user ?? `Team ${share.team}`,
    note(`${level(share)}${share.until ? `, as a guest until ${share.until.slice(0, 10)}` : ""} `),
    button("Remove", () => call("DELETE", `${path}/shares/${share.id}`).then(again)),
  ];
  const whom = element(
    "select",
    { ariaLabel: "With" },
    choices.map(([label]) => new Option(label)),
  );
  const writes = element("select", { ariaLabel: "Level" }, new Option("can view"), new Option("can edit"));
  const add = () =>
    call("POST", `${path}/shares`, { ...choices[whom.selectedIndex][1], writes: writes.selectedIndex === 1 });
  fill(
    "sharing",
    element("h2", {}, `Share ${title}`),
    element("h3", {}, "Who has access"),
    list(
      people.map((person) => [person.user, note(level(person))]),
      "Who has access",
    ),
    element("h3", {}, "Shared here"),
    shares.length > 0 ? list(shares.map(describeShare), "Shared here") : note("With nobody."),
    row(
      whom,
      writes,
      button("Add", () => add().then(again)),
    ),
    row(button("Done", () => dialog.close())),
  );
  if (!dialog.open) dialog.showModal();
}
