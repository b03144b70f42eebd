// Settings: every key of settings.json, the everyday ones first.

import { call, get } from "../api.js";
import { fill, h } from "../dom.js";
import { fieldRow } from "../field-row.js";
import { landingPreview, variableChips } from "../filing.js";
import { advanced, changesOf, form } from "../form.js";
import { refresh } from "../state.js";
import { heading, problemNotices, toast } from "../widgets.js";

/** @param {Field} field @param {unknown} value */
function settingRow(field, value) {
  const row = fieldRow(field, value);
  row.control.setAttribute("placeholder", String(field.default ?? "not set"));
  if (field.type === "command") {
    row.control.setAttribute("readonly", "");
    row.help.append(` It is never changed from here: use “camdrop config set ${field.key}”.`);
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

  const everyday = rows.filter((row) => !row.field.advanced);
  const folders = everyday.filter((row) => row.field.type === "folder");
  const root = folders.find((row) => row.key === "root") ?? folders[0];
  const user = report.users.at(0);
  const preview = landingPreview([root], () => ({
    ...(user ? { login: user.name } : { login: "name", user: { name: "name" } }),
    address: report.hosts[0]?.address,
    root: root.value || root.control.getAttribute("placeholder"),
  }));
  const variables = fields.variables.filter((variable) => !variable.depends_on_file);
  const chips = h(
    "details",
    "advanced",
    h("summary", {}, "Dates and names in these folders"),
    variableChips(variables, folders),
  );
  /** @param {import("../form.js").Row[]} some */
  const elements = (some) => some.map((row) => row.element);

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

  const content = [
    h("div", "card fields single", ...elements(folders), preview, chips),
    h("div", "card fields", ...elements(everyday.filter((row) => !folders.includes(row)))),
    h("div", "card", advanced(rows.filter((row) => row.field.advanced))),
  ];
  const footer = [h("p", "muted", "An empty field takes its default.")];
  return {
    element: h(
      "div",
      "screen narrow",
      heading("Settings"),
      problems,
      form({ rows, content, footer, verb: "Save", submit }),
    ),
    hasUnsavedEdits: () => Object.keys(changesOf(rows)).length > 0,
  };
}
