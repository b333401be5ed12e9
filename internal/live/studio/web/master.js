/** @import {Action, Status} from "./types.js" */
import { find, setFill, setText, watchHand } from "./dom.js";

const reasons = { config: "default", schedule: "scheduled", manual: "chosen by hand", override: "override", fallback: "fallback" };

/** What is playing, and the controls over all of it. */
export class Master {
  #pause = find("pause", HTMLButtonElement);
  #blackout = find("blackout", HTMLButtonElement);
  #resume = find("resume", HTMLButtonElement);
  #brightness = find("brightness", HTMLInputElement);
  #inHand = watchHand(this.#brightness);

  /** @param {(action: Action) => void} act */
  constructor(act) {
    const step = find("step", HTMLButtonElement);
    step.onclick = () => act({ action: "step" });
    this.#pause.onclick = () => act({ action: "pause", value: "toggle" });
    this.#blackout.onclick = () => act({ action: "blackout", value: "toggle" });
    this.#resume.onclick = () => act({ action: "resume" });
    this.#brightness.oninput = () => {
      this.#showBrightness();
      act({ action: "brightness", value: this.#brightness.value });
    };
    // Only on the stage: a stray key elsewhere must not black out a building.
    const shortcuts = new Map([["p", this.#pause], [".", step], ["b", this.#blackout]]);
    find("stage", HTMLElement).addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || (event.repeat && event.key !== ".")) return;
      shortcuts.get(event.key.toLowerCase())?.click();
    });
  }

  /** @param {Status} status */
  update(status) {
    const playing = status.item && status.item !== status.playing ? `${status.playing} › ${status.item}` : status.playing;
    setText(find("playing", HTMLElement), playing);
    if (document.title !== `${playing} · lumen`) document.title = `${playing} · lumen`;
    const reason = find("reason", HTMLElement);
    setText(reason, reasons[status.reason] + (status.until ? ` until ${timeOf(new Date(status.until))}` : ""));
    reason.classList.toggle("warn", status.reason === "override");
    reason.classList.toggle("bad", status.reason === "fallback");
    this.#resume.hidden = status.reason === "config" || status.reason === "schedule";
    this.#pause.ariaPressed = String(status.paused);
    this.#blackout.ariaPressed = String(status.blackout);
    if (!this.#inHand()) {
      this.#brightness.valueAsNumber = status.brightness;
      this.#showBrightness();
    }
  }

  #showBrightness() {
    const level = this.#brightness.valueAsNumber;
    this.#brightness.ariaValueText = `${Math.round(100 * level)}%`;
    setText(find("brightness-value", HTMLElement), this.#brightness.ariaValueText);
    setFill(this.#brightness, level);
  }
}

/** @param {Date} date */
function timeOf(date) {
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], { timeStyle: "short", dateStyle: today ? undefined : "medium" });
}
