// Calls the console's endpoints as its page does, and reads the trees that they answer with.
export const toText = (tree) => (typeof tree === "string" ? tree : tree.children.map(toText).join(""));

/** The elements with this tag or class. */
export function find(tree, name) {
  if (typeof tree === "string") return [];
  const isNamed = tree.tag === name || tree.attributes.class?.split(" ").includes(name);
  return [...(isNamed ? [tree] : []), ...tree.children.flatMap((child) => find(child, name))];
}

/** The name of the field with this label: `amount`, `hr` (the token itself), or `hr limit`. */
function fieldName(form, label) {
  const [first, second] = label.split(" ");
  const named = (tree, wanted) => find(tree, "label").find((each) => toText(each).split(" ")[0] === wanted);
  const within = second ? find(form, "fieldset").find((set) => toText(set).startsWith(first)) : form;
  return find(named(within, second ?? first), "input")[0].attributes.name;
}

export function withViewer(service) {
  const { send, ops } = service;
  const get = async (path) => (await send(`GET /console${path}`, [ops])).json();
  const ask = async (path, body = {}) => (await send(`POST /console${path}`, [ops], { body })).json();

  async function openLatest() {
    const { latest: id } = await get("/decisions");
    const { decision, form } = await get(`/decisions/${id}`);
    return { id, decision, form, text: toText(decision) };
  }

  /** Makes a request, and opens its decision. */
  async function judge(line, tokens?) {
    await send(line, tokens);
    return openLatest();
  }

  async function whatIf({ id, form }, byLabel) {
    const changes = Object.fromEntries(Object.entries(byLabel).map(([label, to]) => [fieldName(form, label), to]));
    return (await send(`POST /console/decisions/${id}/what-if`, [ops], { body: { changes } })).json();
  }

  return { ...service, get, ask, openLatest, judge, whatIf };
}
