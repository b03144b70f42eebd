// Choosing a folder on the machine that runs camdrop, which a browser's own dialog cannot do.

import { call, get } from "./api.js";
import { fill, h, icon } from "./dom.js";
import { Row, form, openForm } from "./form.js";
import { size } from "./format.js";
import { state } from "./state.js";
import { button, openDialog } from "./widgets.js";

/** @param {number | null} bytes */
const free = (bytes) => (bytes === null ? "" : `${size(bytes)} free`);

/** @param {import("./dom.js").IconName} symbol @param {string} name @param {() => unknown} open @param {string} [remark] */
function choice(symbol, name, open, remark) {
  const element = button("", open, "choice");
  element.append(icon(symbol), h("span", {}, h("span", {}, name), remark ? h("span", "caption", remark) : null));
  return element;
}

/**
 * @param {string} title @param {string} start where to begin, if that is a folder
 * @param {(path: string) => Promise<unknown> | void} use its refusal is shown, and the picker stays open
 */
export async function pickFolder(title, start, use) {
  /** @type {Place[]} */
  const places = await get("places");
  /** @type {Subfolders} */
  let here;
  const [where, list] = [h("div", { className: "where", role: "status" }), h("div", "folders")];

  /** @param {Subfolders} folder */
  function show(folder) {
    const { path, parent, children, more, free_space } = (here = folder);
    fill(where, h("code", {}, path), h("span", "caption", free(free_space)));
    fill(
      list,
      parent !== null && choice("up", "Up", () => open(parent)),
      ...children.map(({ name, path }) => choice("folder", name, () => open(path))),
      children.length === 0 && h("p", "muted", "No folders in here."),
      more && h("p", "muted", "There are more than can be listed; type the path for one of those."),
    );
    list.scrollTop = 0;
    list.querySelector("button")?.focus();
  }

  /** @param {string} path @returns {Promise<void>} */
  const open = async (path) => show(await get("folders", { path }));
  const makeFolder = () => {
    const name = new Row({ key: "name", label: "Name", help: `It is made in ${here.path}.` }, "");
    const submit = async () => show(await call("POST", "folders", { parent: here.path, name: name.value }));
    openForm("New folder", { rows: [name], verb: "Make", submit });
  };
  // What was typed may hold variables, or not exist yet.
  await open(start).catch(() => open(places[0]?.path ?? "/"));
  const shortcuts = places.map(({ label, path, free_space }) =>
    choice("disk", label, () => open(path), free(free_space)),
  );
  const submit = async () => {
    await use(here.path);
    dialog.close();
  };
  const content = [h("div", "picker", h("div", "places", ...shortcuts), h("div", "stack", where, list))];
  const footer = [button("New folder", makeFolder)];
  const dialog = openDialog(title, form({ rows: [], content, footer, verb: "Use this folder", submit }));
  dialog.classList.add("wide");
}

/** @param {Row} row */
export function addFolderPicker(row) {
  const start = () => (/^([/\\~]|\w:)/.test(row.value) ? row.value : row.value ? (state.status?.root ?? "") : "");
  const browse = button("Choose…", () => pickFolder(row.field.label, start(), (path) => row.enter(path)));
  browse.ariaLabel = `Choose: ${row.field.label}`;
  row.line.append(browse);
  return row;
}
