/** @import {Code} from "./edit-code.js" */
/** @import {Builtin} from "./edit-types.js" */
import { find, make, setChildren } from "./dom.js";
import { callsAround, tokensAt } from "./edit-lua.js";

const welcome = "Change something, and the preview follows. The real lights change only when you save or play.";

/** Explains the built-in at the caret, and lists them all. */
export class Help {
  #bar = find("help", HTMLElement);
  /** @type {Builtin | null} */
  #offered = null;
  #byName;
  #code;

  /**
   * @param {Code} code
   * @param {Builtin[]} builtins
   */
  constructor(code, builtins) {
    this.#code = code;
    this.#byName = new Map(builtins.map((builtin) => [builtin.name, builtin]));
    code.addEventListener("caret", () => this.#explain());
    this.#explain();
    const search = find("search", HTMLInputElement);
    search.oninput = () => listBuiltins(builtins, search.value);
    listBuiltins(builtins, "");
  }

  /** @param {Builtin | null} completion which is explained in place of the caret's */
  offer(completion) {
    this.#offered = completion;
    this.#explain();
  }

  #explain() {
    const { line, column } = this.#code.place();
    const touched = tokensAt(line, column);
    // min, in a table of params, is a field.
    const inParams = (/** @type {string} */ name) =>
      new RegExp(`[{,]\\s*${name}\\s*=`).test(line.text) ? this.#byName.get(`params.NAME.${name}`) : undefined;
    const named = touched.map(({ kind, text }) => this.#byName.get(text) ?? (kind === "name" && inParams(text)));
    const builtin = this.#offered ?? named.find(Boolean);
    const call = callsAround(line, column).find(({ name }) => this.#byName.has(name));
    const called = call && this.#byName.get(call.name);
    const shown = builtin ? describe(builtin) : called ? describe(called, call.argument) : make("p", "note", welcome);
    setChildren(this.#bar, [shown]);
  }
}

/**
 * @param {Builtin[]} builtins
 * @param {string} query
 */
function listBuiltins(builtins, query) {
  const words = query.toLowerCase().split(" ");
  /** @type {Map<string, HTMLElement[]>} */
  const topics = new Map();
  for (const builtin of builtins) {
    const { name, topic = "", doc = "" } = builtin;
    if (!words.every((word) => `${name} ${topic} ${doc}`.toLowerCase().includes(word))) continue;
    topics.set(topic, [...(topics.get(topic) ?? []), describe(builtin)]);
  }
  const children = [...topics].flatMap(([topic, entries]) => [make("h2", "", topic), ...entries]);
  if (children.length === 0) children.push(make("h2", "", "Nothing matches"));
  find("builtins", HTMLElement).replaceChildren(...children);
}

/**
 * @param {Builtin} builtin
 * @param {number} argument the one to mark, from 0
 */
function describe({ name, signature, gives, doc = "", colors }, argument = -1) {
  const head = make("code", "", name);
  if (signature) {
    const params = signature.slice(1, -1).split(", ").map((p, i) => (i === argument ? make("mark", "", p) : p));
    head.append("(", ...params.flatMap((param) => [", ", param]).slice(1), ")");
  }
  if (gives) head.append(signature ? ` → ${gives}` : `: ${gives}`);
  const words = doc.split("`").map((part, i) => (i % 2 === 1 ? make("code", "", part) : part));
  return make("div", "entry", head, ...words, colors ? gradient(colors) : "");
}

/** @param {string[]} colors */
export function gradient(colors) {
  const bar = make("span", "gradient");
  bar.style.background = `linear-gradient(to right, ${colors.join(", ")})`;
  return bar;
}
