/** @import {Action, ServerEvent, Status, Zone} from "./types.js" */
import { Connection } from "./connection.js";
import { Controls } from "./controls.js";
import { find, setText } from "./dom.js";
import { EditLink } from "./editlink.js";
import { Desks, Inputs, Sound } from "./inputs.js";
import { Library } from "./library.js";
import { Looks } from "./looks.js";
import { Master } from "./master.js";
import { Monitor } from "./monitor.js";
import { Preview } from "./preview.js";
import { Stage } from "./stage.js";
import { Calendar } from "./week.js";
import { ZonePanel, Zones } from "./zones.js";

const toastMS = 6000;

/** @param {Action} action */
const act = (action) => connection.act(action);
/** @param {Action} action */
const actInZone = (action) => act(zones.address(action));

/** @type {Status | null} */
let status = null;
const stage = new Stage();
const zones = new Zones(showStatus);
const library = new Library(actInZone);
const controls = new Controls(actInZone);
/** @type {Preview} */
const preview = new Preview({
  frame: (rgb) => stage.show(rgb), moved: (time) => calendar.mark(time), refusal: showToast,
});
const calendar = new Calendar((time) => preview.start(time), showToast);
/** @type {{update: (status: Status, zone: Zone) => void}[]} */
const panels = [
  new Master(act, actInZone), new ZonePanel(actInZone), new Monitor(), library, controls, new EditLink(),
  new Inputs(act), new Sound(act), new Desks(), preview, calendar,
];
new Looks((action) => zones.address(action));
const connection = new Connection({
  link: showLink, event: showEvent, frame: (rgb) => preview.showLive(rgb), refusal: showToast,
});

/** @param {ServerEvent} event */
function showEvent(event) {
  switch (event.type) {
    case "layout":
      stage.setLayout(event.layout);
      preview.setLayout(event.layout);
      break;
    case "shows":
      library.setShows(event.shows);
      controls.setShows(event.shows);
      break;
    case "status":
      status = event.status;
      showStatus();
  }
}

function showStatus() {
  if (!status) return;
  const zone = zones.update(status);
  for (const panel of panels) panel.update(status, zone);
}

/** @param {boolean} up */
function showLink(up) {
  document.body.dataset.link = up ? "up" : "down";
  setText(find("link", HTMLElement), up ? "Live" : "Reconnecting…");
}

let toastTimer = 0;

/** @param {string} message */
function showToast(message) {
  const toast = find("toast", HTMLElement);
  toast.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), toastMS);
}

const tabs = /** @type {NodeListOf<HTMLButtonElement>} */ (document.querySelectorAll("nav button"));
const weekToggle = find("week-toggle", HTMLButtonElement);

/** @param {string} name */
function openTab(name) {
  if (document.body.dataset.tab === "week" && name !== "week") preview.stop();
  document.body.dataset.tab = name;
  for (const tab of tabs) tab.ariaPressed = String(tab.value === name);
  weekToggle.ariaPressed = String(name === "week");
  showStatus();
}

for (const tab of tabs) tab.onclick = () => openTab(tab.value);
weekToggle.onclick = () => openTab(document.body.dataset.tab === "week" ? "library" : "week");
