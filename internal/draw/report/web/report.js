// Plays the clips of a report, and marks the words that differ in its tables.

/**
 * @typedef {object} ClipData
 * @property {string[]} panels The title of each.
 * @property {number} width
 * @property {number} height
 * @property {number} radius Of a lamp.
 * @property {number[]} spots The index in the layout, x and y of each lamp.
 * @property {number} step Seconds from one moment to the next.
 * @property {{label: string, deltaE: number}[]} moments
 * @property {string} colors Base64 of gzip of sRGB bytes, by moment, panel and pixel.
 */

const UNLIT = "#161616"; // a lamp that is off, so that the shape still shows
const SMALLEST_DISC = 2; // below this radius, lamps are drawn as squares that join up

/**
 * @template {Element} T
 * @param {Element} parent
 * @param {string} selector
 * @param {new () => T} type
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page lacks ${selector}`);
  return element;
}

/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** @param {string} base64 */
async function unpack(base64) {
  const packed = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

class Player {
  place = 0;
  animation = 0; // the pending animation frame, or 0 while paused
  probed = -1; // the index of the pixel under the pointer

  /**
   * @param {Element} root
   * @param {ClipData} clip
   */
  constructor(root, clip) {
    this.root = root;
    this.clip = clip;
    this.colors = new Uint8Array();
    this.slider = find(root, "input", HTMLInputElement);
    this.button = find(root, ".play", HTMLButtonElement);
    this.canvases = clip.panels.map((title) => this.addPanel(title));
    this.slider.max = String(clip.moments.length - 1);
    this.slider.oninput = () => this.pauseAt(this.slider.valueAsNumber);
    this.button.onclick = () => (this.animation ? this.pauseAt(this.place) : this.play());

    const peaks = clip.moments.map((moment) => moment.deltaE);
    const highest = Math.max(...peaks);
    this.worst = peaks.indexOf(highest);
    const worstButton = find(root, ".worst", HTMLButtonElement);
    worstButton.hidden = highest === 0;
    worstButton.onclick = () => this.pauseAt(this.worst);
    this.drawGraph(peaks, highest);
  }

  async load() {
    this.colors = await unpack(this.clip.colors);
    this.slider.disabled = this.button.disabled = false;
    this.show(this.worst);
  }

  /** @param {string} title */
  addPanel(title) {
    const figure = document.createElement("figure");
    const caption = document.createElement("figcaption");
    const canvas = document.createElement("canvas");
    caption.textContent = canvas.ariaLabel = title;
    Object.assign(canvas, { width: this.clip.width, height: this.clip.height, role: "img" });
    canvas.onpointermove = (event) => {
      const scale = canvas.width / canvas.clientWidth;
      this.probe(this.nearest(event.offsetX * scale, event.offsetY * scale));
    };
    canvas.onpointerleave = () => this.probe(-1);
    figure.append(caption, canvas);
    find(this.root, ".panels", HTMLElement).append(figure);
    return canvas;
  }

  /**
   * Draws the size of each moment's difference above the slider.
   * @param {number[]} peaks
   * @param {number} highest
   */
  drawGraph(peaks, highest) {
    const graph = find(this.root, ".graph", HTMLCanvasElement);
    Object.assign(graph, { width: 1200, height: 52, hidden: highest === 0 });
    const pen = penOf(graph);
    const pitch = graph.width / Math.max(peaks.length - 1, 1);
    const width = Math.min(pitch, 8);
    peaks.forEach((peak, place) => {
      const height = peak > 0 ? Math.max((graph.height * peak) / highest, 3) : 0;
      pen.fillStyle = place === this.worst ? "#ffb547" : "#596074";
      pen.fillRect(place * pitch - width / 2, graph.height - height, width, height);
    });
  }

  play() {
    const began = performance.now();
    const first = this.place;
    const advance = () => {
      const steps = Math.floor((performance.now() - began) / 1000 / this.clip.step);
      const place = (first + steps) % this.clip.moments.length;
      if (place !== this.place) this.show(place);
      this.animation = requestAnimationFrame(advance);
    };
    this.button.textContent = "Pause";
    advance();
  }

  /** @param {number} place */
  pauseAt(place) {
    cancelAnimationFrame(this.animation);
    this.animation = 0;
    this.button.textContent = "Play";
    this.show(place);
  }

  /** @param {number} place */
  show(place) {
    const { label, deltaE } = this.clip.moments[place];
    this.place = this.slider.valueAsNumber = place;
    let text = label;
    if (deltaE > 0) text += `: ΔE up to ${deltaE.toFixed(2)}${place === this.worst ? ", the worst" : ""}`;
    else if (this.canvases.length > 1) text += ": the same light";
    find(this.root, ".moment", HTMLElement).textContent = this.slider.ariaValueText = text;
    this.canvases.forEach((canvas, panel) => this.paint(canvas, this.colorsOf(panel)));
    this.probe(this.probed);
  }

  /** @param {number} panel */
  colorsOf(panel) {
    const size = this.colors.length / this.clip.moments.length / this.canvases.length;
    const start = (this.place * this.canvases.length + panel) * size;
    return this.colors.subarray(start, start + size);
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Uint8Array} colors
   */
  paint(canvas, colors) {
    const { spots, radius } = this.clip;
    const pen = penOf(canvas);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.globalCompositeOperation = "lighten"; // a dark lamp hides nothing behind it
    for (let i = 0; i < spots.length; i += 3) {
      const [r, g, b] = colors.subarray(3 * spots[i], 3 * spots[i] + 3);
      pen.fillStyle = `rgb(${r} ${g} ${b})`;
      if (radius < SMALLEST_DISC) {
        const side = Math.ceil(3 * radius);
        pen.fillRect(Math.round(spots[i + 1] - side / 2), Math.round(spots[i + 2] - side / 2), side, side);
        continue;
      }
      if (r + g + b === 0) pen.fillStyle = UNLIT;
      pen.beginPath();
      pen.arc(spots[i + 1], spots[i + 2], radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  /**
   * Returns the index of the pixel that is drawn nearest to a point.
   * @param {number} x
   * @param {number} y
   */
  nearest(x, y) {
    const { spots } = this.clip;
    const distance = (/** @type {number} */ i) => Math.hypot(spots[i + 1] - x, spots[i + 2] - y);
    let best = 0;
    for (let i = 3; i < spots.length; i += 3) {
      if (distance(i) < distance(best)) best = i;
    }
    return spots[best];
  }

  /** @param {number} index */
  probe(index) {
    this.probed = index;
    // The third panel is the difference, whose colours are not light.
    const colors = this.canvases.slice(0, 2).map((_, panel) => {
      const bytes = this.colorsOf(panel).subarray(3 * index, 3 * index + 3);
      return "#" + Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
    });
    find(this.root, ".probe", HTMLElement).textContent = index >= 0 ? `pixel ${index + 1}: ${colors.join(" → ")}` : "";
  }
}

/**
 * Marks the parts of a cell that another text lacks.
 * @param {HTMLElement} cell
 * @param {string} other
 */
function markDifferences(cell, other) {
  const separator = /(, )/;
  const shared = new Set([", ", ...other.split(separator)]);
  const parts = (cell.textContent ?? "").split(separator).map((part) =>
    shared.has(part) ? part : Object.assign(document.createElement("mark"), { textContent: part }));
  cell.replaceChildren(...parts);
}

for (const row of document.querySelectorAll("tbody tr")) {
  const [before, after] = [".before", ".after"].map((selector) => find(row, selector, HTMLElement));
  markDifferences(before, after.textContent ?? "");
  markDifferences(after, before.textContent ?? "");
}

for (const root of document.querySelectorAll(".clip")) {
  await new Player(root, JSON.parse(find(root, "script", HTMLScriptElement).text)).load();
}
