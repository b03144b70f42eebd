// Adding or editing one user.

import { call, get, routeOf } from "../api.js";
import { landingPreview, variableChips } from "../filing.js";
import { Row, changesOf, group, openForm, secretRow, select, valuesOf } from "../form.js";
import { button } from "../widgets.js";

/** Each is a title, a home and a prefix. */
const PRESETS = [
  ["A folder for each user", "%user%", ""],
  ["User, then camera", "%user%/%host%", ""],
  ["User; camera in the file name", "%user%", "%host%"],
  ["By date", "%datetree%", ""],
  ["Date, then user", "%datetree%%user%", ""],
  ["Date, then user; camera in the file name", "%datetree%%user%", "%host%"],
  ["One folder; user in the file name", "", "%user%_"],
  ["One folder; user and camera in the file name", "", "%user%.%host%."],
  ["Day taken, then RAW or JPEG", "%shottree%%type%", ""],
];

/** Made here, since no route returns a password. None of these letters looks like a digit on a camera's screen. */
function generatePassword() {
  const letters = "acdefhjkmnprtuwx";
  return Array.from(crypto.getRandomValues(new Uint8Array(10)), (byte) => letters[byte % letters.length]).join("");
}

/** @param {Row} home @param {Row} prefix @param {Row} prefixEnabled */
function presetRow(home, prefix, prefixEnabled) {
  const choices = select([["", "Custom"]]);
  choices.append(...PRESETS.map(([title]) => new Option(title, title)));
  const row = new Row({ key: "layout", help: "Fills in the home folder and the prefix." }, "", choices);
  const recognise = () => {
    row.value = PRESETS.find((preset) => preset[1] === home.value && preset[2] === prefix.value)?.[0] ?? "";
  };
  choices.onchange = () => {
    const preset = PRESETS.find(([title]) => title === row.value);
    if (!preset) return;
    home.enter(preset[1]);
    prefix.enter(preset[2]);
    if (preset[2]) prefixEnabled.enter(true);
  };
  for (const { control } of [home, prefix]) control.addEventListener("input", recognise);
  recognise();
  return row;
}

/** @param {User | null} user none for a new one @param {() => Promise<void>} onSaved */
export async function editUser(user, onSaved) {
  /** @type {[Fields, Host[]]} */
  const [fields, hosts] = await Promise.all([get("fields"), get("hosts")]);
  const name = new Row({ key: "name", help: "The login, as entered in the camera. Spaces count." }, user?.name);
  const password = secretRow({ key: "password", help: "Note it now: it cannot be shown once it is saved." }, !!user);
  const generate = () => {
    password.enter(generatePassword());
    password.reveal(true);
  };
  password.line.append(button("Generate", generate));

  const options = fields.user.map((field) => new Row(field, user ? user[field.key] : field.default));
  const filing = ["home", "prefix", "prefix_enabled"].flatMap((key) => options.filter((row) => row.key === key));
  const [home, prefix, prefixEnabled] = filing;
  const preview = landingPreview([name, ...options], () => {
    const login = name.value || "name";
    return { login, address: hosts[0]?.address, user: { ...valuesOf(options), name: login } };
  });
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
        ...[presetRow(home, prefix, prefixEnabled), home, prefix].map((row) => row.element),
        variableChips(fields.variables, [home, prefix]),
      ),
      group("Options", ...options.filter((row) => row !== home && row !== prefix).map((row) => row.element)),
    ],
    footer: [preview],
    verb: "Save",
    submit: () => save().then(onSaved),
  }).classList.add("wide");
}
