// Settings: every key of settings.json.

import { call, get } from "../api.js";
import { fill, h } from "../dom.js";
import { landingPreview, variableChips } from "../filing.js";
import { Row, changesOf, form, group } from "../form.js";
import { refresh } from "../state.js";
import { heading, problemNotices, toast } from "../widgets.js";

/** A key that is in none of these goes under the last. @type {[string, string[]][]} */
const GROUPS = [
  ["Folders", ["root", "failover", "mirror"]],
  ["Storing", ["locale", "sync", "equivalence_threshold"]],
  ["Network", ["listen", "auto_start", "passive_ports", "passive_address"]],
  ["Encryption", ["require_tls", "tls_certificate", "tls_key"]],
  ["Hook", ["on_stored", "hook_timeout"]],
  ["Limits", []],
];

/** @param {Field} field @param {unknown} value */
function settingRow(field, value) {
  const row = new Row(field, value);
  row.control.setAttribute("placeholder", String(field.default ?? "not set"));
  if (field.key === "listen") row.help.append(" A change counts from the next start.");
  if (field.key === "on_stored") {
    row.control.setAttribute("readonly", "");
    row.help.append(" It is never changed from here: use “camdrop config set on_stored”.");
  }
  return row;
}

/** @returns {Promise<View>} */
export async function settings() {
  /** @type {[Fields, CheckReport]} */
  const [fields, report] = await Promise.all([get("fields"), get("check")]);
  const rows = fields.settings.map((field) => settingRow(field, report.settings[field.key]));
  const problems = h("div", "stack");
  /** @param {CheckReport} report */
  const showProblems = (report) =>
    fill(problems, ...problemNotices(report.problems.filter(({ file }) => file === "settings.json")));
  showProblems(report);

  const grouped = GROUPS.map(([, keys]) => keys.flatMap((key) => rows.filter((row) => row.key === key)));
  grouped.at(-1)?.push(...rows.filter((row) => !grouped.flat().includes(row)));
  const groups = GROUPS.map(([title], index) => group(title, ...grouped[index].map((row) => row.element)));
  const [folders] = grouped;
  const user = report.users.at(0);
  const preview = landingPreview([folders[0]], () => ({
    ...(user ? { login: user.name } : { login: "name", user: { name: "name" } }),
    address: report.hosts[0]?.address,
    root: folders[0].value || folders[0].control.getAttribute("placeholder"),
  }));
  const variables = fields.variables.filter((variable) => !variable.depends_on_file);
  groups[0].append(variableChips(variables, folders), preview);
  for (const element of groups) element.classList.add("card");

  async function submit() {
    const changes = Object.entries(changesOf(rows)).map(([key, text]) => [key, text || null]);
    /** @type {Values} */
    const saved = await call("PATCH", "settings", Object.fromEntries(changes));
    for (const row of rows) {
      row.enter(saved[row.key]);
      row.saved = row.value;
    }
    showProblems(await get("check"));
    if (problems.hasChildNodes()) problems.scrollIntoView({ block: "center" });
    toast("Settings saved");
    refresh();
  }

  const content = [h("div", "groups", ...groups)];
  const footer = [h("p", "muted", "An empty field takes its default.")];
  return {
    element: h("div", "screen", heading("Settings"), problems, form({ rows, content, footer, verb: "Save", submit })),
  };
}
