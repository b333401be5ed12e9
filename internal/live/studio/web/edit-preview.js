/** @import {Answer, Draft, Hello, Settings} from "./edit-types.js" */
import { find, make, setText } from "./dom.js";
import { Clock } from "./edit-clock.js";
import { toHex } from "./edit-colors.js";
import { Probe } from "./probe.js";
import { Stage } from "./stage.js";

/**
 * @typedef {object} Listener
 * @property {(hello: Hello) => void} hello
 * @property {(answer: Answer) => void} answer
 * @property {() => Settings} settings
 */

const retryMS = 500;
const slowMS = 500;
const silenceMS = 25000; // lumen itself gives up on a frame before that

/** Plays the draft. It asks lumen for one frame at a time, so a slow draft shows fewer frames and never old ones. */
export class Preview {
  clock = new Clock();
  #stage = new Stage(new Probe(async (pixel) => this.#describe(pixel)));
  /** @type {WebSocket | null} */
  #socket = null;
  #greeted = false;
  #trouble = "Connecting…";
  #zone = "";
  /** @type {Draft | null} */
  #draft = null;
  #draftSent = false;
  #draftID = 0; // answers before this one are about an older text
  /** @type {string[]} */
  #triggers = [];
  #pixel = 0;
  #asked = { id: 0, at: 0, what: "", frame: -1 };
  /** @type {Answer} */
  #answer = { id: 0 };
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    document.addEventListener("visibilitychange", () => this.#connect());
    this.#connect();
    const tick = () => {
      this.#ask(false);
      this.#showState();
      requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
  }

  /**
   * @param {Draft} draft
   * @param {boolean} urgent cancels a frame that is slow to come. A drag must not, or a slow show would never be seen.
   */
  play(draft, urgent) {
    [this.#draft, this.#draftSent] = [draft, false];
    this.#ask(urgent);
  }

  /** @param {string} name */
  trigger(name) {
    this.#triggers.push(name);
  }

  /** @param {string} zone */
  moveTo(zone) {
    this.#zone = zone;
    this.#connect();
  }

  /** A hidden tab gives up its preview, of which lumen has only a few. */
  #connect() {
    this.#socket?.close();
    [this.#socket, this.#greeted] = [null, false];
    if (document.hidden) return;
    const url = new URL(`api/editor/preview?zone=${encodeURIComponent(this.#zone)}`, location.href);
    const socket = (this.#socket = new WebSocket(url.href.replace(/^http/, "ws")));
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      if (socket !== this.#socket) return;
      if (data instanceof ArrayBuffer) this.#receive(data);
      else this.#greet(JSON.parse(data));
    };
    socket.onclose = ({ code, reason }) => {
      if (socket !== this.#socket) return;
      const noSuchZone = 1008;
      if (code === noSuchZone) this.#zone = "";
      [this.#greeted, this.#trouble] = [false, reason || "Reconnecting…"];
      setTimeout(() => socket === this.#socket && this.#connect(), retryMS);
    };
  }

  /** @param {Hello} hello */
  #greet(hello) {
    [this.#greeted, this.#draftSent, this.#answer] = [true, false, { id: this.#asked.id }];
    this.clock.fps = hello.fps;
    this.#stage.setLayout(hello.layout);
    this.#listener.hello(hello);
  }

  get #waitedMS() {
    return this.#answer.id === this.#asked.id ? 0 : performance.now() - this.#asked.at;
  }

  /** @param {boolean} urgent */
  #ask(urgent) {
    const frame = this.clock.frame();
    if (!this.#greeted || !this.#draft) return;
    if (this.#waitedMS > silenceMS) return this.#connect(); // a pulled cable closes nothing
    const overtakes = !this.#draftSent && (urgent || this.#waitedMS > slowMS);
    if (this.#answer.id !== this.#asked.id && !overtakes) return;
    const request = { frame, pixel: this.#pixel, ...this.#listener.settings() };
    const what = JSON.stringify(request);
    if (this.#draftSent && what === this.#asked.what && this.#triggers.length === 0) return;
    // Another request for the same frame would start the show again, so while it plays a change waits for the next.
    if (this.#draftSent && frame === this.#asked.frame && this.clock.running) return;
    const id = this.#asked.id + 1;
    const draft = this.#draftSent ? undefined : this.#draft;
    this.#socket?.send(JSON.stringify({ ...request, id, draft, triggers: this.#triggers.splice(0) }));
    if (draft) this.#draftID = id;
    [this.#asked, this.#draftSent] = [{ id, at: performance.now(), what, frame }, true];
  }

  /** @param {ArrayBuffer} message */
  #receive(message) {
    const [lengthSize, length] = [4, new DataView(message).getUint32(0, true)];
    this.#answer = JSON.parse(new TextDecoder().decode(new Uint8Array(message, lengthSize, length)));
    const rgb = new Uint8Array(message, lengthSize + length);
    if (rgb.length > 0) this.#stage.show(rgb);
    if (this.#answer.id >= this.#draftID) this.#listener.answer(this.#answer);
  }

  #showState() {
    const [state, { error, earlier }] = [find("preview-state", HTMLElement), this.#answer];
    let text = this.#draft?.show ? `Preview of ${this.#draft.show}` : "Preview";
    if (error) text = earlier ? "The last version that worked" : "Stopped";
    if (this.#waitedMS > slowMS) text = "Still working on this frame…";
    setText(state, this.#greeted ? text : this.#trouble);
    state.classList.toggle("warn", !state.textContent?.startsWith("Preview"));
  }

  /** @param {number} number */
  #describe(number) {
    this.#pixel = number;
    const { pixel } = this.#answer;
    if (pixel?.number !== number) return make("p", "note", this.#answer.error ? "No frame was drawn" : "…");
    const swatch = make("span", "swatch");
    swatch.style.background = toHex(pixel.returned.slice(0, 3).map(Number));
    const places = ["x", "y", "z", "radius", "angle"];
    const rows = places.map((name, i) => {
      const returned = i < pixel.returned.length ? [["r", "g", "b", "alpha"][i], pixel.returned[i]] : [];
      const cells = [`p.${name}`, pixel.place[name], ...returned];
      return make("tr", "", ...cells.map((text, n) => make(n % 2 ? "td" : "th", "", text)));
    });
    const titles = [make("th", "", "given"), make("th", "", "returned", swatch)];
    for (const title of titles) title.colSpan = 2;
    return make("table", "", make("tr", "", ...titles), ...rows);
  }
}
