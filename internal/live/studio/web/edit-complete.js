/** @import {Code} from "./edit-code.js" */
/** @import {Help} from "./edit-help.js" */
/** @import {Builtin} from "./edit-types.js" */
import { clamp, find, make } from "./dom.js";
import { gradient } from "./edit-help.js";
import { shortcutOf } from "./edit-keys.js";
import { keywords } from "./edit-lua.js";

const maxOffered = 60;

/** Offers the rest of a name: lumen's built-ins, the show's parameters and inputs, and the words of the text. */
export class Completion {
  #list = find("completions", HTMLElement);
  /** @type {Builtin[]} */
  #offered = [];
  #chosen = 0;
  #from = 0; // what is being completed
  #to = 0;
  #code;
  #help;
  #names;

  /**
   * @param {Code} code
   * @param {Help} help
   * @param {() => Builtin[]} names
   */
  constructor(code, help, names) {
    this.#code = code;
    this.#help = help;
    this.#names = names;
    const { area } = code;
    area.addEventListener("keydown", (event) => this.#handles(event) && event.preventDefault(), { capture: true });
    area.addEventListener("input", (event) => {
      const typed = /^insert(Composition)?Text/.test(/** @type {InputEvent} */ (event).inputType);
      this.#offer(typed || !this.#list.hidden ? this.#find(false) : []);
    });
    area.addEventListener("blur", () => this.#offer([]));
    document.addEventListener("selectionchange", () => {
      if (!this.#list.hidden && area.selectionStart !== this.#to) this.#offer([]);
    });
    this.#list.onmousedown = (event) => event.preventDefault(); // keeps the focus in the text
  }

  /** @param {KeyboardEvent} event */
  #handles(event) {
    if (shortcutOf(event) === " ") {
      this.#offer(this.#find(true));
      return true;
    }
    if (this.#list.hidden || event.isComposing || event.altKey || event.shiftKey) return false;
    const count = this.#offered.length;
    if (event.key === "ArrowDown") this.#choose((this.#chosen + 1) % count);
    else if (event.key === "ArrowUp") this.#choose((this.#chosen + count - 1) % count);
    else if (event.key === "Enter" || event.key === "Tab") this.#accept(this.#offered[this.#chosen]);
    else {
      if (event.key === "Escape") this.#offer([]);
      return false;
    }
    return true;
  }

  /** @param {boolean} asked for by a key, and so wanted even where it could be in the way */
  #find(asked) {
    const { line, start, column } = this.#code.place();
    const token = line.tokens.find(({ at, text }) => at < column && column <= at + text.length);
    const before = line.text.slice(0, token?.at);
    const isPalette = token?.kind === "string" && /\b(palette\s*\(?|palette\b.*default\s*=)\s*$/.test(before);
    const isWord = token?.kind === "name" || token?.kind === "keyword" || isPalette;
    if (!isWord && (!asked || token?.kind === "comment" || token?.kind === "string")) return [];
    this.#from = start + (isWord ? token.at : column);
    this.#to = start + column;
    const typed = this.#code.text.slice(this.#from, this.#to);
    const known = this.#known(isWord ? token : undefined);
    const isNew = /\b(local|function|for)\s+$/.test(before);
    const isWhole = known.some(({ name }) => name === typed); // so that Enter after it starts a line
    if (!asked && (isNew || isWhole || (typed.length < 2 && !isPalette))) return [];
    return [
      ...known.filter(({ name, colors }) => name.startsWith(typed) && Boolean(colors) === isPalette),
      ...known.filter(({ name }) => typed && !name.startsWith(typed) && name.includes(`.${typed}`)),
    ].slice(0, maxOffered);
  }

  /** @param {object} [typing] the token that is being completed */
  #known(typing) {
    const words = this.#code.lines.flatMap(({ tokens }) => tokens.filter((t) => t.kind === "name" && t !== typing));
    const known = new Map(this.#names().map((builtin) => [builtin.name, builtin]));
    for (const name of [...words.map(({ text }) => text), ...keywords]) {
      if (!known.has(name) && !name.endsWith(".")) known.set(name, { name });
    }
    return [...known.values()].filter(({ name }) => !/NAME|^options\./.test(name));
  }

  /** @param {Builtin[]} offered */
  #offer(offered) {
    const list = this.#list;
    this.#offered = offered;
    list.hidden = offered.length === 0;
    list.replaceChildren(...offered.map((builtin, i) => {
      const more = builtin.colors ? gradient(builtin.colors) : make("small", "", builtin.signature ?? "");
      const option = make("div", "", builtin.name, more);
      return Object.assign(option, { id: `completion-${i}`, role: "option", onclick: () => this.#accept(builtin) });
    }));
    if (list.hidden) {
      this.#code.area.removeAttribute("aria-activedescendant");
      this.#help.offer(null);
      return;
    }
    const [box, scroller] = [this.#code.boxAt(this.#from), find("scroller", HTMLElement)];
    const [above, below] = [box.top - scroller.scrollTop, scroller.scrollTop + scroller.clientHeight - box.bottom];
    list.style.maxHeight = `${clamp(Math.max(above, below) - 8, 56, 200)}px`;
    list.style.left = `${clamp(box.x - 12, 4, scroller.clientWidth - list.offsetWidth - 4)}px`;
    const goesBelow = below > list.offsetHeight || below > above;
    list.style.top = `${goesBelow ? box.bottom + 4 : box.top - list.offsetHeight - 4}px`;
    this.#choose(0);
  }

  /** @param {number} index */
  #choose(index) {
    this.#chosen = index;
    [...this.#list.children].forEach((option, i) => (option.ariaSelected = String(i === index)));
    this.#list.children[index].scrollIntoView({ block: "nearest" });
    this.#code.area.setAttribute("aria-activedescendant", `completion-${index}`);
    this.#help.offer(this.#offered[index]);
  }

  /** @param {Builtin} builtin */
  #accept({ name, colors }) {
    const rest = (colors ? /^\w*"/ : /^\w*/).exec(this.#code.text.slice(this.#to))?.[0] ?? "";
    this.#offer([]);
    this.#code.replace(this.#from, this.#to + rest.length, name);
  }
}
