// Colours that are written out in a show: "#ff8800", hsv(0.1, 1, 1) and return 1, 0.5, 0.
/** @import {Code} from "./edit-code.js" */
/** @import {Line} from "./edit-lua.js" */
import { clamp, find } from "./dom.js";
import { shortcutOf } from "./edit-keys.js";

/**
 * @typedef {object} WrittenColor
 * @property {number} from in its line
 * @property {number} to
 * @property {string} hex
 * @property {(hex: string) => string} spell writes another colour in the same way
 */

const three = String.raw`\d*\.?\d+\s*,\s*\d*\.?\d+\s*,\s*\d*\.?\d+`;
const spellings = [
  String.raw`(["'])#(?:[\da-fA-F]{3}){1,2}\1`,
  String.raw`\bhsv\(\s*${three}\s*\)`,
  String.raw`(?<=\breturn )${three}(?=\s*(?:$|end\b|--))`,
];
const written = new RegExp(spellings.join("|"), "g");

/**
 * @param {Line} line
 * @returns {WrittenColor[]}
 */
export function colorsIn(line) {
  const outsideComments = [...line.text.matchAll(written)].filter((m) => line.tokens.some(({ at }) => at === m.index));
  return outsideComments.map(({ 0: text, 1: quote, index }) => {
    const place = { from: index, to: index + text.length };
    if (quote) {
      const hex = text.slice(1, -1);
      const long = hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex;
      return { ...place, hex: long, spell: (picked) => quote + picked + quote };
    }
    const numbers = (text.match(/[\d.]+/g) ?? []).map(Number);
    if (text.endsWith(")")) {
      return { ...place, hex: toHex(fromHSV(numbers)), spell: (picked) => `hsv(${spellAll(toHSV(fromHex(picked)))})` };
    }
    return { ...place, hex: toHex(numbers), spell: (picked) => spellAll(fromHex(picked)) };
  });
}

/** @param {number[]} numbers */
function spellAll(numbers) {
  return numbers.map((n) => Number(n.toFixed(3))).join(", ");
}

/** @param {number[]} rgb from 0 to 1 */
export function toHex(rgb) {
  return `#${rgb.map((c) => Math.round(255 * clamp(c || 0, 0, 1)).toString(16).padStart(2, "0")).join("")}`;
}

/** @param {string} hex */
function fromHex(hex) {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
}

/** @param {number[]} hsv with the hue in turns */
function fromHSV([hue, saturation, value]) {
  return [5, 3, 1].map((n) => {
    const sixths = (n + 6 * hue) % 6;
    return value * (1 - saturation * clamp(Math.min(sixths, 4 - sixths), 0, 1));
  });
}

/** @param {number[]} rgb */
function toHSV([r, g, b]) {
  const value = Math.max(r, g, b);
  const range = value - Math.min(r, g, b);
  if (range === 0) return [0, 0, value];
  const sixths = value === r ? (g - b) / range : value === g ? 2 + (b - r) / range : 4 + (r - g) / range;
  return [(sixths / 6 + 1) % 1, range / value, value];
}

/**
 * Shows the browser's colour picker over the colour that holds the caret.
 * @param {Code} code
 */
export function bindPicker(code) {
  const picker = find("picker", HTMLInputElement);
  const atCaret = () => {
    const { line, start, column } = code.place();
    const color = colorsIn(line).find(({ from, to }) => from <= column && column <= to);
    return color && { ...color, from: start + color.from, to: start + color.to };
  };
  code.addEventListener("caret", () => {
    const color = atCaret();
    picker.hidden = !color;
    if (!color) return;
    if (document.activeElement !== picker) picker.value = color.hex;
    const { x, y } = code.boxAt(color.from);
    Object.assign(picker.style, { left: `${x}px`, top: `${Math.max(y - 1, picker.offsetHeight)}px` });
  });
  picker.oninput = () => {
    const color = atCaret();
    if (color) code.replace(color.from, color.to, color.spell(picker.value), { group: "color", start: color.from });
  };
  picker.onchange = () => {
    code.history.endGroup();
    code.area.focus({ preventScroll: true });
  };
  picker.onkeydown = (event) => event.key === "Escape" && code.area.focus({ preventScroll: true });
  code.area.addEventListener("keydown", (event) => {
    if (shortcutOf(event) !== "k") return;
    event.preventDefault();
    if (picker.hidden) return;
    picker.focus();
    picker.click();
  });
}
