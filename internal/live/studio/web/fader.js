import { find, setFill, setText, watchHand } from "./dom.js";

/** A slider of the page that goes from 0 to 1, with its percentage beside it. */
export class Fader {
  #input;
  #text;
  #inHand;

  /**
   * @param {string} id of the slider; that of the percentage has "-value" after it
   * @param {(value: string) => void} send
   */
  constructor(id, send) {
    this.#input = find(id, HTMLInputElement);
    this.#text = find(`${id}-value`, HTMLElement);
    this.#inHand = watchHand(this.#input);
    this.#input.oninput = () => {
      this.#describe();
      send(this.#input.value);
    };
  }

  /** @param {number} level */
  show(level) {
    if (this.#inHand()) return;
    this.#input.valueAsNumber = level;
    this.#describe();
  }

  #describe() {
    const level = this.#input.valueAsNumber;
    this.#input.ariaValueText = `${Math.round(100 * level)}%`;
    setText(this.#text, this.#input.ariaValueText);
    setFill(this.#input, level);
  }
}
