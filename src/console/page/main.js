// The frame around the screens: navigation, the state of the connection, and the black-out.

import { adoptToken } from "./api.js";
import { fill, h, icon, redraw } from "./dom.js";
import { listenToKeys, listenToSwipes } from "./gestures.js";
import { cameras } from "./screens/cameras.js";
import { gaps } from "./screens/gaps.js";
import { history } from "./screens/history.js";
import { failoverNotice, home } from "./screens/home.js";
import { live } from "./screens/live.js";
import { sessions } from "./screens/sessions.js";
import { settings } from "./screens/settings.js";
import { users } from "./screens/users.js";
import { startUpdates, state, stopUpdates } from "./state.js";
import { button, emptyState, iconButton, messageOf, notice, sentence } from "./widgets.js";

/** @type {{ name: import("./dom.js").IconName, title: string, open: (subject: string) => View | Promise<View> }[]} */
const SCREENS = [
  { name: "home", title: "Home", open: home },
  { name: "sessions", title: "Sessions", open: sessions },
  { name: "live", title: "Live", open: live },
  { name: "history", title: "History", open: history },
  { name: "gaps", title: "Gaps", open: gaps },
  { name: "users", title: "Users", open: users },
  { name: "cameras", title: "Cameras", open: cameras },
  { name: "settings", title: "Settings", open: settings },
];

const tabs = SCREENS.map(({ name, title }) => {
  const count = h("span", "count");
  return { name, count, link: h("a", { href: `#${name}` }, icon(name), h("span", {}, title), count) };
});
const more = h("button", { className: "more", ariaExpanded: "false" }, icon("more"), h("span", {}, "More"));
const stateLight = h("span");
const banners = h("div", { className: "banners", role: "status" });
const main = h("main", { tabIndex: -1 });

/** @type {View | null} */
let view = null;
/** Counts navigations, so that a screen that loads slowly does not replace a later one. */
let visit = 0;

function linkNotice() {
  if (state.link === "shut_down") {
    return notice("warn", "camdrop has shut down", "Run “camdrop serve” again, and this page comes back by itself.");
  }
  const advice = "What you see may be out of date. Trying again…";
  return state.link === "lost" && notice("bad", "Connection lost", advice);
}

function update() {
  const isLive = state.link === "live";
  const [tone, word] = !isLive ? ["bad", "Offline"] : state.status?.running ? ["good", "Running"] : ["warn", "Stopped"];
  stateLight.className = `light ${tone}`;
  stateLight.textContent = state.link === "connecting" ? "Connecting" : word;
  document.body.dataset.link = state.link;
  const failover = isLive && state.status?.failed_over ? state.status.root : null;
  redraw(banners, [state.link, failover], () => [linkNotice(), failover && failoverNotice(failover)]);
  for (const { name, count } of tabs) {
    const number = name === "home" ? state.warnings.length : name === "sessions" ? state.sessions.length : 0;
    count.textContent = number && isLive ? String(number) : "";
  }
  if (state.link === "denied") showLocked();
  else if (view) view.update?.();
  else if (isLive && !main.ariaBusy) navigate();
}

/** @param {View | null} next @param {HTMLElement} element */
function show(next, element) {
  view?.close?.();
  view = next;
  main.ariaBusy = null;
  fill(main, element);
  main.scrollTop = 0;
  main.focus();
  view?.update?.();
}

function showLocked() {
  const advice = "Open the link that “camdrop serve” printed, or scan its QR code. “camdrop console” prints it again.";
  show(null, emptyState("key", "This page needs its link", advice));
}

async function navigate() {
  const [name, subject = ""] = location.hash.slice(1).split("/");
  const screen = SCREENS.find((screen) => screen.name === name) ?? SCREENS[0];
  for (const tab of tabs) tab.link.ariaCurrent = tab.name === screen.name ? "page" : null;
  more.ariaExpanded = "false";
  document.title = `${screen.title} · camdrop`;
  if (!state.status || state.link === "denied") return;
  const thisVisit = ++visit;
  main.ariaBusy = "true";
  try {
    const opened = await screen.open(subject);
    if (thisVisit === visit) show(opened, opened.element);
  } catch (error) {
    const retry = button("Try again", navigate);
    const element = emptyState(screen.name, `${screen.title} cannot be shown`, sentence(messageOf(error)), retry);
    if (thisVisit === visit) show({ element }, element);
  }
}

function followVisibility() {
  if (document.hidden || document.querySelector(".blackout")) stopUpdates();
  else startUpdates(update);
}

function blackOut() {
  const hint = h("p", {}, "Photos still arrive. Tap or press a key to wake.");
  const cover = h("dialog", { className: "blackout", ariaLabel: "Screen blacked out" }, hint);
  /** @param {Event} event */
  const wake = (event) => {
    event.preventDefault();
    if (event instanceof KeyboardEvent && event.repeat) return;
    cover.close();
    cover.remove();
    followVisibility();
  };
  Object.assign(cover, { onclick: wake, onkeydown: wake, oncancel: wake });
  document.body.append(cover);
  cover.showModal();
  followVisibility();
}

/** @param {Direction} direction */
function move(direction) {
  view?.move?.(direction);
  return view?.move !== undefined;
}

/** @param {string} key */
function press(key) {
  const numbered = /^\d$/.test(key) ? SCREENS[Number(key) - 1] : undefined;
  if (numbered) location.hash = numbered.name;
  else if (key === "b") blackOut();
  else return view?.press?.(key) ?? false;
  return true;
}

const brand = h("span", "brand", h("img", { src: "/icon.svg", alt: "" }), "camdrop");
document.body.append(
  h("header", "top", brand, stateLight, iconButton("moon", "Black out the screen", blackOut)),
  h("nav", { ariaLabel: "Screens" }, ...tabs.map((tab) => tab.link), more),
  banners,
  main,
);
more.onclick = () => (more.ariaExpanded = String(more.ariaExpanded !== "true"));
listenToKeys(move, press);
listenToSwipes(main, move);
document.addEventListener("visibilitychange", followVisibility);
window.addEventListener("hashchange", () => {
  if (adoptToken()) followVisibility();
  navigate();
});
adoptToken();
navigate();
update();
followVisibility();
