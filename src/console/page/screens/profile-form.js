// Adding or editing one network profile, and writing it to a card.

import { ApiError, call, get, routeOf } from "../api.js";
import { h } from "../dom.js";
import { Row, changesOf, group, openForm, secretRow, select, valuesOf } from "../form.js";
import { attempt, button, confirmed, emptyState, notice, openDialog, sentence } from "../widgets.js";

/** What an adapter fills in. */
const NETWORK_KEYS = ["network_name", "mask", "gateway", "server_address"];

/** @param {string} adapter its address; empty for none @returns {Promise<Profile>} */
const draft = (adapter) => get("draft-profile", { name: "draft", ...(adapter && { adapter }) });

async function adapterRow() {
  /** @type {Adapter[]} */
  const all = await get("adapters");
  const usable = all.filter(({ address }) => !address.includes(":"));
  usable.sort((one, other) => Number(one.address.startsWith("127.")) - Number(other.address.startsWith("127.")));
  const choices = select(usable.map(({ name, address }) => [address, `${name} (${address})`]));
  const help = "The network that the camera will join. Address, mask and gateway are taken from it.";
  return new Row({ key: "adapter", label: "This machine's network", help }, usable[0]?.address, choices);
}

/** @param {Field} field @param {Profile} profile */
function profileRow(field, profile) {
  const isSet = profile[`has_${field.key}`];
  if (typeof isSet !== "boolean") return new Row(field, profile[field.key]);
  const row = secretRow(field, isSet);
  const clear = () => {
    row.saved = null;
    row.enter("");
    row.control.setAttribute("placeholder", "none");
  };
  if (isSet) row.line.append(button("Clear", clear));
  return row;
}

/** @param {Profile | null} profile none for a new one @param {() => Promise<void>} onSaved */
export async function editProfile(profile, onSaved) {
  /** @type {Fields} */
  const fields = await get("fields");
  const adapter = profile ? null : await adapterRow();
  const start = profile ?? (await draft(adapter?.value ?? ""));
  const name = new Row({ key: "name", label: "Name", help: "What you know it by: the venue, say." }, profile?.name);
  const values = fields.profile.map((field) => profileRow(field, start));
  let lastDraft = start;
  adapter?.control.addEventListener("change", () =>
    attempt(async () => {
      const drafted = await draft(adapter.value);
      const changed = NETWORK_KEYS.filter((key) => drafted[key] !== lastDraft[key]);
      for (const row of values) if (changed.includes(row.key)) row.enter(drafted[row.key]);
      lastDraft = drafted;
    }),
  );
  const rows = [name, ...(adapter?.value ? [adapter] : []), ...values];
  const hideNeedless = () => {
    const now = valuesOf(values);
    for (const row of values) {
      row.element.hidden = fields.profile_not_needed.some(
        ({ key, when, is }) => key === row.key && is.includes(now[when]),
      );
    }
  };
  for (const row of values) row.control.addEventListener("input", hideNeedless);
  hideNeedless();
  const save = () => {
    // A key that is out of sight must not stay behind, and go onto the card.
    const cleared = values.some((row) => row.key === "key" && row.element.hidden) ? { key: "" } : {};
    return profile
      ? call("PATCH", routeOf("profiles", profile.name), { ...changesOf(rows), ...cleared })
      : call("POST", "profiles", { ...valuesOf(rows), ...cleared });
  };
  const device = values.find((row) => row.key === "device");
  const others = values.filter((row) => row !== device);
  const elements = others.map((row) => row.element);
  const [camera, server] = ["camera_address", "server_address"].map((key) =>
    others.findIndex((row) => row.key === key),
  );
  openForm(profile ? `Edit ${profile.name}` : "Add profile", {
    rows,
    content: [
      name.element,
      device?.element,
      adapter?.element,
      group("Wi-Fi", ...elements.slice(0, camera)),
      group("Camera", ...elements.slice(camera, server)),
      group("Server", ...elements.slice(server)),
    ],
    verb: "Save",
    submit: () => save().then(onSaved),
  }).classList.add("wide");
}

/** @param {Profile} profile @param {string} card @param {boolean} replace @returns {Promise<void>} */
async function write(profile, card, replace) {
  try {
    /** @type {CardReport} */
    const { files, notes } = await call("POST", `${routeOf("profiles", profile.name)}/send`, { card, replace });
    const written = h("div", {}, ...files.map((file) => h("p", {}, h("code", {}, file))));
    openDialog("Written to the card", h("div", "stack", written, ...notes.map((note) => h("p", "caution", note))));
  } catch (error) {
    if (!(error instanceof ApiError) || error.field !== "replace") throw error;
    if (await confirmed("Replace files on the card?", `${sentence(error.message)}.`, "Replace")) {
      await write(profile, card, true);
    }
  }
}

/** @param {Profile} profile */
export async function sendToCard(profile) {
  /** @type {string[]} */
  const volumes = await get("removable-volumes");
  const title = `Send ${profile.name} to a card`;
  if (volumes.length === 0) {
    const again = button("Look again", () => (dialog.close(), sendToCard(profile)));
    const advice = "Put the card into the machine that runs camdrop. For any other folder, use “camdrop profile send”.";
    const dialog = openDialog(title, emptyState("file", "No card is mounted", advice, again));
    return;
  }
  const help = "Gets a set-up sheet, the root certificate and your templates. Photos are never touched.";
  const card = new Row({ key: "card", label: "Card", help }, volumes[0], select(volumes.map((path) => [path, path])));
  const hasSecrets = Boolean(profile.has_key || profile.has_password);
  const warning =
    hasSecrets && notice("warn", "Secrets go onto the card", "The key or password is written in plain text.");
  const submit = () => write(profile, card.value, false);
  openForm(title, { rows: [card], content: [card.element, warning], verb: "Send", submit });
}
