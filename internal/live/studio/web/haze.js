/** @import {Painter} from "./types.js" */

const cellsAcross = 80; // the longer side of the stage
const blurRadius = 3; // cells
const brightest = 72; // of 255, so that the lights stand out from it

/**
 * Returns a painter of the light that spills around the install. It blurs a coarse grid, which the browser stretches.
 * @param {HTMLCanvasElement} canvas
 * @returns {Painter}
 */
export function hazePainter(canvas) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let image = new ImageData(1, 1);
  let grid = new Float32Array(0);
  let spare = grid;
  let cells = new Int32Array(0); // each light's offset in the grid, or -1 off the screen
  let gain = 0;

  const blur = () => {
    const [row, column] = [3 * image.width, 3];
    for (let pass = 0; pass < 3; pass++) { // three boxes make a bell
      boxBlur(grid, spare, image.height, row, image.width, column);
      boxBlur(spare, grid, image.width, column, image.height, row);
    }
  };
  /** @param {Uint8Array} rgb */
  const gather = (rgb) => {
    grid.fill(0);
    for (let i = 0; i < cells.length; i++) {
      if (cells[i] < 0) continue;
      for (let c = 0; c < 3; c++) grid[cells[i] + c] += rgb[3 * i + c];
    }
    blur();
  };
  return {
    place({ width, height, spots }) {
      const cell = Math.max(width, height) / cellsAcross;
      const [columns, rows] = [Math.ceil(width / cell), Math.ceil(height / cell)];
      if (columns !== image.width || rows !== image.height) {
        [canvas.width, canvas.height] = [columns, rows];
        image = new ImageData(columns, rows);
        [grid, spare] = [new Float32Array(3 * columns * rows), new Float32Array(3 * columns * rows)];
      }
      cells = new Int32Array(spots.length / 3).map((_, i) => {
        const [x, y] = [Math.floor((spots[3 * i] / width) * columns), Math.floor((spots[3 * i + 1] / height) * rows)];
        return x >= 0 && x < columns && y >= 0 && y < rows ? 3 * (y * columns + x) : -1;
      });
      gather(new Uint8Array(spots.length).fill(255)); // all on is as bright as the haze gets
      gain = brightest / grid.reduce((a, b) => Math.max(a, b), 1);
    },
    paint(rgb) {
      gather(rgb);
      const { data } = image;
      for (let from = 0, to = 0; from < grid.length; from += 3, to += 4) {
        data[to] = 5 + gain * grid[from];
        data[to + 1] = 6 + gain * grid[from + 1];
        data[to + 2] = 8 + gain * grid[from + 2];
        data[to + 3] = 255;
      }
      context.putImageData(image, 0, 0);
    },
  };
}

/**
 * Blurs lines of three-channel cells with a running sum.
 * @param {Float32Array} src
 * @param {Float32Array} dst
 * @param {number} lines
 * @param {number} lineStride
 * @param {number} length
 * @param {number} stride
 */
function boxBlur(src, dst, lines, lineStride, length, stride) {
  for (let line = 0; line < 3 * lines; line++) {
    const start = Math.floor(line / 3) * lineStride + (line % 3);
    let sum = 0;
    for (let i = -blurRadius; i < length; i++) {
      if (i + blurRadius < length) sum += src[start + (i + blurRadius) * stride];
      if (i > blurRadius) sum -= src[start + (i - blurRadius - 1) * stride];
      if (i >= 0) dst[start + i * stride] = sum / (2 * blurRadius + 1);
    }
  }
}
