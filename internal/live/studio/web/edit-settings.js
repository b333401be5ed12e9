/** @import {Answer, Builtin, Hello, Input, Settings} from "./edit-types.js" */
/** @import {Param} from "./types.js" */
import { newField } from "./controls.js";
import { find, make } from "./dom.js";

const maxPrinted = 200;
/** @type {Param} */
const beat = {
  name: "beat", label: "A beat for audio, in bpm", kind: "number", min: 0, max: 200, step: 1, value: "", default: "120",
};

/** A group of controls, and the values that differ from their defaults. */
class Group {
  /** @type {Map<string, string>} */
  chosen = new Map();
  /** @type {Param[]} */
  params = [];
  /** @type {ReturnType<typeof newField>[]} */
  #fields = [];
  #shape = "";
  #id;
  #trigger;

  /**
   * @param {string} id of its element
   * @param {(name: string) => void} trigger
   */
  constructor(id, trigger) {
    this.#id = id;
    this.#trigger = trigger;
  }

  /** @param {Param[]} params */
  show(params) {
    const shape = JSON.stringify(params.map((param) => ({ ...param, value: "" })));
    if (shape !== this.#shape) {
      // A default that has just been edited is what its author wants to see.
      const isKept = (/** @type {Param} */ old) => params.some((p) => p.name === old.name && p.default === old.default);
      for (const old of this.params) if (!isKept(old)) this.chosen.delete(old.name);
      [this.#shape, this.params] = [shape, params];
      this.#fields = params.map((p) => newField(p, `${this.#id}-${p.name}`, (value) => this.#set(p, value)));
      find(this.#id, HTMLElement).replaceChildren(...this.#fields.map(({ element }) => element));
    }
    params.forEach((param, i) => this.#fields[i].show(param.value || (this.chosen.get(param.name) ?? param.default)));
  }

  /**
   * @param {Param} param
   * @param {string} value
   */
  #set(param, value) {
    if (param.kind === "trigger") this.#trigger(param.name);
    else if (value === param.default) this.chosen.delete(param.name);
    else this.chosen.set(param.name, value);
  }
}

/** The preview's own parameters, inputs, beat, date and zone, and what it prints. None of them reaches the lights. */
export class SettingsPanel {
  #printed = find("printed", HTMLElement);
  #zone = find("zone", HTMLSelectElement);
  /** @type {Input[]} */
  #configured = [];
  #text = "";
  #params;
  #inputs;

  /**
   * @param {(name: string) => void} trigger
   * @param {(zone: string) => void} moveTo
   */
  constructor(trigger, moveTo) {
    this.#params = new Group("params", trigger);
    this.#inputs = new Group("inputs", trigger);
    this.#zone.onchange = () => moveTo(this.zone);
  }

  get zone() {
    return this.#zone.value;
  }

  /** @returns {Settings} */
  values() {
    const { chosen, params } = this.#inputs;
    const inputs = [...chosen].filter(([name]) => name !== beat.name);
    return {
      params: Object.fromEntries(this.#params.chosen),
      inputs: Object.fromEntries(inputs.map(([name, value]) => [name.slice("inputs.".length), Number(value)])),
      bpm: params.some(({ name }) => name === beat.name) ? Number(chosen.get(beat.name) ?? beat.default) : 0,
      date: find("date", HTMLInputElement).value,
    };
  }

  /** @returns {Builtin[]} the parameters and inputs, for completion */
  names() {
    return [
      ...this.#params.params.map(({ name, kind }) => ({ name: `params.${name}`, gives: kind })),
      ...this.#configured.map(({ name, min, max }) => ({ name: `inputs.${name}`, gives: `from ${min} to ${max}` })),
    ];
  }

  /** Forgets the parameters of another show. */
  reset() {
    this.#params.show([]);
    this.#printed.replaceChildren();
  }

  /** @param {Hello} hello */
  setInstall({ inputs, zones }) {
    const { zone } = this;
    this.#configured = inputs;
    const options = zones.map((name) => new Option(name, name, false, name === zone));
    this.#zone.replaceChildren(new Option("The whole install", ""), ...options);
    /** @type {HTMLElement} */ (this.#zone.parentElement).hidden = zones.length === 0;
    this.setText(this.#text);
  }

  /**
   * Offers the config's inputs, any others that the text reads, and a beat if it may listen.
   * @param {string} text
   */
  setText(text) {
    this.#text = text;
    const read = [...text.matchAll(/\binputs\.(\w+)/g)].map(([, name]) => ({ name, min: 0, max: 1, default: 0 }));
    const inputs = new Map([...read, ...this.#configured].map((input) => [input.name, input]));
    /** @type {Param[]} */
    const sliders = [...inputs.values()].map(({ name, min, max, default: start }) => {
      const label = `Input ${name}`;
      return { name: `inputs.${name}`, label, kind: "number", min, max, value: "", default: String(start) };
    });
    this.#inputs.show(/\b(audio|require)\b/.test(text) ? [beat, ...sliders] : sliders);
  }

  /** @param {Answer} answer */
  update({ params, restarted, printed = [] }) {
    if (params) this.#params.show(params);
    this.#inputs.show(this.#inputs.params);
    if (restarted) this.#printed.replaceChildren();
    if (printed.length === 0) return;
    this.#printed.append(...printed.map((line) => make("div", "", line)));
    while (this.#printed.childElementCount > maxPrinted) this.#printed.firstElementChild?.remove();
    this.#printed.scrollTop = this.#printed.scrollHeight;
  }
}
