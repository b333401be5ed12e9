/** @import {Layout, Painter} from "./types.js" */
import { Camera } from "./camera.js";
import { canvasPainter } from "./canvas2d.js";
import { count, find, setText } from "./dom.js";
import { watchGestures } from "./gestures.js";
import { hazePainter } from "./haze.js";
import { Probe } from "./probe.js";
import { foldedStrip, newShape } from "./shape.js";
import { webglPainter } from "./webgl.js";

const longestUnfolded = 100;
const mostEmulatedSprites = 4000; // beyond this the 2D canvas is the faster way to do without a graphics card

/** The install, drawn as lights. */
export class Stage {
  #element = find("stage", HTMLElement);
  #fold = find("fold", HTMLButtonElement);
  #camera = new Camera();
  #probe;
  #haze = hazePainter(find("haze", HTMLCanvasElement));
  #sprites = webglPainter(find("sprites", HTMLCanvasElement), () => this.#move());
  #discs = canvasPainter(find("discs", HTMLCanvasElement));
  /** @type {Painter[]} */
  #painters = [];
  /** @type {Layout} */
  #layout = { pixels: 0, lit: 0, shown: [], points: [] };
  #shape = newShape([]);
  /** @type {Uint8Array} */
  #rgb = new Uint8Array(0);
  #moved = false;

  constructor(probe = new Probe()) {
    this.#probe = probe;
    new ResizeObserver(() => this.#move()).observe(this.#element);
    watchGestures(this.#element, {
      drag: (dx, dy, pan) => {
        this.#camera.drag(dx, dy, pan);
        this.#move();
      },
      zoom: (factor, x, y) => {
        this.#camera.zoom(factor, x - this.#element.clientWidth / 2, y - this.#element.clientHeight / 2);
        this.#move();
      },
      point: (x, y) => this.#probe.point(x, y),
      leave: () => this.#probe.leave(),
    });
    const fit = () => this.#resetView(this.#camera.solid);
    find("view-2d", HTMLElement).onclick = () => this.#resetView(false);
    find("view-3d", HTMLElement).onclick = () => this.#resetView(true);
    find("fit", HTMLElement).onclick = this.#element.ondblclick = fit;
    this.#element.addEventListener("keydown", (event) => event.key === "0" && fit());
    this.#fold.onclick = () => this.#reshape(this.#fold.ariaPressed !== "true");
  }

  /** @param {Layout} layout */
  setLayout(layout) {
    if (JSON.stringify(layout) === JSON.stringify(this.#layout)) return; // a reconnection keeps the view
    this.#layout = layout;
    this.#rgb = new Uint8Array(layout.points.length);
    this.#probe.setLayout(layout);
    this.#choosePainters(layout.shown.length);
    this.#reshape(true);
    const thinned = layout.shown.length < layout.lit ? `, ${count(layout.shown.length)} of them drawn` : "";
    setText(find("caption", HTMLElement), `${count(layout.lit)} ${layout.lit === 1 ? "pixel" : "pixels"}${thinned}`);
  }

  /** @param {Uint8Array} rgb */
  show(rgb) {
    this.#rgb = rgb;
    if (!this.#moved) this.#paint();
  }

  /** @param {number} lights */
  #choosePainters(lights) {
    const sprites = this.#sprites?.emulated && lights > mostEmulatedSprites ? null : this.#sprites;
    this.#painters = [this.#haze, sprites ?? this.#discs];
    find("sprites", HTMLElement).hidden = !sprites;
    find("discs", HTMLElement).hidden = Boolean(sprites);
  }

  /** @param {boolean} folded */
  #reshape(folded) {
    const [shape, lights] = [newShape(this.#layout.points), this.#layout.shown.length];
    this.#fold.hidden = shape.dimensions !== 1 || lights <= longestUnfolded;
    this.#fold.ariaPressed = String(folded);
    this.#shape = folded && !this.#fold.hidden ? foldedStrip(lights) : shape;
    this.#resetView(shape.dimensions === 3);
  }

  /** @param {boolean} solid */
  #resetView(solid) {
    this.#camera.reset(solid);
    find("view-2d", HTMLElement).ariaPressed = String(!solid);
    find("view-3d", HTMLElement).ariaPressed = String(solid);
    this.#move();
  }

  /** Projects again before the next paint, however many gestures come before that. */
  #move() {
    if (this.#moved) return;
    this.#moved = true;
    requestAnimationFrame(() => {
      this.#moved = false;
      const [width, height] = [Math.max(this.#element.clientWidth, 1), Math.max(this.#element.clientHeight, 1)];
      const projection = this.#camera.project(this.#shape, width, height);
      for (const painter of this.#painters) painter.place(projection);
      this.#probe.place(projection);
      this.#drawFloor(width, height);
      this.#paint();
    });
  }

  #paint() {
    for (const painter of this.#painters) painter.paint(this.#rgb);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  #drawFloor(width, height) {
    const [squares, [x, y, z]] = [10, this.#shape.size];
    const [reach, level] = [0.6 * Math.max(x, z, 0.4), -y / 2 - this.#shape.pitch];
    const ends = [];
    for (let i = 0; this.#camera.solid && i <= squares; i++) {
      const at = reach * ((2 * i) / squares - 1);
      ends.push(at, level, -reach, at, level, reach, -reach, level, at, reach, level, at);
    }
    const { spots } = this.#camera.project(this.#shape, width, height, ends);
    let path = "";
    for (let i = 0; i < spots.length; i += 6) path += `M${spots[i]} ${spots[i + 1]}L${spots[i + 3]} ${spots[i + 4]}`;
    find("floor", SVGElement).setAttribute("d", path);
  }
}
