// Adding or editing one user.

import { call, get, routeOf } from "../api.js";
import { landingPreview, variableChips } from "../filing.js";
import { fieldRow } from "../field-row.js";
import { Row, advanced, changesOf, group, openForm, secretRow, select, valuesOf } from "../form.js";
import { button } from "../widgets.js";

/** @param {Preset[]} presets @param {Row} home @param {Row} prefix @param {Row} prefixEnabled */
function presetRow(presets, home, prefix, prefixEnabled) {
  const choices = select([["", "Custom"]]);
  choices.append(...presets.map(({ label }) => new Option(label, label)));
  const row = new Row({ key: "layout", label: "Layout", help: "Fills in the two fields below." }, "", choices);
  const recognise = () => {
    row.value = presets.find((preset) => preset.home === home.value && preset.prefix === prefix.value)?.label ?? "";
  };
  choices.onchange = () => {
    const preset = presets.find(({ label }) => label === row.value);
    if (!preset) return;
    home.enter(preset.home);
    prefix.enter(preset.prefix);
    if (preset.prefix) prefixEnabled.enter(true);
  };
  for (const { control } of [home, prefix]) control.addEventListener("input", recognise);
  recognise();
  return row;
}

/** A password to type, or to have made. @param {string} help @param {boolean} isSet */
export function passwordRow(help, isSet) {
  const password = secretRow({ key: "password", label: "Password", help }, isSet);
  const generate = async () => {
    /** @type {{ password: string }} */
    const made = await call("POST", "generate-password");
    password.enter(made.password);
    password.reveal(true);
  };
  password.line.append(button("Generate", generate));
  return password;
}

/** @param {User | null} user none for a new one @param {() => Promise<void>} onSaved */
export async function editUser(user, onSaved) {
  /** @type {[Fields, Host[]]} */
  const [fields, hosts] = await Promise.all([get("fields"), get("hosts")]);
  const name = new Row(
    { key: "name", label: "Name", help: "The login, as entered in the camera. Spaces count." },
    user?.name,
  );
  const password = passwordRow("Note it now: it cannot be shown once it is saved.", !!user);

  const options = fields.user.map((field) => fieldRow(field, user ? user[field.key] : field.default));
  const filing = ["home", "prefix", "prefix_enabled"].flatMap((key) => options.filter((row) => row.key === key));
  const [home, prefix, prefixEnabled] = filing;
  const preview = landingPreview([name, ...options], () => {
    const login = name.value || "name";
    return { login, address: hosts[0]?.address, user: { ...valuesOf(options), name: login } };
  });
  const others = options.filter((row) => row !== home && row !== prefix);
  const rows = [name, password, ...options];
  const save = () =>
    user ? call("PATCH", routeOf("users", user.name), changesOf(rows)) : call("POST", "users", valuesOf(rows));
  openForm(user ? `Edit ${user.name}` : "Add user", {
    rows,
    content: [
      name.element,
      password.element,
      group(
        "Filing",
        ...[presetRow(fields.presets, home, prefix, prefixEnabled), home, prefix].map((row) => row.element),
        variableChips(fields.variables, [home, prefix]),
      ),
      ...others.filter((row) => !row.field.advanced).map((row) => row.element),
      advanced(others.filter((row) => row.field.advanced)),
    ],
    footer: [preview],
    verb: "Save",
    submit: () => save().then(onSaved),
  }).classList.add("wide");
}
