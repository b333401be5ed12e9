/** @import {Code} from "./edit-code.js" */
import { indentOf, openingRow, startsWithCloser } from "./edit-lua.js";

/**
 * Gives the text area indentation, comments and undo. Tab indents only after some other key or a click in the text,
 * and not after Escape, so that it never traps the keyboard.
 * @param {Code} code
 */
export function bindKeys(code) {
  const { area } = code;
  let tabIndents = false;
  area.addEventListener("blur", () => (tabIndents = false));
  area.addEventListener("click", () => (tabIndents = true));
  area.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.isComposing) return;
    const command = commandFor(code, event, tabIndents);
    if (!["Tab", "Shift", "Control", "Alt", "Meta"].includes(event.key)) tabIndents = event.key !== "Escape";
    if (!command) return;
    event.preventDefault();
    command();
  });
  // Not on keydown, since a phone's keyboard names no keys.
  area.addEventListener("beforeinput", (event) => {
    if (event.inputType !== "insertLineBreak") return;
    event.preventDefault();
    breakLine(code);
  });
  area.addEventListener("input", (event) => {
    if (/** @type {InputEvent} */ (event).inputType === "insertText") alignCloser(code);
  });
}

/**
 * Returns the key that is pressed with Ctrl or Cmd, in lower case, or "". AltGr counts as Ctrl and Alt on Windows.
 * @param {KeyboardEvent} event
 */
export function shortcutOf({ ctrlKey, metaKey, altKey, key, code }) {
  if (!(ctrlKey || metaKey) || altKey) return "";
  return (key > "\x7f" ? code.replace("Key", "") : key).toLowerCase(); // on a Cyrillic keyboard, say
}

/**
 * @param {Code} code
 * @param {KeyboardEvent} event
 * @param {boolean} tabIndents
 */
function commandFor(code, event, tabIndents) {
  switch (shortcutOf(event)) {
    case "z":
      return () => code.travel(event.shiftKey ? "redo" : "undo");
    case "y":
      return () => code.travel("redo");
    case "/":
      return () => toggleComment(code);
    case "":
      if (event.key === "Tab" && tabIndents) return () => (event.shiftKey ? outdent(code) : indent(code));
  }
  return null;
}

/** @param {Code} code */
function indentUnit(code) {
  return /^(\t| {2,4})(?=\S)/m.exec(code.text)?.[0] ?? "  ";
}

/** @param {Code} code */
function breakLine(code) {
  const { line, row, column } = code.place();
  const { selectionStart: from, selectionEnd: to } = code.area;
  const [own, opens] = [indentOf(line.text.slice(0, column)), openingRow(code.lines, row, column) === row];
  const opening = `\n${own}${opens ? indentUnit(code) : ""}`;
  const closing = opens && /^(\}|\)|end\b)/.test(code.text.slice(to, to + 4)) ? `\n${own}` : "";
  code.replace(from, to, opening + closing, { start: from + opening.length });
}

/**
 * Moves an "end" under its block's first line as it is typed, and back in if it turns into a name such as "ending".
 * @param {Code} code
 */
function alignCloser(code) {
  const { line, row, start, column } = code.place();
  if (line.openBefore || !/^\s*((end|else|elseif|until)\w?|[})])$/.test(line.text.slice(0, column))) return;
  const opening = openingRow(code.lines, row, 0);
  if (opening < 0) return;
  const wanted = indentOf(code.lines[opening].text) + (startsWithCloser(line) ? "" : indentUnit(code));
  const { length } = indentOf(line.text);
  code.replace(start, start + length, wanted, { group: "typing", start: start + column + wanted.length - length });
}

/**
 * Changes the lines that the selection touches.
 * @param {Code} code
 * @param {(texts: string[]) => string[]} change
 */
function changeLines(code, change) {
  const { selectionStart, selectionEnd } = code.area;
  const [first, last] = [code.place(selectionStart), code.place(Math.max(selectionStart, selectionEnd - 1))];
  const [from, to] = [first.start, last.start + last.line.text.length];
  const part = change(code.text.slice(from, to).split("\n")).join("\n");
  const caret = Math.max(from, selectionStart + part.length - (to - from));
  const selected = selectionStart === selectionEnd ? { start: caret } : { start: from, end: from + part.length };
  code.replace(from, to, part, selected);
}

/** @param {Code} code */
function indent(code) {
  const [unit, { selectionStart, selectionEnd }] = [indentUnit(code), code.area];
  if (selectionStart === selectionEnd) code.replace(selectionStart, selectionEnd, unit);
  else changeLines(code, (texts) => texts.map((text) => text && unit + text));
}

/** @param {Code} code */
function outdent(code) {
  const { length } = indentUnit(code);
  changeLines(code, (texts) => texts.map((text) => text.slice(Math.min(length, indentOf(text).length))));
}

/** @param {Code} code */
function toggleComment(code) {
  changeLines(code, (texts) => {
    const commented = texts.every((text) => /^\s*(--|$)/.test(text));
    return texts.map((text) => (commented ? text.replace(/-- ?/, "") : text.replace(/\S/, "-- $&")));
  });
}
