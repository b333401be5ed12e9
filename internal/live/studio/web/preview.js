/** @import {Layout, Status} from "./types.js" */
import { briefly, dayOf, timeOfDay } from "./clock.js";
import { find, setText } from "./dom.js";
import { sentence } from "./zones.js";

/**
 * @typedef {object} Listener
 * @property {(rgb: Uint8Array) => void} frame
 * @property {(time: string) => void} moved with "" when the stage is live again
 * @property {(message: string) => void} refusal
 */

/** Passes the live frames on to the stage, or else those of another time. */
export class Preview {
  #banner = find("previewing", HTMLElement);
  #dark = find("dark", HTMLElement);
  /** @type {AbortController | null} */
  #running = null;
  /** @type {Uint8Array} */
  #live = new Uint8Array(0);
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    find("back-to-live", HTMLButtonElement).onclick = () => this.stop();
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.stop());
  }

  /** @param {Layout} layout */
  setLayout(layout) {
    this.#live = new Uint8Array(3 * layout.shown.length);
    this.stop();
  }

  /** @param {Uint8Array} rgb */
  showLive(rgb) {
    this.#live = rgb;
    if (!this.#running) this.#listener.frame(rgb);
  }

  /**
   * Says on the stage why a schedule has all the lights off, and offers to show what comes.
   * @param {Status} status
   */
  update({ zones }) {
    const off = zones.every(({ playing, decided_by }) => playing === "off" && decided_by !== "desk");
    this.#dark.hidden = !off;
    if (!off) return;
    const lit = zones.flatMap(({ next }) => (next && next.playing !== "off" ? [next] : []));
    const next = lit.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)).at(0);
    setText(find("dark-title", HTMLElement), next ? `Off until ${briefly(next.at)}` : "The lights are off");
    setText(find("dark-why", HTMLElement), sentence(zones[0].why));
    const button = find("preview-next", HTMLButtonElement);
    button.hidden = !next;
    setText(button, `Preview ${next?.playing}`);
    button.onclick = () => {
      if (next) this.start(next.at);
      find("back-to-live", HTMLElement).focus();
    };
  }

  /** @param {string} time on the site's clocks */
  async start(time) {
    this.#running?.abort();
    const running = (this.#running = new AbortController());
    this.#banner.hidden = false;
    setText(find("previewed", HTMLElement), `${dayOf(time)} ${timeOfDay(time)}`);
    this.#listener.moved(time);
    try {
      // A start is given to the millisecond, which may fall just before the change.
      const at = time.replace(/\.\d+/, ".999999");
      const response = await fetch(`api/preview?at=${encodeURIComponent(at)}`, { signal: running.signal });
      if (!response.ok || !response.body) throw new Error((await response.json()).error);
      await this.#play(response.body.getReader(), running.signal);
    } catch (error) {
      if (running.signal.aborted) return;
      this.#listener.refusal(`No preview: ${/** @type {Error} */ (error).message}`);
      this.stop();
    }
  }

  stop() {
    if (!this.#running) return;
    this.#running.abort();
    this.#running = null;
    if (this.#banner.contains(document.activeElement)) find("stage", HTMLElement).focus();
    this.#banner.hidden = true;
    this.#listener.frame(this.#live);
    this.#listener.moved("");
  }

  /**
   * @param {ReadableStreamDefaultReader<Uint8Array>} reader
   * @param {AbortSignal} signal
   */
  async #play(reader, signal) {
    const picture = new Uint8Array(this.#live.length);
    let filled = 0;
    for (let chunk; picture.length > 0 && (chunk = (await reader.read()).value) && !signal.aborted; ) {
      let newest = null;
      while (chunk.length > 0) {
        const part = chunk.subarray(0, picture.length - filled);
        picture.set(part, filled);
        chunk = chunk.subarray(part.length);
        filled = (filled + part.length) % picture.length;
        if (filled === 0) newest = picture.slice();
      }
      if (newest) this.#listener.frame(newest);
    }
  }
}
