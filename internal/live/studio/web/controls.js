/** @import {Action, Layer, Param, Playable, Status, Zone} from "./types.js" */
import { find, make, setChildren, setFill, setText, sourceLine, watchHand } from "./dom.js";

/** @typedef {{element: HTMLElement, show: (value: string) => void}} Field */
/** @typedef {{input: HTMLElement, extra?: HTMLElement, show: (value: string) => void}} Editor */
/** @typedef {(value: string) => void} Send */

/** The layers that are playing, each with a control for each parameter. */
export class Controls {
  #panel = find("layers", HTMLElement);
  /** @type {LayerPanel[]} */
  #layers = [];
  /** @type {Map<string, string>} */
  #about = new Map();
  #shape = "";
  #dimmed = ""; // a show that plays alone gets a slider for its opacity only once something else has lowered that
  #act;

  /** @param {(action: Action) => void} act */
  constructor(act) {
    this.#act = act;
  }

  /** @param {Playable[]} shows */
  setShows(shows) {
    this.#about = new Map(shows.map((show) => [show.name, show.about]));
  }

  /**
   * @param {Status} _
   * @param {Zone} zone
   */
  update(_, zone) {
    const layers = zone.layers ?? [];
    const controls = layers.map((l) => [l.show, l.group, l.params?.map((param) => ({ ...param, value: "" }))]);
    const alone = layers.length === 1 ? layers[0] : null;
    if (alone && alone.opacity < 1) this.#dimmed = alone.show;
    const shape = JSON.stringify([zone.name, this.#dimmed, controls]);
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#rebuild(layers);
    }
    layers.forEach((layer, i) => this.#layers[i].update(layer, this.#about.get(layer.show) ?? ""));
  }

  /** @param {Layer[]} layers */
  #rebuild(layers) {
    const focused = this.#panel.contains(document.activeElement) ? document.activeElement?.id : "";
    const stacked = layers.length > 1 || layers[0]?.show === this.#dimmed;
    this.#layers = layers.map((layer, i) => new LayerPanel(layer, i + 1, stacked, this.#act));
    const topFirst = this.#layers.map((layer) => layer.element).reverse();
    const hint = make("p", "note", "A click on a show plays it, and its controls appear here.");
    this.#panel.replaceChildren(...(layers.length > 0 ? topFirst : [hint]));
    if (focused) document.getElementById(focused)?.focus();
  }
}

class LayerPanel {
  #path = make("span", "chip");
  #about = make("p", "note");
  #why = make("div", "note");
  #fields;
  #opacity;

