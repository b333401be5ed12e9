/** @import {Action, ServerEvent} from "./types.js" */

const frameHeader = 8;
const silenceMS = 5000; // the server sends a status four times a second
const retryMS = { first: 250, last: 3000 };

/**
 * @typedef {object} Listener
 * @property {(up: boolean) => void} link
 * @property {(event: ServerEvent) => void} event
 * @property {(rgb: Uint8Array) => void} frame called when the browser is about to paint
 * @property {(message: string) => void} refusal
 */

/** The page's link to the install. It reconnects by itself. */
export class Connection {
  /** @type {Action[]} the first is on its way */
  #outbox = [];
  #retryMS = retryMS.first;
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#open();
  }

  #open() {
    const socket = new WebSocket(new URL("api/ws?frames=pull", location.href).href.replace(/^http/, "ws"));
    socket.binaryType = "arraybuffer";
    const lost = () => {
      clearTimeout(watchdog);
      socket.onclose = socket.onmessage = null;
      socket.close();
      this.#listener.link(false);
      setTimeout(() => this.#reopen(), this.#retryMS);
      this.#retryMS = Math.min(2 * this.#retryMS, retryMS.last);
    };
    // A pulled cable or a sleeping phone closes nothing, so silence has to count as a loss.
    let patienceMS = 6 * silenceMS; // until the layout is here, which can be megabytes
    let watchdog = setTimeout(lost, 3 * silenceMS);
    const frames = new FramePuller(socket, this.#listener.frame);
    socket.onclose = lost;
    socket.onmessage = ({ data }) => {
      if (data instanceof ArrayBuffer) return frames.receive(data);
      /** @type {ServerEvent} */
      const event = JSON.parse(data);
      if (event.type === "hello") {
        this.#retryMS = retryMS.first;
        this.#listener.link(true);
      }
      if (event.type === "layout") {
        patienceMS = silenceMS;
        frames.discard();
      }
      this.#listener.event(event);
      clearTimeout(watchdog);
      watchdog = setTimeout(lost, patienceMS);
    };
  }

  /** A WebSocket never tells why it was refused, so a plain request finds out whether the token has changed. */
  async #reopen() {
    const response = await fetch("api/status", { signal: AbortSignal.timeout(silenceMS) }).catch(() => null);
    if (response?.status === 401) location.reload();
    else this.#open();
  }

  /**
   * Sends actions one at a time and in order. A slider's waiting position gives way to its newer one.
   * @param {Action} action
   */
  act(action) {
    const last = this.#outbox.length > 1 ? this.#outbox.at(-1) : undefined;
    const slides = ["param", "brightness", "opacity", "input"].includes(action.action);
    if (slides && last && JSON.stringify({ ...last, value: "" }) === JSON.stringify({ ...action, value: "" })) {
      last.value = action.value;
    } else if (this.#outbox.push(action) === 1) {
      this.#drain();
    }
  }

  async #drain() {
    for (; this.#outbox.length > 0; this.#outbox.shift()) {
      try {
        const body = JSON.stringify(this.#outbox[0]);
        const signal = AbortSignal.timeout(3 * silenceMS);
        const response = await fetch("api/action", { method: "POST", body, signal });
        const answer = await response.json();
        if (response.ok) this.#listener.event({ type: "status", status: answer });
        else this.#listener.refusal(answer.error);
      } catch {
        this.#outbox.length = 1; // the rest would be stale by the time they arrived
        this.#listener.refusal("lumen did not answer, so that may not have been done.");
      }
    }
  }
}

/** Asks for frames as they are painted. So a slow link shows fewer but never old ones, and a hidden tab none. */
class FramePuller {
  static inFlight = 3;
  /** @type {Uint8Array | null} */
  #newest = null;
  #owed = 0;
  #socket;
  #paint;

  /**
   * @param {WebSocket} socket
   * @param {(rgb: Uint8Array) => void} paint
   */
  constructor(socket, paint) {
    this.#socket = socket;
    this.#paint = paint;
    socket.onopen = () => this.#ask(FramePuller.inFlight);
  }

  /** @param {ArrayBuffer} message */
  receive(message) {
    this.#newest = new Uint8Array(message, frameHeader);
    if (this.#owed++ > 0) return;
    requestAnimationFrame(() => {
      this.#ask(this.#owed);
      this.#owed = 0;
      if (this.#newest) this.#paint(this.#newest);
    });
  }

  discard() {
    this.#newest = null;
  }

  /** @param {number} frames */
  #ask(frames) {
    while (frames-- > 0 && this.#socket.readyState === WebSocket.OPEN) this.#socket.send("next");
  }
}
