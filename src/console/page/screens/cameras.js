// Cameras: their names, the network profiles, and the certificate.

import { call, get, routeOf, save } from "../api.js";
import { fill, h } from "../dom.js";
import { Row, askForCloneName, openForm, valuesOf } from "../form.js";
import { exact } from "../format.js";
import { button, confirmed, entry, heading, messageOf, notice, problemNotices, subheading } from "../widgets.js";
import { showHistoryOf } from "./journal.js";
import { editProfile, sendToCard } from "./profile-form.js";

/** @param {Host} host new if it has no name @param {() => Promise<void>} onSaved */
export function editHost(host, onSaved) {
  const rows = [
    new Row(
      { key: "name", label: "Name", help: "Shown in the console, and what %host% becomes from its next login." },
      host.name,
    ),
    new Row(
      { key: "address", label: "Address", help: "The camera's IP address. Give the camera a fixed one." },
      host.address,
    ),
  ];
  const store = () =>
    call(host.name ? "PATCH" : "POST", host.name ? routeOf("hosts", host.address) : "hosts", valuesOf(rows));
  openForm(host.name ? `Edit ${host.name}` : "Name this camera", {
    rows,
    verb: "Save",
    submit: () => store().then(onSaved),
  });
}

/** @param {string} name that the camera looks for */
export async function downloadCertificate(name) {
  /** @type {{ certificate: string }} */
  const { certificate } = await get("certificate");
  save(new Blob([certificate], { type: "application/x-pem-file" }), name);
}

/** @param {HTMLElement[]} entries @param {string} ifEmpty */
const listOr = (entries, ifEmpty) =>
  entries.length ? h("ul", "card flush", ...entries) : h("p", "card muted", ifEmpty);

/** @returns {Promise<View>} */
export async function cameras() {
  const [hostList, profileList] = [h("div", "stack"), h("div", "stack")];
  /** @type {Host[]} */
  let hosts = [];

  /** @param {string} name @param {string} route @param {string} consequence */
  function removeButton(name, route, consequence) {
    const remove = async () => {
      if (await confirmed(`Remove ${name}?`, consequence, "Remove")) await call("DELETE", route).then(load);
    };
    return button("Remove", remove, "quiet danger");
  }

  /** @param {Host} host */
  const hostEntry = (host) =>
    entry(
      exact(host.name),
      h("code", "muted", host.address),
      button("Edit", () => editHost(host, load)),
      removeButton(host.name, routeOf("hosts", host.address), "The camera goes by its address again."),
    );

  /** @param {Profile} profile */
  function profileEntry(profile) {
    const { name, camera_address: address } = profile;
    const route = routeOf("profiles", name);
    const clone = () =>
      askForCloneName(`Clone ${name}`, "The copy has the same values, its key too.", (name) =>
        call("POST", `${route}/clone`, { name }).then(load),
      );
    const summary = [
      profile.network_name || "Cable",
      `${profile.server_address}:${profile.server_port}`,
      profile.login,
    ];
    const isUnnamed = address !== "dhcp" && !hosts.some((host) => host.address === address);
    return entry(
      name,
      h("div", {}, h("p", "muted", summary.join(" · ")), ...profile.cautions.map((text) => h("p", "caution", text))),
      button("Send to card", () => sendToCard(profile)),
      isUnnamed && button("Name its camera", () => editHost({ name: "", address }, load), "quiet"),
      button("Edit", () => editProfile(profile, load), "quiet"),
      button("Clone", clone, "quiet"),
      removeButton(name, route, "Cards and cameras that have it keep it."),
    );
  }

  async function load() {
    /** @type {CheckReport} */
    const report = await get("check");
    hosts = report.hosts;
    const noHosts =
      "No camera has a name yet. A name shows in place of its address, and can go into folder and file names.";
    const problems = report.problems.filter(({ file }) => file.toLowerCase() === "hosts.cfg");
    fill(hostList, ...problemNotices(problems), listOr(hosts.map(hostEntry), noHosts));
    const noProfiles = "No profiles yet. A profile holds what a camera needs at one venue, ready to write to its card.";
    try {
      /** @type {Profile[]} */
      const profiles = await get("profiles");
      fill(profileList, listOr(profiles.map(profileEntry), noProfiles));
    } catch (error) {
      fill(profileList, notice("bad", "The profiles cannot be read", messageOf(error)));
    }
  }

  /** @param {SeenCamera} camera */
  function seenEntry({ filter, host, make, model, serial }) {
    const about = [model ?? make, serial && `serial number ${serial}`].filter(Boolean).join(" · ");
    return entry(
      host,
      h("p", "muted", about || "Its files do not say what it is."),
      button("History", () => showHistoryOf(filter)),
    );
  }

  /** @type {[SeenCamera[], void]} */
  const [seen] = await Promise.all([get("cameras"), load()]);
  const addHost = button("Name a camera", () => editHost({ name: "", address: "" }, load));
  const addProfile = button("Add profile", () => editProfile(null, load));
  const advice = "For FTPS, a camera imports this from its card. Send to card writes it under each maker's file name.";
  const certificate = entry(
    "Root certificate",
    h("p", "muted", advice),
    button("Download", () => downloadCertificate("ROOT.PEM")),
  );
  return {
    element: h(
      "div",
      "screen",
      heading(
        "Cameras",
        button("Connect a camera", () => (location.hash = "guide"), "primary"),
      ),
      seen.length > 0 &&
        h("section", {}, subheading("Have sent photos"), h("ul", "card flush", ...seen.map(seenEntry))),
      h("section", {}, subheading("Names", addHost), hostList),
      h("section", {}, subheading("Profiles", addProfile), profileList),
      h("section", {}, subheading("Encryption"), h("ul", "card flush", certificate)),
    ),
  };
}
