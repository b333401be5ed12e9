/** @import {Codes, Layout, Projection} from "./types.js" */
import { clamp, find, make, setChildren } from "./dom.js";

const refreshMS = 150;
const reach = 18; // CSS pixels from a light that still count as pointing at it

/** Shows a card about one pixel: the codes that it is being sent, unless told otherwise. */
export class Probe {
  #card = find("probe", HTMLElement);
  #marker = find("marker", HTMLElement);
  #field = find("pixel", HTMLInputElement);
  /** @type {Layout} */
  #layout = { pixels: 0, lit: 0, shown: [], points: [] };
  /** @type {Projection} */
  #projection = { width: 0, height: 0, pitch: 0, spots: new Float32Array(0) };
  #pixel = 0; // none
  #light = -1; // the pixel's place among those drawn
  #polling = false;
  #describe;

  /** @param {(pixel: number) => Promise<HTMLElement | null>} describe */
  constructor(describe = describeCodes) {
    this.#describe = describe;
    this.#field.oninput = () => this.leave();
    const keys = new Map([
      ["[", () => Math.max(this.#pixel - 1, 1)], ["]", () => this.#pixel + 1], ["Escape", () => 0],
    ]);
    find("stage", HTMLElement).addEventListener("keydown", (event) => {
      const pixel = keys.get(event.key)?.();
      if (pixel === undefined) return;
      this.#field.value = String(Math.min(pixel, this.#layout.pixels) || "");
      this.leave();
    });
  }

  /** @param {Layout} layout */
  setLayout(layout) {
    this.#layout = layout;
    this.#field.max = String(layout.pixels);
    this.leave();
  }

  /** @param {Projection} projection */
  place(projection) {
    this.#projection = projection;
    this.#position();
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  point(x, y) {
    const { spots } = this.#projection;
    let [nearest, least] = [-1, Infinity];
    for (let i = 0; i < spots.length; i += 3) {
      const squared = (spots[i] - x) ** 2 + (spots[i + 1] - y) ** 2;
      if (squared < least) [nearest, least] = [i, squared];
    }
    if (Math.sqrt(least) <= Math.max(reach, spots[nearest + 2] / 2)) this.#select(this.#layout.shown[nearest / 3] ?? 0);
    else this.leave();
  }

  /** Goes back to the pixel whose number is typed in, if any. */
  leave() {
    this.#select(this.#field.validity.valid ? Number(this.#field.value) : 0);
  }

  /** @param {number} pixel */
  #select(pixel) {
    this.#pixel = pixel;
    this.#light = this.#layout.shown.indexOf(pixel);
    if (pixel === 0) this.#card.hidden = true;
    this.#position();
    this.#poll();
  }

  async #poll() {
    if (this.#polling) return;
    this.#polling = true;
    for (let pixel; (pixel = this.#pixel) > 0; ) {
      const details = await this.#describe(pixel);
      if (pixel !== this.#pixel) continue;
      this.#card.hidden = !details;
      if (details) setChildren(this.#card, [make("strong", "", `Pixel ${pixel}`), details]);
      this.#position();
      await new Promise((done) => setTimeout(() => requestAnimationFrame(done), refreshMS)); // rests while hidden
    }
    this.#polling = false;
  }

  #position() {
    const { width, height, spots } = this.#projection;
    const [x, y, pitch] = this.#light < 0 ? [0, 0, 0] : spots.subarray(3 * this.#light, 3 * this.#light + 3);
    const size = clamp(pitch, 12, 80);
    this.#marker.hidden = this.#light < 0;
    Object.assign(this.#marker.style, { left: `${x}px`, top: `${y}px`, width: `${size}px`, height: `${size}px` });
    const [gap, { offsetWidth, offsetHeight }] = [size / 2 + 10, this.#card];
    const left = x + gap + offsetWidth < width ? x + gap : x - gap - offsetWidth;
    this.#card.style.left = `${clamp(left, 8, width - offsetWidth - 8)}px`;
    this.#card.style.top = `${clamp(y - offsetHeight / 2, 8, height - offsetHeight - 8)}px`;
  }
}

/** @param {number} pixel */
async function describeCodes(pixel) {
  /** @type {{codes?: Codes[]}} */
  const { codes } = await fetch(`api/pixels/${pixel}`).then((response) => response.json()).catch(() => ({}));
  if (!codes) return null;
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const row = (tag, cells) => make("tr", "", ...cells.map((text) => make(tag, "", text)));
  const addressed = codes.some((c) => c.address);
  /** @type {(cells: string[], address?: string) => string[]} */
  const withAddress = (cells, address = "–") => (addressed ? [...cells, address] : cells);
  const head = row("th", withAddress(["Channel", "Level", "Dot"], "DMX"));
  const rows = codes.map((c) => {
    const name = `${c.output} ${c.channel.toUpperCase()}`;
    return row("td", withAddress([name, String(c.level), String(c.dot ?? "–")], c.address));
  });
  return rows.length > 0 ? make("table", "", head, ...rows) : make("p", "note", "On no output here");
}
