// The pieces that every screen is made of.

import { h, icon } from "./dom.js";

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** The API's messages are written to follow "camdrop: ". @param {string} text */
export const sentence = (text) => (/^\w*[_.]\w/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));

/** An open dialog covers everything outside it. */
const topLayer = () => [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body;

/** @param {string} text @param {"good" | "bad"} [tone] */
export function toast(text, tone = "good") {
  document.querySelector(".toast")?.remove();
  const element = h("div", { className: `toast ${tone}`, role: tone === "bad" ? "alert" : "status" }, text);
  topLayer().append(element);
  setTimeout(() => element.remove(), tone === "bad" ? 9000 : 3000);
}

/** @param {string} text @param {string} confirmation */
export async function copy(text, confirmation) {
  // Browsers keep the clipboard's own API from a page that comes over the network in plain HTTP.
  if (window.isSecureContext) await navigator.clipboard.writeText(text);
  else {
    const [field, focused] = [h("input", { className: "unseen", value: text, readOnly: true }), document.activeElement];
    topLayer().append(field);
    field.select();
    const isCopied = document.execCommand("copy");
    field.remove();
    if (focused instanceof HTMLElement) focused.focus();
    if (!isCopied) throw new Error(`this browser does not let the page copy; it is ${text}`);
  }
  toast(confirmation);
}

/** Runs an action, and shows its failure. @param {() => unknown} action */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    toast(sentence(messageOf(error)), "bad");
  }
}

/** @param {string} label @param {() => unknown} action @param {string} [className] */
export function button(label, action, className = "") {
  return h("button", { type: "button", className, onclick: () => attempt(action) }, label);
}

/** @param {import("./dom.js").IconName} name @param {string} label @param {() => unknown} action */
export function iconButton(name, label, action) {
  const element = Object.assign(button("", action, "icon"), { ariaLabel: label, title: label });
  element.append(icon(name));
  return element;
}

/** @param {string} title @param {Child[]} actions */
export const heading = (title, ...actions) =>
  h("header", "heading", h("h1", {}, title), h("div", "actions", ...actions));

/** @param {string} title @param {Child[]} actions */
export const subheading = (title, ...actions) =>
  h("header", "heading", h("h2", {}, title), h("div", "actions", ...actions));

/** @param {import("./dom.js").IconName} name @param {string} title @param {string} advice @param {Child[]} actions */
export const emptyState = (name, title, advice, ...actions) =>
  h("div", "empty", icon(name), h("h2", {}, title), h("p", {}, advice), ...actions);

/** @param {string} text @param {string} [tone] */
export const badge = (text, tone = "") => h("span", `badge ${tone}`, text);

/** @param {string} tone @param {string} title @param {string} [detail] @param {Child} [action] */
export const notice = (tone, title, detail, action) =>
  h("div", `notice ${tone}`, h("div", {}, h("strong", {}, title), detail && h("p", {}, detail)), action);

/** @param {Problem[]} problems */
export const problemNotices = (problems) =>
  problems.map(({ severity, file, line, message }) =>
    notice(severity === "error" ? "bad" : "warn", line ? `${file}, line ${line}` : file, sentence(message)),
  );

/** @param {[string, Child][]} pairs */
export const facts = (pairs) =>
  h("dl", "facts", ...pairs.flatMap(([term, value]) => (value ? [h("dt", {}, term), h("dd", {}, value)] : [])));

/** One entry of a list. @param {string} title @param {Child} detail @param {Child[]} actions */
export const entry = (title, detail, ...actions) =>
  h("li", "entry", h("div", {}, h("strong", {}, title), detail), h("div", "actions", ...actions));

/** @param {string} title @param {Child[]} content */
export function openDialog(title, ...content) {
  const close = iconButton("close", "Close", () => dialog.close());
  const dialog = h("dialog", { className: "sheet", ariaLabel: title }, h("header", {}, h("h2", {}, title), close));
  dialog.append(h("div", "sheet-body", ...content));
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Asks before something that cannot be undone.
 * @param {string} question @param {string} consequence @param {string} verb @param {string} [look] of its button
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, verb, look = "danger solid") {
  const cancel = Object.assign(
    button("Cancel", () => dialog.close()),
    { autofocus: true },
  );
  const agree = button(verb, () => dialog.close("yes"), look);
  const dialog = openDialog(question, h("p", {}, consequence), h("footer", "actions", cancel, agree));
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));
}
