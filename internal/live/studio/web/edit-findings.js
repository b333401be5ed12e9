/** @import {Code} from "./edit-code.js" */
/** @import {Answer} from "./edit-types.js" */
/** @import {Problem} from "./types.js" */
import { find, make } from "./dom.js";
import { indentOf } from "./edit-lua.js";

/** @typedef {Problem & {kind: keyof typeof titles}} Finding */

const titles = { error: "Error", warning: "Warning", interpreted: "Not compiled" };
const quietMS = 400; // half a word is not yet a mistake

/** Marks errors, warnings and interpreted lines in the code, and lists them under it. */
export class Findings {
  /** @type {Finding[]} */
  #findings = [];
  #file = "";
  #drawn = "";
  #timer = 0; // runs until the typing pauses
  #code;

  /** @param {Code} code */
  constructor(code) {
    this.#code = code;
    code.addEventListener("change", () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => {
        [this.#timer, this.#drawn] = [0, ""]; // an edited line has lost its mark
        this.#draw();
      }, quietMS);
    });
  }

  get hasError() {
    return this.#findings.some(({ kind }) => kind === "error");
  }

  /**
   * @param {Answer} answer
   * @param {string} name of the file that is open
   */
  update({ error, warnings = [], interpreted_lines = [] }, name) {
    /** @type {(problems: Problem[], kind: Finding["kind"]) => Finding[]} */
    const all = (problems, kind) => problems.map((problem) => ({ ...problem, kind }));
    const others = [...all(warnings, "warning"), ...all(error ? [] : interpreted_lines, "interpreted")];
    this.#findings = [...all(error ? [error] : [], "error"), ...others];
    this.#file = `${name}.lua`;
    if (!this.#timer || this.#findings.length === 0) this.#draw();
  }

  #draw() {
    const wanted = JSON.stringify([this.#file, this.#findings]);
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    for (const { element } of this.#code.lines) element.removeAttribute("data-finding");
    for (const finding of [...this.#findings].reverse()) {
      const line = this.#code.lines[this.#rowOf(finding)];
      if (line) Object.assign(line.element.dataset, { finding: finding.kind, message: finding.message });
    }
    find("findings", HTMLElement).replaceChildren(...this.#findings.map((finding) => this.#button(finding)));
  }

  /** @param {Finding} finding */
  #rowOf({ file, line }) {
    return file === this.#file ? Math.min(line, this.#code.lines.length) - 1 : -1;
  }

  /** @param {Finding} finding */
  #button(finding) {
    const { kind, file, line, message } = finding;
    const where = [file === this.#file ? "" : file, line > 0 ? `line ${line}` : ""];
    const button = make("button", "", make("strong", "", [titles[kind], ...where].filter(Boolean).join(", ")), message);
    button.dataset.finding = kind;
    button.onclick = () => {
      const [code, row] = [this.#code, this.#rowOf(finding)];
      if (row < 0) return;
      const caret = code.startOf(row) + indentOf(code.lines[row].text).length;
      code.area.setSelectionRange(caret, caret);
      code.area.focus({ preventScroll: true });
      code.reveal();
    };
    return button;
  }
}
