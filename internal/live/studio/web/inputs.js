/** @import {Action, Desk, Input, Param, Status} from "./types.js" */
import { newField } from "./controls.js";
import { count, find, make, setChildren, setFill, setText } from "./dom.js";

/** @typedef {{element: HTMLElement, show: (value: number) => void}} Slider */

/** A meter for each input, which is also a slider that sets it. */
export class Inputs {
  #list = find("input-list", HTMLElement);
  /** @type {Slider[]} */
  #sliders = [];
  #shape = "";
  #act;

  /** @param {(action: Action) => void} act */
  constructor(act) {
    this.#act = act;
  }

  /** @param {Status} status */
  update(status) {
    const inputs = status.inputs ?? [];
    const shape = JSON.stringify(inputs.map((input) => ({ ...input, value: 0, live: false })));
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#sliders = inputs.map((input) => newSlider(input.name, input, this.#act));
      this.#list.replaceChildren(...this.#sliders.map(({ element }) => element));
      find("inputs", HTMLElement).hidden = inputs.length === 0;
    }
    inputs.forEach((input, i) => {
      this.#sliders[i].show(input.value);
      this.#sliders[i].element.classList.toggle("silent", !input.live);
    });
  }
}

const measures = /** @type {const} */ (["level", "bass", "middle", "treble", "bpm"]);

/** The measures of the sound. Moving one fakes the sound. */
export class Sound {
  #section = find("sound", HTMLDetailsElement);
  #bars = Array.from({ length: 16 }, () => make("span"));
  #stop = find("stop-faking", HTMLButtonElement);
  #sliders;
  #heard = false;

  /** @param {(action: Action) => void} act */
  constructor(act) {
    this.#sliders = measures.map((measure) => {
      const range = { name: `audio.${measure}`, min: 0, max: measure === "bpm" ? 240 : 1, default: 0 };
      return newSlider(measure === "bpm" ? "BPM" : measure, range, act);
    });
    find("bands", HTMLElement).append(...this.#bars);
    find("measures", HTMLElement).append(...this.#sliders.map(({ element }) => element));
    const hit = find("hit", HTMLButtonElement);
    hit.onclick = () => act({ action: "input", name: "audio.onset", value: "on" });
    this.#stop.onclick = () => {
      hit.focus();
      act({ action: "input", name: "audio.faked", value: "off" });
    };
  }

  /** @param {Status} status */
  update({ audio, audio_faked, audio_source }) {
    if (audio && !this.#heard) this.#section.open = this.#heard = true;
    const state = find("sound-state", HTMLElement);
    const failing = !audio_faked && Boolean(audio_source?.error);
    setText(state, audio_faked ? "faked" : failing ? "no signal" : audio ? "live" : "");
    state.className = `chip ${audio_faked ? "warn" : failing ? "bad" : "good"}`;
    const source = audio_source ? (audio_source.error ?? `From ${audio_source.name}`) : "No source is configured";
    const faked = "The lights follow these sliders, until ten minutes after the last move.";
    setText(find("sound-note", HTMLElement), audio_faked ? faked : `${source}. Move a slider to fake the sound.`);
    this.#stop.hidden = !audio_faked;
    this.#bars.forEach((bar, i) => setFill(bar, audio?.bands[i] ?? 0));
    measures.forEach((measure, i) => this.#sliders[i].show(audio?.[measure] ?? 0));
  }
}

/**
 * @param {string} label
 * @param {Omit<Input, "value" | "live">} input
 * @param {(action: Action) => void} act
 * @returns {Slider}
 */
function newSlider(label, { name, min, max, default: usual }, act) {
  /** @type {Param} */
  const param = { name: label, kind: "number", min, max, value: "", default: String(usual) };
  const field = newField(param, `input-${name.replace(".", "-")}`, (value) => act({ action: "input", name, value }));
  return { element: field.element, show: (value) => field.show(String(Number(value.toPrecision(3)))) };
}

const modes = {
  pixels: "Its channels are the picture",
  release: "lumen leaves the outputs to it",
  control: "Its channels steer the shows",
};

/** Who is sending to each desk input, and whether that has taken control. */
export class Desks {
  /** @param {Status} status */
  update(status) {
    const desks = status.desks ?? [];
    find("desks", HTMLElement).hidden = desks.length === 0;
    setChildren(find("desk-list", HTMLElement), desks.map(deskCard));
  }
}

/** @param {Desk} desk */
function deskCard(desk) {
  const working = desk.in_control ? ["in control", "warn"] : ["waiting", ""];
  const [state, color] = desk.error ? ["cannot listen", "bad"] : working;
  const last = desk.universe + desk.universes - 1;
  const universes = desk.universes > 1 ? `universes ${desk.universe}–${last}` : `universe ${desk.universe}`;
  const { malformed, refused, out_of_order } = desk;
  const dropped = Object.entries({ malformed, refused, "out of order": out_of_order })
    .flatMap(([why, n]) => (n > 0 ? [`${count(n)} ${why}`] : []));
  const card = make(
    "div",
    "desk",
    make("p", "row", make("strong", "", desk.name), make("span", `chip ${color}`, state)),
    make("p", "note", `${modes[desk.mode]} while it sends ${desk.type === "sacn" ? "sACN" : "Art-Net"} ${universes}.`),
  );
  for (const source of desk.sources ?? []) {
    const details = [source.name && source.address, desk.type === "sacn" && `priority ${source.priority}`];
    const about = make("span", "note", details.filter(Boolean).join(" · "));
    card.append(make("p", "row", make("span", "lamp good"), make("span", "", source.name || source.address), about));
  }
  if (desk.error) card.append(make("p", "bad", desk.error));
  if (dropped.length > 0) card.append(make("p", "note warn", `Packets dropped: ${dropped.join(", ")}`));
  return card;
}
