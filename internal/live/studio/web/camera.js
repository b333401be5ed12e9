/** @import {Shape} from "./shape.js" */
/** @import {Projection} from "./types.js" */
import { clamp } from "./dom.js";

const eyeDistance = 2.6; // in longest sides of the shape
const radiansPerPixel = 0.007;
const largestPitch = 72; // CSS pixels, so that a few lights do not fill the screen

/** A view of a shape: square on in 2D, in perspective in 3D. */
export class Camera {
  solid = false;
  #yaw = 0;
  #tilt = 0;
  #zoom = 1;
  #panX = 0;
  #panY = 0;

  /** @param {boolean} solid */
  reset(solid) {
    this.solid = solid;
    [this.#yaw, this.#tilt] = solid ? [-0.5, 0.3] : [0, 0];
    [this.#zoom, this.#panX, this.#panY] = [1, 0, 0];
  }

  /**
   * Orbits in 3D, and pans in 2D or when asked to.
   * @param {number} dx
   * @param {number} dy
   * @param {boolean} pan
   */
  drag(dx, dy, pan) {
    if (this.solid && !pan) {
      this.#yaw += dx * radiansPerPixel;
      this.#tilt = clamp(this.#tilt + dy * radiansPerPixel, -Math.PI / 2, Math.PI / 2);
    } else {
      this.#panX += dx;
      this.#panY += dy;
    }
  }

  /**
   * Zooms about a point, given from the middle of the screen.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  zoom(factor, x, y) {
    const allowed = clamp(this.#zoom * factor, 0.25, 200) / this.#zoom;
    this.#zoom *= allowed;
    this.#panX = x + (this.#panX - x) * allowed;
    this.#panY = y + (this.#panY - y) * allowed;
  }

  /**
   * @param {Shape} shape
   * @param {number} width
   * @param {number} height
   * @param {ArrayLike<number>} points the shape's own, or others in its space
   * @returns {Projection}
   */
  project(shape, width, height, points = shape.points) {
    const scale = this.#zoom * this.#fit(shape, width, height);
    const [sinYaw, cosYaw] = [Math.sin(this.#yaw), Math.cos(this.#yaw)];
    const [sinTilt, cosTilt] = [Math.sin(this.#tilt), Math.cos(this.#tilt)];
    const spots = new Float32Array(points.length);
    for (let i = 0; i < points.length; i += 3) {
      const across = points[i] * cosYaw + points[i + 2] * sinYaw;
      const forward = points[i + 2] * cosYaw - points[i] * sinYaw;
      const up = points[i + 1] * cosTilt - forward * sinTilt;
      const near = points[i + 1] * sinTilt + forward * cosTilt;
      const enlarged = this.solid ? (scale * eyeDistance) / (eyeDistance - near) : scale;
      spots[i] = width / 2 + this.#panX + across * enlarged;
      spots[i + 1] = height / 2 + this.#panY - up * enlarged;
      spots[i + 2] = shape.pitch * enlarged;
    }
    return { width, height, pitch: shape.pitch * scale, spots };
  }

  /**
   * Returns the scale at which the shape fills the screen. It does not depend on the angle, or orbiting would pump.
   * @param {Shape} shape
   * @param {number} width
   * @param {number} height
   */
  #fit({ size: [x, y, z], pitch }, width, height) {
    const [wide, tall] = this.solid ? [1.1 * Math.hypot(x, z), y + 0.3 * Math.hypot(x, z)] : [x, y];
    const room = { x: 0.88 * width, y: Math.max(0.9 * height - 64, 0.6 * height) };
    return Math.min(room.x / (wide + pitch), room.y / (tall + pitch), largestPitch / pitch);
  }
}
