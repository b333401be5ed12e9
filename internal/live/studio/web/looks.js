/** @import {Action, Look} from "./types.js" */
import { callAPI } from "./api.js";
import { find, make, setText } from "./dom.js";

const states = { config: "in the config", kept: "kept", unsaved: "until lumen stops", deleted: "" };

/** The dialog in which looks are kept, renamed, deleted and restored. */
export class Looks {
  #dialog = find("looks", HTMLDialogElement);
  #name = find("look-name", HTMLInputElement);
  #message = find("look-message", HTMLElement);
  /** @type {Look[]} */
  #looks = [];

  /** @param {(action: Action) => Action} inZone */
  constructor(inZone) {
    find("open-looks", HTMLButtonElement).onclick = () => {
      this.#message.replaceChildren();
      this.#dialog.showModal();
      this.#name.focus();
      this.#do();
    };
    find("close-looks", HTMLButtonElement).onclick = () => this.#dialog.close();
    find("keep-form", HTMLFormElement).onsubmit = async (event) => {
      event.preventDefault();
      const name = asName(this.#name.value);
      const replaces = this.#looks.some((look) => look.name === name && look.state !== "deleted");
      const done = `Kept ${name}. ${replaces ? "The old one is under Deleted." : "It is among the shows."}`;
      if (await this.#do(inZone({ action: "keep-look", name }), done)) this.#name.value = "";
    };
  }

  /**
   * Carries out an action, if there is one, and lists the looks anew.
   * @param {Action} [action]
   * @param {string} done what to say if it works
   */
  async #do(action, done = "") {
    try {
      if (action) await callAPI("api/action", action);
      this.#looks = await callAPI("api/looks");
      this.#list();
      this.#say(done, "good");
      return true;
    } catch (error) {
      this.#say(/** @type {Error} */ (error).message, "bad");
      return false;
    }
  }

  /**
   * @param {string} text
   * @param {string} className
   */
  #say(text, className) {
    this.#message.className = className;
    setText(this.#message, text);
  }

  #list() {
    const present = this.#looks.filter(({ state }) => state !== "deleted");
    const deleted = this.#looks.filter(({ state }) => state === "deleted");
    const newest = deleted.filter((look) => look === deleted.find(({ name }) => name === look.name));
    find("look-list", HTMLElement).replaceChildren(...present.map((look) => this.#row(look)));
    find("deleted-list", HTMLElement).replaceChildren(...newest.map((look) => this.#row(look)));
    find("deleted", HTMLElement).hidden = deleted.length === 0;
    if (!this.#dialog.contains(document.activeElement)) this.#name.focus();
  }

  /** @param {Look} look */
  #row({ name, play, state, section }) {
    /** @type {(label: string, onclick: () => void) => HTMLButtonElement} */
    const button = (label, onclick) => {
      return Object.assign(make("button", "", label), { type: "button", ariaLabel: `${label} ${name}`, onclick });
    };
    const text = Object.assign(make("textarea"), { value: section, readOnly: true, hidden: true, wrap: "off" });
    text.ariaLabel = `${name}, as a section of the config`;
    text.rows = Math.min(section.split("\n").length, 16);
    const about = make("span", "note", [play, states[state]].filter(Boolean).join(" · "));
    const title = make("div", "look-title", make("strong", "", name), about);
    const buttons = [button("As config", () => {
      text.hidden = !text.hidden;
      text.focus();
      text.select();
      text.scrollTo(0, 0);
    })];
    if (state === "deleted") {
      buttons.push(button("Restore", () => this.#do({ action: "restore-look", name }, `Restored ${name}.`)));
    } else if (state !== "config") {
      buttons.push(
        button("Rename", () => this.#rename(name, title)),
        button("Delete", () => this.#do({ action: "delete-look", name }, `Deleted ${name}. It can be restored.`)),
      );
    }
    return make("li", "", title, make("div", "look-buttons", ...buttons), text);
  }

  /**
   * @param {string} name
   * @param {HTMLElement} place
   */
  #rename(name, place) {
    const input = Object.assign(make("input"), { value: name, required: true, ariaLabel: `New name for ${name}` });
    const form = make("form", "", input, make("button", "primary", "OK"));
    form.onsubmit = (event) => {
      event.preventDefault();
      const value = asName(input.value);
      this.#do({ action: "rename-look", name, value }, `Renamed ${name} to ${value}.`);
    };
    place.replaceChildren(form);
    input.focus();
    input.select();
  }
}

/**
 * A name has no spaces, so that it is one word in an action.
 * @param {string} text
 */
const asName = (text) => text.trim().replace(/\s+/g, "-");
