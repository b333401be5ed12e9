/** @import {Code} from "./edit-code.js" */
import { tokensAt } from "./edit-lua.js";

/** @typedef {{from: number, text: string}} WrittenNumber with its sign, and its offset in the code */

const pixelsPerStep = 4;

/**
 * Lets a number be dragged sideways, or stepped with Alt and the up and down arrows. Shift makes the steps ten times
 * as large. A step is the number's last digit, so 8 moves through whole numbers and 8.0 through tenths.
 * @param {Code} code
 */
export function bindNumbers(code) {
  code.area.addEventListener("keydown", (event) => {
    const direction = event.altKey && { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const number = direction && numberAt(code, code.area.selectionStart);
    if (!number) return;
    event.preventDefault();
    write(code, number, stepped(number.text, direction * (event.shiftKey ? 10 : 1)), `step ${number.from}`);
  });
  code.sheet.addEventListener("pointerdown", (event) => {
    const span = event.target;
    if (event.button === 0 && span instanceof HTMLElement && span.matches(".number")) drag(code, span, event);
  });
  // The press would take the focus from the text area.
  code.sheet.addEventListener("mousedown", (event) => {
    if (event.target === code.sheet || (event.target instanceof Element && event.target.closest("#lines"))) {
      event.preventDefault();
    }
  });
  code.sheet.addEventListener("dblclick", (event) => {
    const number = event.target === code.sheet && numberAt(code, code.area.selectionStart);
    if (number) code.area.setSelectionRange(number.from, number.from + number.text.length);
  });
}

/**
 * @param {Code} code
 * @param {HTMLElement} span
 * @param {PointerEvent} press
 */
function drag(code, span, press) {
  const { sheet } = code;
  const row = code.lines.findIndex(({ element }) => element === span.parentElement);
  const token = code.lines[row].tokens[[...code.lines[row].element.children].indexOf(span)];
  const { x, width } = span.getBoundingClientRect();
  const caret = code.startOf(row) + token.at + Math.round((token.text.length * (press.clientX - x)) / width);
  const number = numberAt(code, caret);
  let [steps, lastX, text] = [0, press.clientX, number?.text ?? ""];
  code.history.endGroup();
  sheet.setPointerCapture(press.pointerId); // the span itself is drawn anew with each step
  sheet.onpointermove = (event) => {
    steps += ((event.clientX - lastX) / pixelsPerStep) * (event.shiftKey ? 10 : 1);
    lastX = event.clientX;
    if (!number || (Math.abs(steps) < 1 && !sheet.matches(".dragging"))) return;
    sheet.classList.add("dragging");
    text = write(code, { from: number.from, text }, stepped(number.text, Math.trunc(steps)), "drag");
  };
  sheet.onpointerup = sheet.onpointercancel = (event) => {
    const clicked = event.type === "pointerup" && !sheet.matches(".dragging");
    sheet.onpointermove = sheet.onpointerup = sheet.onpointercancel = null;
    sheet.classList.remove("dragging");
    if (clicked) {
      const anchor = event.shiftKey ? code.area.selectionStart : caret;
      code.area.setSelectionRange(Math.min(anchor, caret), Math.max(anchor, caret));
    }
    // After a drag by finger, the focus would bring up the keyboard.
    if (clicked || event.pointerType === "mouse") code.area.focus({ preventScroll: true });
  };
}

/**
 * @param {Code} code
 * @param {number} offset
 * @returns {WrittenNumber | null} unless it is hexadecimal or has an exponent
 */
function numberAt(code, offset) {
  const { line, start, column } = code.place(offset);
  const token = tokensAt(line, column).find(({ kind }) => kind === "number");
  if (!token || !/^[\d.]+$/.test(token.text)) return null;
  // The minus of "a -1" subtracts, and must stay when the number passes zero.
  const signed = /(^|[-+*/%^=<>,({[]|\b(return|and|or|then|else|do))\s*-$/.test(line.text.slice(0, token.at));
  return signed ? { from: start + token.at - 1, text: `-${token.text}` } : { from: start + token.at, text: token.text };
}

/**
 * @param {string} text
 * @param {number} steps
 */
function stepped(text, steps) {
  if (steps === 0) return text;
  const [value, written] = [Number(text), text.split(".")[1]?.length ?? 0];
  // 0, 1 and 0.5 are mostly levels, which whole numbers or tenths would rush through.
  const decimals = Math.min(Math.abs(value) <= 1 ? Math.max(written, 2) : written, 20);
  const result = (value + steps / 10 ** decimals).toFixed(decimals);
  return Number(result) === 0 ? result.replace("-", "") : result;
}

/**
 * @param {Code} code
 * @param {WrittenNumber} number
 * @param {string} text
 * @param {string} group
 * @returns {string} what was written
 */
function write(code, { from, text: old }, text, group) {
  const spaced = code.text[from - 1] === "-" && text.startsWith("-") ? ` ${text}` : text; // -- would start a comment
  code.replace(from, from + old.length, spaced, { group });
  return spaced;
}
