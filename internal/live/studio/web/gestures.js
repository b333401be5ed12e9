/**
 * Positions are in CSS pixels from the element's top left corner.
 * @typedef {object} Gestures
 * @property {(dx: number, dy: number, pan: boolean) => void} drag
 * @property {(factor: number, x: number, y: number) => void} zoom
 * @property {(x: number, y: number) => void} point a mouse moved, or a finger tapped
 * @property {() => void} leave
 */

const tapSlack = 6;
const keyStep = 24;
const arrows = new Map([["ArrowLeft", [-1, 0]], ["ArrowRight", [1, 0]], ["ArrowUp", [0, -1]], ["ArrowDown", [0, 1]]]);
const zoomKeys = new Map([["+", 1.25], ["=", 1.25], ["-", 0.8]]);

/**
 * Turns mouse, touch and keys on an element into the same few gestures.
 * @param {HTMLElement} element
 * @param {Gestures} on
 */
export function watchGestures(element, on) {
  watchPointers(element, on);
  element.oncontextmenu = (event) => event.preventDefault();
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const rate = event.ctrlKey ? 0.01 : 0.002; // a pinch on a trackpad sets ctrlKey
    on.zoom(Math.exp(-pixels * rate), event.offsetX, event.offsetY);
  }, { passive: false });
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, factor] = [arrows.get(event.key), zoomKeys.get(event.key)];
    if (arrow) on.drag(arrow[0] * keyStep, arrow[1] * keyStep, event.shiftKey);
    if (factor) on.zoom(factor, element.clientWidth / 2, element.clientHeight / 2);
    if (arrow || factor) event.preventDefault();
  });
}

/**
 * @param {HTMLElement} element
 * @param {Gestures} on
 */
function watchPointers(element, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const down = new Map();
  let travelled = 0;
  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    down.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    travelled = down.size > 1 ? Infinity : 0;
  };
  element.onpointermove = (event) => {
    const [from, to] = [down.get(event.pointerId), { x: event.offsetX, y: event.offsetY }];
    if (!from) return on.point(to.x, to.y);
    down.set(event.pointerId, to);
    travelled += Math.hypot(to.x - from.x, to.y - from.y);
    const other = [...down.values()].find((finger) => finger !== to);
    const pans = Boolean(other) || event.shiftKey || event.buttons > 1;
    on.drag((to.x - from.x) / down.size, (to.y - from.y) / down.size, pans);
    if (other) {
      const spread = Math.hypot(to.x - other.x, to.y - other.y) / (Math.hypot(from.x - other.x, from.y - other.y) || 1);
      on.zoom(spread, (to.x + other.x) / 2, (to.y + other.y) / 2);
    }
  };
  element.onpointerup = (event) => {
    down.delete(event.pointerId);
    if (travelled < tapSlack) on.point(event.offsetX, event.offsetY);
  };
  element.onpointercancel = (event) => down.delete(event.pointerId);
  element.onpointerleave = (event) => event.pointerType === "mouse" && on.leave();
}
