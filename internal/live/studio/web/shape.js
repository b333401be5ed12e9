// The geometry of what is drawn: x to the right, y up, z towards the viewer, centred, with its longest side 1.

/**
 * @typedef {object} Shape
 * @property {Float32Array} points x, y and z of each light
 * @property {number[]} size along each axis
 * @property {number} pitch the usual distance between neighbours
 * @property {number} dimensions how many of the axes it spreads along
 */

const thin = 1e-4;

/**
 * @param {number[]} coordinates as the API gives them, with y down and z away
 * @returns {Shape}
 */
export function newShape(coordinates) {
  const points = Float32Array.from(coordinates, (v, i) => (i % 3 === 0 ? v : -v));
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  points.forEach((v, i) => {
    low[i % 3] = Math.min(low[i % 3], v);
    high[i % 3] = Math.max(high[i % 3], v);
  });
  const longest = Math.max(0, ...high.map((v, axis) => v - low[axis])) || 1;
  points.forEach((v, i) => (points[i] = (v - (low[i % 3] + high[i % 3]) / 2) / longest));
  const size = high.map((v, axis) => Math.max(0, v - low[axis]) / longest);
  const dimensions = size.filter((side) => side > thin).length;
  // Lights in depth cover each other, so they are drawn no larger than if they shared one plane.
  const widest = dimensions === 3 ? 1.1 / Math.sqrt(points.length / 3) : Infinity;
  return { points, size, dimensions, pitch: Math.min(usualPitch(points), widest) };
}

/**
 * Lays a strip out like lines of text, since thousands of lights do not fit side by side on a screen.
 * @param {number} lights
 */
export function foldedStrip(lights) {
  const rowGap = lights > 2000 ? 1 : 2;
  const columns = 10 * Math.ceil(Math.sqrt(1.8 * rowGap * lights) / 10);
  return newShape(Array.from({ length: lights }, (_, i) => [i % columns, rowGap * Math.floor(i / columns), 0]).flat());
}

/**
 * Returns the median distance to the nearest other light, over a sample.
 * @param {Float32Array} points
 */
function usualPitch(points) {
  const samples = 64;
  const distances = [];
  for (let sample = 0; sample < samples; sample++) {
    const a = 3 * Math.floor((sample * points.length) / 3 / samples);
    let nearest = 1;
    for (let b = 0; b < points.length; b += 3) {
      const dx = points[a] - points[b];
      const squared = dx ** 2 + (points[a + 1] - points[b + 1]) ** 2 + (points[a + 2] - points[b + 2]) ** 2;
      if (squared > 0 && squared < nearest) nearest = squared;
    }
    distances.push(Math.sqrt(nearest));
  }
  return distances.sort((a, b) => a - b)[samples / 2];
}
