// Share: links for clients and editors, and the listener that takes them.

import { call, get, given, routeOf } from "../api.js";
import { LEAST_RATINGS } from "../desk/ratings.js";
import { fill, h } from "../dom.js";
import { Row, offer, openForm, select, valuesOf } from "../form.js";
import { state } from "../state.js";
import { attempt, button, confirmed, copy, emptyState, entry, heading, notice, openDialog } from "../widgets.js";

/** The light margin that a scanner needs, in modules. */
const QUIET_ZONE = 4;

/** @param {string} text */
async function qrCode(text) {
  /** @type {{ rows: string[] }} */
  const { rows } = await call("POST", "qr-code", { text });
  const side = rows.length + 2 * QUIET_ZONE;
  const canvas = h("canvas", {
    className: "qr",
    width: side,
    height: side,
    role: "img",
    ariaLabel: "QR code of the link",
  });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, side, side);
  pen.fillStyle = "#000";
  rows.forEach((row, y) =>
    [...row].forEach((dark, x) => dark === "1" && pen.fillRect(x + QUIET_ZONE, y + QUIET_ZONE, 1, 1)),
  );
  return canvas;
}

/** Opens the listener, without which the link leads nowhere. @param {ViewerLink} link */
async function showLink(link) {
  /** @type {Sharing} */
  const { origins } = await call("POST", "sharing");
  const [code, address] = [h("div"), h("code", "link")];
  const help = "This machine is on several. Choose the one that the viewer is on.";
  const reachable = origins.filter((origin) => !origin.startsWith("http://127."));
  const choices = (reachable.length ? reachable : origins).map(
    (origin) => /** @type {[string, string]} */ ([origin, new URL(origin).hostname]),
  );
  const network = new Row({ key: "network", label: "Network", help }, choices[0]?.[0], select(choices));
  const draw = async () => {
    address.textContent = `${network.value}/#token=${link.token}`;
    fill(code, await qrCode(address.textContent));
  };
  network.control.onchange = () => attempt(draw);
  await draw();
  openDialog(
    `Link for ${link.name}`,
    reachable.length === 0 && notice("warn", "It works only on this machine", "Join a network to share it."),
    code,
    address,
    choices.length > 1 && network.element,
    h("p", "help", "It works on this network while camdrop runs. Whoever has it sees these photos."),
    h(
      "footer",
      "actions",
      button("Copy link", () => copy(address.textContent, "Copied the link"), "primary"),
    ),
  );
}

/** @param {(link: ViewerLink) => Promise<void>} onAdded */
async function addLink(onAdded) {
  /** @type {Job[]} */
  const jobs = await get("jobs");
  const [jobList, running] = [h("select"), state.status?.job ?? ""];
  offer(
    jobList,
    "All photos, of every job",
    jobs.reverse().map(({ name }) => [name, name]),
  );
  const rows = [
    new Row({ key: "name", label: "Who is it for?", help: "Only you see this name." }, ""),
    new Row({ key: "job", label: "Job", help: "Its later photos show too." }, running, jobList),
    new Row(
      { key: "min_rating", label: "Rating", help: "A shot shows once it has the stars." },
      "",
      select(LEAST_RATINGS),
    ),
    new Row(
      { key: "can_rate", label: "May give stars", help: "They count as yours do, for delivery too.", type: "switch" },
      false,
    ),
    new Row(
      {
        key: "can_download",
        label: "May download",
        help: "The originals, with all that the camera wrote into them, GPS too.",
        type: "switch",
      },
      false,
    ),
  ];
  /** @type {ViewerLink} */
  let added;
  const submit = async () => (added = await call("POST", "links", { name: "", ...given(valuesOf(rows)) }));
  openForm("New link", { rows, verb: "Share", submit, afterwards: () => onAdded(added) });
}

/** @param {ViewerLink} link */
const describe = ({ job, min_rating, can_rate, can_download }) =>
  [
    job ?? "All photos",
    min_rating && `${"★".repeat(min_rating)} and up`,
    can_rate && "may give stars",
    can_download && "may download",
  ]
    .filter(Boolean)
    .join(" · ");

/** @returns {Promise<View>} */
export async function share() {
  const content = h("div", "stack");
  /** @param {ViewerLink} link */
  const show = (link) => showLink(link).finally(load);

  /** @param {ViewerLink} link */
  function linkEntry(link) {
    const remove = async () => {
      if (
        !(await confirmed(
          `Remove the link for ${link.name}?`,
          "Its open pages end, and it never works again.",
          "Remove",
        ))
      )
        return;
      await call("DELETE", routeOf("links", link.name)).then(load);
    };
    return entry(
      link.name,
      h("p", "muted", describe(link)),
      button("QR code", () => show(link)),
      button("Remove", remove, "quiet danger"),
    );
  }

  async function load() {
    /** @type {[ViewerLink[], Sharing]} */
    const [links, { address }] = await Promise.all([get("links"), get("sharing")]);
    const toggle = button(address ? "Stop sharing" : "Start sharing", () =>
      call(address ? "DELETE" : "POST", "sharing").then(load),
    );
    const condition = address
      ? notice(
          "good",
          "Sharing is on",
          `Links work on this network, at port ${address.split(":").at(-1)}. Nothing else does there.`,
          toggle,
        )
      : notice("warn", "Sharing is off", "No link works from another device.", toggle);
    const advice =
      "A link shows a client or an editor your photos as they arrive, in any browser on this network, and nothing else.";
    fill(
      content,
      (address !== null || links.length > 0) && condition,
      links.length ? h("ul", "card flush", ...links.map(linkEntry)) : emptyState("share", "No links yet", advice),
    );
  }

  await load();
  return {
    element: h(
      "div",
      "screen",
      heading(
        "Share",
        button("New link", () => addLink(show), "primary"),
      ),
      content,
    ),
    hear: (event) => void (event.what === "links" && attempt(load)),
  };
}
