/** @import {Action, Status, Zone} from "./types.js" */
import { briefly } from "./clock.js";
import { find, setText } from "./dom.js";
import { Fader } from "./fader.js";
import { coming } from "./zones.js";

const reasons = {
  config: "default", schedule: "scheduled", manual: "chosen by hand", override: "override", desk: "desk",
  fallback: "fallback", blackout: "blackout",
};

/** What is playing, and the controls over all of it. */
export class Master {
  #pause = find("pause", HTMLButtonElement);
  #blackout = find("blackout", HTMLButtonElement);
  #resume = find("resume", HTMLButtonElement);
  #brightness;

  /**
   * @param {(action: Action) => void} act
   * @param {(action: Action) => void} actInZone
   */
  constructor(act, actInZone) {
    const step = find("step", HTMLButtonElement);
    step.onclick = () => act({ action: "step" });
    this.#pause.onclick = () => act({ action: "pause", value: "toggle" });
    this.#blackout.onclick = () => act({ action: "blackout", value: "toggle" });
    this.#resume.onclick = () => actInZone({ action: "resume" });
    this.#brightness = new Fader("brightness", (value) => act({ action: "brightness", value }));
    // Only on the stage: a stray key elsewhere must not black out a building.
    const shortcuts = new Map([["p", this.#pause], [".", step], ["b", this.#blackout]]);
    find("stage", HTMLElement).addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || (event.repeat && event.key !== ".")) return;
      shortcuts.get(event.key.toLowerCase())?.click();
    });
  }

  /**
   * @param {Status} status
   * @param {Zone} zone
   */
  update(status, zone) {
    const playing = zone.item && zone.item !== zone.playing ? `${zone.playing} › ${zone.item}` : zone.playing;
    setText(find("playing", HTMLElement), playing);
    if (document.title !== `${playing} · lumen`) document.title = `${playing} · lumen`;
    const reason = find("reason", HTMLElement);
    const until = zone.decided_by === "override" && zone.overrides?.[0]?.until;
    setText(reason, reasons[zone.decided_by] + (until ? ` until ${briefly(until)}` : ""));
    reason.title = zone.why;
    reason.classList.toggle("warn", zone.decided_by === "override" || zone.decided_by === "desk");
    reason.classList.toggle("bad", zone.decided_by === "fallback" || zone.decided_by === "blackout");
    setText(find("upcoming", HTMLElement), zone.next ? coming(zone) : "");
    this.#resume.hidden = !["manual", "override", "fallback"].includes(zone.reason);
    setText(this.#resume, zone.scheduled ? "Back to schedule" : "Back to default");
    this.#pause.ariaPressed = String(status.paused);
    this.#blackout.ariaPressed = String(status.blackout);
    this.#brightness.show(status.brightness);
  }
}
