// The row for one of the server's fields, with the help that its type calls for.

import { h } from "./dom.js";
import { addFolderPicker } from "./folder-picker.js";
import { Row } from "./form.js";

/** One button for each choice, over a hidden list with commas. @param {Field} field @param {unknown} value */
function choicesRow(field, value) {
  const row = new Row(field, Array.isArray(value) ? value.join(",") : value, h("input", { type: "hidden" }));
  const toggles = (field.choices ?? []).map((choice) => {
    const ariaPressed = String(row.value.split(",").includes(choice.value));
    const toggle = h("button", { type: "button", value: choice.value, ariaPressed }, choice.label);
    toggle.onclick = () => {
      toggle.ariaPressed = String(toggle.ariaPressed !== "true");
      row.enter(toggles.flatMap((one) => (one.ariaPressed === "true" ? [one.value] : [])).join(","));
    };
    return toggle;
  });
  row.line.append(h("div", { className: "chips toggles", role: "group", ariaLabel: field.label }, ...toggles));
  return row;
}

/** @param {Field} field @param {unknown} value */
export function fieldRow(field, value) {
  if (field.type === "choices") return choicesRow(field, value);
  const row = new Row(field, value);
  return field.type === "folder" ? addFolderPicker(row) : row;
}
