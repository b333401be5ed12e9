/** @import {Painter, Projection} from "./types.js" */

const vertexShader = `
attribute vec3 spot;
attribute vec3 color;
uniform vec3 screen; // width and height in CSS pixels, and device pixels in one of those
uniform float pitch;
varying vec3 light;
varying float edge;
void main() {
  gl_Position = vec4(2.0 * spot.x / screen.x - 1.0, 1.0 - 2.0 * spot.y / screen.y, 0.0, 1.0);
  gl_PointSize = clamp(2.2 * spot.z + 1.5, 4.5, 160.0) * screen.z;
  // The far side is dimmer, which tells it from the near.
  light = color * clamp(1.0 + 6.0 * (spot.z / pitch - 1.0), 0.5, 1.0);
  edge = 1.4 / gl_PointSize;
}`;

// A lens that shows grey when dark, whitens in the middle when bright, and has a halo.
const fragmentShader = `
precision mediump float;
varying vec3 light;
varying float edge;
void main() {
  float r = 2.0 * length(gl_PointCoord - 0.5);
  float lens = 1.0 - smoothstep(0.28 - edge, 0.3 + edge, r);
  float fall = max(1.0 - r, 0.0);
  float peak = max(light.r, max(light.g, light.b));
  float hot = 0.4 * peak * peak * max(1.0 - 13.0 * r * r, 0.0);
  float unlit = max(0.06 - 0.2 * peak, 0.0);
  vec3 c = mix(0.7 * fall * fall * light, mix(light + unlit, vec3(1.0), hot), lens);
  gl_FragColor = vec4(c, max(c.r, max(c.g, c.b)));
}`;

/**
 * Returns a painter that draws each light as a glowing sprite, or null if the browser has no WebGL.
 * @param {HTMLCanvasElement} canvas
 * @param {() => void} restored called when everything must be placed and painted again
 * @returns {Painter & {emulated: boolean} | null} emulated if the CPU stands in for a graphics card
 */
export function webglPainter(canvas, restored) {
  const gl = canvas.getContext("webgl", { antialias: false, depth: false });
  if (!gl) return null;
  let state = prepare(gl);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault()); // asks for it back
  canvas.addEventListener("webglcontextrestored", () => {
    state = prepare(gl);
    restored();
  });
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const renderer = gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  return {
    emulated: /swiftshader|llvmpipe|software|basic render/i.test(renderer),
    /** @param {Projection} projection */
    place({ width, height, pitch, spots }) {
      const density = Math.min(devicePixelRatio, 2);
      const [w, h] = [Math.round(width * density), Math.round(height * density)];
      if (canvas.width !== w || canvas.height !== h) [canvas.width, canvas.height] = [w, h];
      gl.viewport(0, 0, w, h);
      gl.uniform3f(state.screen, width, height, density);
      gl.uniform1f(state.pitch, pitch);
      gl.bindBuffer(gl.ARRAY_BUFFER, state.spots);
      gl.bufferData(gl.ARRAY_BUFFER, spots, gl.DYNAMIC_DRAW);
    },
    paint(rgb) {
      gl.bindBuffer(gl.ARRAY_BUFFER, state.colors);
      gl.bufferData(gl.ARRAY_BUFFER, rgb, gl.STREAM_DRAW);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.drawArrays(gl.POINTS, 0, rgb.length / 3);
    },
  };
}

/** @param {WebGLRenderingContext} gl */
function prepare(gl) {
  const program = gl.createProgram();
  const shaders = /** @type {const} */ ([[gl.VERTEX_SHADER, vertexShader], [gl.FRAGMENT_SHADER, fragmentShader]]);
  for (const [kind, source] of shaders) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  // "Screen" blending needs no sorting by depth, and crowded lights brighten without clipping.
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_COLOR);

  /** @type {(name: string, type: number) => WebGLBuffer} */
  const attribute = (name, type) => {
    const [buffer, location] = [gl.createBuffer(), gl.getAttribLocation(program, name)];
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, 3, type, type === gl.UNSIGNED_BYTE, 0, 0);
    return buffer;
  };
  return {
    spots: attribute("spot", gl.FLOAT),
    colors: attribute("color", gl.UNSIGNED_BYTE),
    screen: gl.getUniformLocation(program, "screen"),
    pitch: gl.getUniformLocation(program, "pitch"),
  };
}