  /**
   * @param {Layer} layer
   * @param {number} number from 1
   * @param {boolean} stacked
   * @param {(action: Action) => void} act
   */
  constructor(layer, number, stacked, act) {
    this.#fields = (layer.params ?? []).map((param) => {
      const action = param.kind === "trigger" ? "trigger" : "param";
      const { name } = param;
      return newField(param, `param-${number}-${name}`, (value) => act({ action, name, value, layer: number }));
    });
    /** @type {Param} */
    const opacity = { name: "Layer opacity", kind: "number", min: 0, max: 1, value: "", default: "1" };
    this.#opacity = newField(opacity, `opacity-${number}`, (value) => act({ action: "opacity", value, layer: number }));
    this.#opacity.element.hidden = !stacked;
    const title = (stacked ? `${number} · ` : "") + layer.show + (layer.group ? ` on ${layer.group}` : "");
    const fields = this.#fields.map((field) => field.element);
    const heading = make("div", "layer-title", make("h2", "", title), this.#path);
    this.element = make("section", "layer", heading, this.#about, this.#why);
    this.element.append(this.#opacity.element);
    this.element.append(...fields);
    if (fields.length === 0) this.element.append(make("p", "note", "Declare params in the show to get controls here."));
    this.element.ariaLabel = title;
  }

  /**
   * @param {Layer} layer
   * @param {string} about
   */
  update(layer, about) {
    const lines = layer.interpreted_lines ?? [];
    setText(this.#path, layer.error ? "error" : layer.compiled ? "compiled" : "interpreted");
    this.#path.className = `chip ${layer.error ? "bad" : layer.compiled ? "good" : lines.length > 0 ? "warn" : ""}`;
    setText(this.#about, about);
    const notes = lines.flatMap((why) => [make("p", "warn", `Not compiled: ${why.message}`), ...sourceLine(why)]);
    setChildren(this.#why, notes);
    this.#about.hidden = !about;
    this.#why.hidden = lines.length === 0;
    this.#opacity.show(String(layer.opacity));
    layer.params?.forEach((param, i) => this.#fields[i].show(param.value));
  }
}

/**
 * @param {Param} param
 * @param {string} id
 * @param {Send} send
 * @returns {Field}
 */
export function newField(param, id, send) {
  const name = param.label || param.name.replaceAll("_", " ");
  if (param.kind === "trigger") {
    const button = Object.assign(make("button", "trigger", name), { id, onclick: () => send("") });
    return { element: button, show() {} };
  }
  const editor = { number: slider, toggle, choice, color, text }[param.kind](param, send);
  editor.input.id = id;
  const reset = make("button", "reset", "Reset");
  reset.ariaLabel = `Reset ${name}`;
  reset.onclick = () => {
    editor.input.focus();
    editor.show(param.default);
    send(param.default);
  };
  const element = make("div", "param", Object.assign(make("label", "", name), { htmlFor: id }), reset);
  if (editor.extra) element.append(Object.assign(editor.extra, { ariaLabel: `${name}, exact value` }));
  element.append(editor.input);
  const inHand = watchHand(element);
  /** @type {string | null} */
  let shown = null;
  element.addEventListener("input", () => (shown = null));
  return {
    element,
    show(value) {
      reset.disabled = value === param.default;
      if (value !== shown && !inHand()) editor.show((shown = value));
    },
  };
}

/** @type {(param: Param, send: Send) => Editor} */
function slider({ min, max, step }, send) {
  const range = { min: String(min), max: String(max) };
  const roundStep = 10 ** Math.floor(Math.log10((max - min || 1) / 100));
  const input = Object.assign(make("input"), { type: "range", ...range, step: String(step || roundStep) });
  const exact = Object.assign(make("input"), { type: "number", ...range, step: "any" });
  /** @param {string} value */
  const show = (value) => {
    input.value = value;
    if (document.activeElement !== exact) exact.value = String(Number(Number(value).toPrecision(6)));
    setFill(input, (Number(value) - min) / (max - min));
  };
  input.oninput = () => {
    show(input.value);
    send(input.value);
  };
  exact.onchange = () => exact.reportValidity() && exact.value !== "" && send(exact.value);
  exact.onblur = () => exact.dispatchEvent(new Event("input", { bubbles: true })); // so that the true value comes back
  return { input, extra: exact, show };
}

/** @type {(param: Param, send: Send) => Editor} */
function toggle(_, send) {
  const input = Object.assign(make("input"), { type: "checkbox", role: "switch" });
  input.onchange = () => send(String(input.checked));
  return { input, show: (value) => (input.checked = value === "true") };
}

/** @type {(param: Param, send: Send) => Editor} */
function choice({ choices = [] }, send) {
  const input = make("select", "", ...choices.map((text) => new Option(text, text)));
  input.onchange = () => send(input.value);
  return { input, show: (value) => (input.value = value) };
}

/** @type {(param: Param, send: Send) => Editor} */
function color(_, send) {
  const input = Object.assign(make("input"), { type: "color" });
  input.oninput = () => send(input.value);
  return { input, show: (value) => (input.value = value) };
}

/**
 * The text is sent on Enter or on leaving the field, so that the lights never show half a sentence.
 * @type {(param: Param, send: Send) => Editor}
 */
function text({ max_length }, send) {
  const input = Object.assign(make("input"), { type: "text", maxLength: max_length, autocomplete: "off" });
  let typing = false;
  input.oninput = () => (typing = true);
  input.onchange = () => {
    typing = false;
    send(input.value);
  };
  input.onblur = () => {
    input.dispatchEvent(new Event("input", { bubbles: true })); // so that the true value comes back
    typing = false;
  };
  return { input, show: (value) => typing || (input.value = value) };
}
