import { find, setFill } from "./dom.js";

const scrubSeconds = 60; // the slider grows by this much when the time reaches its end

/** The preview's own time. */
export class Clock {
  fps = 60;
  #scrub = find("scrub", HTMLInputElement);
  #seconds = find("seconds", HTMLInputElement);
  #pause = find("pause", HTMLButtonElement);
  #time = 0;
  #read = performance.now();
  #paused = false;

  constructor() {
    this.#pause.onclick = () => this.#set(this.#time, !this.#paused);
    find("rewind", HTMLElement).onclick = () => this.rewind();
    find("step", HTMLElement).onclick = () => this.#set((Math.round(this.#time * this.fps) + 1) / this.fps, true);
    this.#scrub.oninput = () => this.#set(this.#scrub.valueAsNumber, this.#paused);
    this.#seconds.oninput = () => this.#seconds.validity.valid && this.#set(this.#seconds.valueAsNumber || 0, true);
  }

  get running() {
    return !this.#paused && !this.#scrub.matches(":active");
  }

  rewind() {
    this.#scrub.max = String(scrubSeconds);
    this.#set(0, this.#paused);
  }

  /** Moves on, and returns the number of the frame. The time stands while the slider is held or the tab is hidden. */
  frame() {
    const [now, longestStep] = [performance.now(), 0.5];
    if (this.running) this.#time += Math.min((now - this.#read) / 1000, longestStep);
    this.#read = now;
    this.#show();
    return Math.round(this.#time * this.fps);
  }

  #show() {
    const end = Math.max(Number(this.#scrub.max), scrubSeconds * Math.ceil(this.#time / scrubSeconds));
    this.#scrub.max = String(end);
    this.#scrub.valueAsNumber = this.#time;
    setFill(this.#scrub, this.#time / end);
    if (document.activeElement !== this.#seconds) this.#seconds.value = this.#time.toFixed(2);
  }

  /**
   * @param {number} time
   * @param {boolean} paused
   */
  #set(time, paused) {
    [this.#time, this.#paused] = [time, paused];
    this.#pause.ariaPressed = String(paused);
  }
}
