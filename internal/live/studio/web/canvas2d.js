/** @import {Painter, Projection} from "./types.js" */
import { clamp } from "./dom.js";

const unlit = 15; // the grey of a dark lens
const finestPitch = 5; // closer discs are drawn touching, since their gaps would beat against the screen's pixels

/**
 * Returns a painter of plain discs, for where WebGL is missing or slow.
 * It works out once which screen pixels each light
 * covers, since a canvas call for each of 20,000 lights would take several frames.
 * @param {HTMLCanvasElement} canvas
 * @returns {Painter}
 */
export function canvasPainter(canvas) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let image = new ImageData(1, 1);
  /** @type {number[]} pairs of an offset in the image and the offset of its colour in a frame */
  let covered = [];
  return {
    place(projection) {
      [canvas.width, canvas.height] = [projection.width, projection.height];
      image = new ImageData(projection.width, projection.height);
      covered = cover(image, projection);
    },
    paint(rgb) {
      const { data } = image;
      for (let i = 0; i < covered.length; i += 2) {
        const [to, from] = [covered[i], covered[i + 1]];
        const grey = Math.max(unlit - ((rgb[from] | rgb[from + 1] | rgb[from + 2]) >> 2), 0);
        data[to] = rgb[from] + grey;
        data[to + 1] = rgb[from + 1] + grey;
        data[to + 2] = rgb[from + 2] + grey;
      }
      context.putImageData(image, 0, 0);
    },
  };
}

/**
 * Draws the discs into the image's alpha, and returns what each covers.
 * @param {ImageData} image
 * @param {Projection} projection
 */
function cover({ data }, { width, height, spots }) {
  const covered = [];
  for (let light = 0; light < spots.length; light += 3) {
    const [cx, cy, pitch] = [spots[light], spots[light + 1], spots[light + 2]];
    const radius = clamp((pitch < finestPitch ? 0.7 : 0.3) * pitch + 1, 1.5, 24);
    for (let y = Math.max(Math.floor(cy - radius), 0); y < Math.min(cy + radius, height); y++) {
      for (let x = Math.max(Math.floor(cx - radius), 0); x < Math.min(cx + radius, width); x++) {
        const at = 4 * (y * width + x);
        const alpha = 255 * (radius - Math.sqrt((x + 0.5 - cx) ** 2 + (y + 0.5 - cy) ** 2));
        if (alpha <= data[at + 3]) continue;
        data[at + 3] = alpha;
        covered.push(at, light);
      }
    }
  }
  return covered;
}
