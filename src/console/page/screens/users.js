// Users: the list, and each one's transcript.

import { call, get, routeOf } from "../api.js";
import { fill, h } from "../dom.js";
import { examplePath } from "../filing.js";
import { askForCloneName } from "../form.js";
import { exact } from "../format.js";
import {
  button,
  confirmed,
  emptyState,
  entry,
  heading,
  messageOf,
  openDialog,
  problemNotices,
  sentence,
} from "../widgets.js";
import { editUser } from "./user-form.js";

/** @param {User} user */
async function showTranscript(user) {
  const text = h("pre", { className: "transcript", tabIndex: 0 });
  const load = async () => {
    /** @type {{ transcript: string }} */
    const { transcript } = await get(`${routeOf("users", user.name)}/transcript`);
    const advice = user.log
      ? "It begins with this user's next login."
      : "Edit the user, and switch on “Keep a transcript” under Advanced.";
    text.textContent = transcript || `There is no transcript yet. ${advice}`;
    text.scrollTop = text.scrollHeight;
  };
  openDialog(`Transcript of ${user.name}`, text, h("footer", "actions", button("Refresh", load))).classList.add("wide");
  await load();
}

/** @returns {Promise<View>} */
export async function users() {
  const list = h("div", "stack");

  /** @param {User} user @param {string} [address] of a camera, for the example */
  function userEntry(user, address) {
    const route = routeOf("users", user.name);
    const clone = () =>
      askForCloneName(`Clone ${user.name}`, "The copy has the same password and options.", (name) =>
        call("POST", `${route}/clone`, { name }).then(load),
      );
    const remove = async () => {
      const consequence = "Cameras can no longer log in with this name. The photos stay.";
      if (await confirmed(`Remove ${user.name}?`, consequence, "Remove")) await call("DELETE", route).then(load);
    };
    const example = h("p", "muted", "…");
    examplePath(user.name, address).then(
      (path) => fill(example, "A photo would land at ", h("code", {}, path)),
      (error) => fill(example, h("span", "caution", sentence(messageOf(error)))),
    );
    return entry(
      exact(user.name),
      example,
      button("Edit", () => editUser(user, load)),
      button("Clone", clone, "quiet"),
      button("Transcript", () => showTranscript(user), "quiet"),
      button("Remove", remove, "quiet danger"),
    );
  }

  async function load() {
    /** @type {CheckReport} */
    const { users, hosts, problems } = await get("check");
    const advice = "A camera logs in as a user, who decides where its photos go and what they are called.";
    fill(
      list,
      ...problemNotices(problems.filter(({ file }) => /\.usr$/i.test(file))),
      users.length
        ? h("ul", "card flush", ...users.map((user) => userEntry(user, hosts[0]?.address)))
        : emptyState("users", "No users yet", advice),
    );
  }

  await load();
  const add = button("Add user", () => editUser(null, load), "primary");
  return { element: h("div", "screen", heading("Users", add), list) };
}
