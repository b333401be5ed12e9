/** @import {Action, ServerEvent} from "./types.js" */
import { Connection } from "./connection.js";
import { Controls } from "./controls.js";
import { find, setText } from "./dom.js";
import { EditLink } from "./editlink.js";
import { Library } from "./library.js";
import { Master } from "./master.js";
import { Monitor } from "./monitor.js";
import { Stage } from "./stage.js";

const toastMS = 6000;

/** @param {Action} action */
const act = (action) => connection.act(action);

const stage = new Stage();
const library = new Library(act);
const controls = new Controls(act);
const panels = [new Master(act), new Monitor(), library, controls, new EditLink()];
const connection = new Connection({ link: showLink, event: showEvent, frame: (rgb) => stage.show(rgb), refusal: showToast });

/** @param {ServerEvent} event */
function showEvent(event) {
  switch (event.type) {
    case "layout":
      stage.setLayout(event.layout);
      break;
    case "shows":
      library.setShows(event.shows);
      controls.setShows(event.shows);
      break;
    case "status":
      for (const panel of panels) panel.update(event.status);
  }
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
for (const tab of tabs) {
  tab.onclick = () => {
    document.body.dataset.tab = tab.value;
    for (const other of tabs) other.ariaPressed = String(other === tab);
  };
}
