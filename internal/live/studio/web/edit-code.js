/** @import {Version} from "./edit-history.js" */
/** @import {Line} from "./edit-lua.js" */
import { find, make } from "./dom.js";
import { colorsIn } from "./edit-colors.js";
import { History } from "./edit-history.js";
import { parseLine } from "./edit-lua.js";

/** @typedef {Line & {element: HTMLElement}} DrawnLine */

const typingPauseMS = 1000; // ends a step of undo

/**
 * The text area, with its highlighting and its undo. It sends the event "change" when its text has been edited, and
 * "caret" when that or the selection has changed.
 */
export class Code extends EventTarget {
  area = find("code", HTMLTextAreaElement);
  sheet = find("sheet", HTMLElement);
  /** @type {DrawnLine[]} */
  lines = [];
  history = new History();
  #layer = find("lines", HTMLElement);
  /** @type {Version} as it was before the edit that is under way */
  #before = { text: "", start: 0, end: 0 };
  #typed = { at: 0, caret: 0, type: "" };
  #builtins;

  /** @param {Set<string>} builtins */
  constructor(builtins) {
    super();
    this.#builtins = builtins;
    this.area.addEventListener("beforeinput", (event) => {
      this.#before = this.#version();
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      this.travel(event.inputType === "historyUndo" ? "undo" : "redo");
    });
    this.area.addEventListener("input", (event) => this.#noteTyping(/** @type {InputEvent} */ (event)));
    this.area.addEventListener("scroll", () => this.area.scrollTo(0, 0)); // it is #scroller that scrolls
    document.addEventListener("selectionchange", () => this.#caretMoved());
    this.#draw();
  }

  get text() {
    return this.area.value;
  }

  /**
   * Shows another file.
   * @param {string} text
   * @param {History} history
   */
  load(text, history) {
    this.history = history;
    if (text === this.text) return;
    this.#show({ text, start: 0, end: 0 });
    this.sheet.parentElement?.scrollTo(0, 0);
  }

  /**
   * Replaces a part of the text, and by default puts the caret after the new part.
   * @param {number} from
   * @param {number} to
   * @param {string} part
   * @param {{group?: string, start?: number, end?: number}} options the group of undo, and what to select
   */
  replace(from, to, part, { group = "", start = from + part.length, end = start } = {}) {
    const text = this.text.slice(0, from) + part + this.text.slice(to);
    if (text === this.text) return this.area.setSelectionRange(start, end);
    this.history.record(this.#version(), group);
    this.#show({ text, start, end });
    this.reveal();
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Replaces the whole text, in one step of undo.
   * @param {string} text
   */
  rewrite(text) {
    this.replace(0, this.text.length, text, { start: Math.min(this.area.selectionStart, text.length) });
  }

  /** @param {"undo" | "redo"} direction */
  travel(direction) {
    const version = this.history[direction](this.#version());
    if (!version) return;
    this.#show(version);
    this.reveal();
    this.dispatchEvent(new Event("change"));
  }

  /** Returns the line that holds an offset in the text, and the offset at which that line starts. */
  place(offset = this.area.selectionStart) {
    let [row, start] = [0, 0];
    while (row < this.lines.length - 1 && start + this.lines[row].text.length < offset) {
      start += this.lines[row++].text.length + 1;
    }
    return { line: this.lines[row], row, start, column: offset - start };
  }

  /** @param {number} row */
  startOf(row) {
    return this.lines.slice(0, row).reduce((sum, line) => sum + line.text.length + 1, 0);
  }

  /**
   * Returns where the character at an offset is drawn, from the corner of the sheet.
   * @param {number} offset
   */
  boxAt(offset) {
    const { line, column } = this.place(offset);
    const i = line.tokens.findIndex(({ at, text }) => column < at + text.length);
    let box = line.element.getBoundingClientRect();
    if (line.tokens.length > 0) {
      const [range, token] = [new Range(), /** @type {Node} */ ([...line.element.children].at(i)?.firstChild)];
      const at = i < 0 ? line.tokens[line.tokens.length - 1].text.length - 1 : column - line.tokens[i].at;
      range.setStart(token, at);
      range.setEnd(token, at + 1);
      box = range.getBoundingClientRect();
    }
    const corner = this.sheet.getBoundingClientRect();
    return new DOMRect(box.x - corner.x, box.y - corner.y, box.width, box.height);
  }

  /** Scrolls the caret into view. */
  reveal() {
    const [margin, scroller] = [30, find("scroller", HTMLElement)];
    const { top, bottom } = this.boxAt(this.area.selectionEnd);
    scroller.scrollTop = Math.max(Math.min(scroller.scrollTop, top - margin), bottom + margin - scroller.clientHeight);
  }

  #version() {
    return { text: this.text, start: this.area.selectionStart, end: this.area.selectionEnd };
  }

  /** @param {Version} version */
  #show(version) {
    this.area.value = version.text;
    this.area.setSelectionRange(version.start, version.end);
    this.#before = version;
    this.#draw();
  }

  /**
   * Makes a step of undo of each word that is typed, and of each run of deletions.
   * @param {InputEvent} event
   */
  #noteTyping({ inputType: type = "", data, timeStamp }) {
    const last = this.#typed;
    const goesOn = type === last.type && this.#before.start === last.caret && timeStamp - last.at < typingPauseMS;
    if (!goesOn || data === " ") this.history.endGroup();
    this.history.record(this.#before, /^(insert(Composition)?Text|deleteContent)/.test(type) ? "typing" : "");
    this.#before = this.#version();
    this.#typed = { at: timeStamp, caret: this.area.selectionStart, type };
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  /** Draws only the lines that differ, so that a long file is as quick as a short one. */
  #draw() {
    const [old, texts] = [this.lines, this.text.split("\n")];
    const shift = old.length - texts.length;
    let firstChanged = texts.findIndex((text, i) => text !== old[i]?.text);
    if (firstChanged < 0) firstChanged = texts.length;
    let open = old[firstChanged - 1]?.openAfter ?? "";
    const rest = texts.slice(firstChanged).map((text, i) => {
      const same = i + shift >= 0 ? old[firstChanged + i + shift] : undefined;
      const line = same?.text === text && same.openBefore === open ? same : this.#drawLine(parseLine(text, open));
      open = line.openAfter;
      return line;
    });
    const kept = new Set(rest);
    for (const line of old.slice(firstChanged)) if (!kept.has(line)) line.element.remove();
    /** @type {HTMLElement | null} */
    let next = null;
    for (const { element } of [...rest].reverse()) {
      if (!element.isConnected) this.#layer.insertBefore(element, next);
      next = element;
    }
    this.lines = old.slice(0, firstChanged).concat(rest);
    this.#caretMoved();
  }

  /**
   * @param {Line} line
   * @returns {DrawnLine} whose element has a child for each token
   */
  #drawLine(line) {
    const [element, colors] = [make("div", "line"), colorsIn(line)];
    for (const { kind, text, at } of line.tokens) {
      const span = make("span", kind === "name" && this.#isBuiltin(text, line.text.slice(at)) ? "builtin" : kind, text);
      const color = colors.find(({ from, to }) => from <= at && at < to);
      if (color) {
        span.classList.add("color");
        span.style.setProperty("--color", color.hex);
      }
      element.append(span);
    }
    return { ...line, element };
  }

  /**
   * @param {string} name
   * @param {string} rest of the line, from the name on
   */
  #isBuiltin(name, rest) {
    const isAssigned = /^\w+\s*=(?!=)/.test(rest) && name !== "params"; // as a key of a table, mostly
    return /^(params|inputs)\./.test(name) || (this.#builtins.has(name) && !isAssigned);
  }

  #caretMoved() {
    this.#layer.querySelector(".current")?.classList.remove("current");
    this.place().line.element.classList.add("current");
    this.dispatchEvent(new Event("caret"));
  }
}
