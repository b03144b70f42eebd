// Home: the server at a glance, and what to type into the camera.

import { call, get } from "../api.js";
import { fill, h, redraw } from "../dom.js";
import { clock, exact, labelOf, size } from "../format.js";
import { refresh, state } from "../state.js";
import { badge, button, confirmed, facts, messageOf, notice, openDialog, sentence, subheading } from "../widgets.js";

const LOW_BATTERY_PERCENT = 15;

/** @param {string} route */
const command = (route) => () => call("POST", route).then(refresh);

/** @param {string} root */
export function failoverNotice(root) {
  const detail = `The first root was full or gone, so photos go to ${root}.`;
  return notice("warn", "Failover in use", detail, button("Reset failover", command("reset-failover")));
}

async function shutDown() {
  const consequence =
    "Every camera is dropped, even in the middle of a photo, and this console closes with the server.";
  if (await confirmed("Shut camdrop down?", consequence, "Shut down")) await call("POST", "shutdown");
}

async function runDoctor() {
  const results = h("div", "findings", h("p", "muted", "Checking, with a trial upload…"));
  openDialog("Doctor", results);
  /** @param {Finding} finding */
  const line = ({ check, severity, message }) => {
    const tone = severity === "error" ? "bad" : severity ? "warn" : "good";
    return h("div", {}, h("h3", {}, labelOf(check), " ", badge(severity ?? "ok", tone)), h("p", {}, sentence(message)));
  };
  try {
    /** @type {Finding[]} */
    const findings = await call("POST", "doctor");
    fill(results, ...findings.map(line));
  } catch (error) {
    fill(results, notice("bad", sentence(messageOf(error))));
  }
}

/** @param {string} label @param {string} value @param {string} [remark] @param {string} [tone] */
const gauge = (label, value, remark, tone = "") =>
  h("div", `card gauge ${tone}`, h("span", "caption", label), h("strong", {}, value), h("span", "muted", remark));

/** @param {Status} status */
function gauges({ clients, free_space, root, mirror_waiting, battery }) {
  const isLow = battery && !battery.charging && battery.percent <= LOW_BATTERY_PERCENT;
  const sending = state.sessions.filter((session) => session.transfer).length;
  return [
    gauge("Clients", String(clients), sending ? `${sending} sending` : "none sending"),
    free_space === null ? gauge("Free space", "No disk", root, "bad") : gauge("Free space", size(free_space), root),
    mirror_waiting !== null &&
      (mirror_waiting
        ? gauge("Mirror", String(mirror_waiting), "waiting to be copied", "warn")
        : gauge("Mirror", "Current", "none waiting")),
    battery && gauge("Battery", `${battery.percent}%`, battery.charging ? "charging" : "", isLow ? "bad" : ""),
  ];
}

/** @param {Status} status @param {CheckReport} report */
function cameraSetUp({ addresses, port }, { users, settings }) {
  const lines = addresses.map(({ address, adapter }) => {
    const isLoopback = address.startsWith("127.") || address === "::1";
    const whence = h("span", "muted", isLoopback ? "this machine only" : adapter);
    return h("div", "address", h("code", isLoopback && addresses.length > 1 ? "muted" : "large", address), whence);
  });
  const names = users.map((user) => h("code", {}, exact(user.name)));
  return facts([
    ["Address", h("div", {}, ...lines)],
    ["Port", h("code", "large", String(port))],
    ["User", names.length ? h("div", "names", ...names) : h("a", { href: "#users" }, "Add a user first")],
    ["Password", h("span", {}, "as set under ", h("a", { href: "#users" }, "Users"))],
    ["Protocol", `${settings.require_tls ? "FTPS" : "FTP"}, passive mode`],
  ]);
}

/** @param {Warning} warning */
function warningNotice({ message, fix, count, time }) {
  return notice("warn", message, fix, h("span", "muted when", `${count > 1 ? `${count}× · ` : ""}${clock(time)}`));
}

/** @returns {Promise<View>} */
export async function home() {
  /** @type {CheckReport} */
  const report = await get("check");
  const [title, remark, dials, setUp] = [h("h1"), h("p", "muted"), h("div", "gauges"), h("div")];
  const toggle = button("", () => command(state.status?.running ? "stop" : "start")());
  const clear = button("Clear", () => call("DELETE", "warnings").then(refresh), "quiet");
  const warnings = h("div", "stack");
  const actions = h("div", "actions", toggle, button("Shut down", shutDown, "danger"));
  const element = h(
    "div",
    "screen",
    h("header", "heading hero", h("div", {}, title, remark), actions),
    dials,
    h(
      "div",
      "columns",
      h("section", "card", subheading("Enter this in the camera"), setUp),
      h("section", "card", subheading("Warnings", clear, button("Doctor", runDoctor, "quiet")), warnings),
    ),
  );
  const allWell = "None. If a camera cannot connect, the reason and its fix appear here.";
  return {
    element,
    update() {
      const { status } = state;
      if (!status) return;
      title.textContent = status.running ? "Receiving photos" : "Stopped";
      remark.textContent = status.running
        ? `Cameras can connect on port ${status.port}.`
        : "No new camera can connect. Those that are connected may finish.";
      Object.assign(toggle, {
        textContent: status.running ? "Stop" : "Start",
        className: status.running ? "" : "primary",
      });
      redraw(dials, [status, state.sessions.map((session) => !session.transfer)], () => gauges(status));
      redraw(setUp, status.addresses, () => [cameraSetUp(status, report)]);
      clear.hidden = state.warnings.length === 0;
      redraw(warnings, state.warnings, () =>
        state.warnings.length ? state.warnings.map(warningNotice) : [h("p", "muted", allWell)],
      );
    },
    move: () => (location.hash = "sessions"),
  };
}
