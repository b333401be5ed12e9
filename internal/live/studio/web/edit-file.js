/** @import {Code} from "./edit-code.js" */
/** @import {Listing, ShowFile} from "./edit-types.js" */
import { History } from "./edit-history.js";
import { Drafts, Refusal, pathOf, request } from "./edit-store.js";

/**
 * The file that is open, and how its text in the editor stands to the one on disk. It sends the event "open" when
 * another file has been opened, and "state" when anything else about it may have changed.
 */
export class OpenFile extends EventTarget {
  /** @type {ShowFile} as it was last seen on disk; it has no revision if it is bundled or has gone */
  file = { name: "", text: "" };
  /** The revision that the text in the editor began as. */
  base = "";
  survivesReload = true;
  /** @type {Map<string, {history: History, text: string}>} */
  #earlier = new Map();
  #stamp = "";
  #written = "";
  #code;

  /**
   * @param {Code} code
   * @param {Listing} listing
   */
  constructor(code, listing) {
    super();
    this.#code = code;
    this.listing = listing;
    this.drafts = new Drafts(listing.folder);
    code.addEventListener("change", () => this.#keepDraft());
  }

  get name() {
    return this.file.name;
  }

  get unsaved() {
    return this.#code.text !== this.file.text;
  }

  get gone() {
    return !this.file.bundled && !this.file.revision;
  }

  get conflict() {
    return this.unsaved && !this.gone && this.base !== (this.file.revision ?? "");
  }

  /**
   * @param {string} name
   * @param {History} [history] to go on with, for a copy or a new name
   */
  async open(name, history) {
    await this.#list();
    const [stamp, draft] = [this.#stampOf(name), this.drafts.get(name)];
    const file = await read(name, Boolean(draft));
    this.#earlier.set(this.name, { history: history ? new History() : this.#code.history, text: this.#code.text });
    const [text, earlier] = [draft?.text ?? file.text, this.#earlier.get(name)];
    [this.file, this.#stamp, this.base] = [file, stamp, draft?.revision ?? file.revision ?? ""];
    this.#code.load(text, history ?? (earlier?.text === text ? earlier.history : new History()));
    this.#keepDraft();
    this.dispatchEvent(new Event("open"));
  }

  /** Follows the disk: a text without edits takes the file's new one, and one with edits is in conflict. */
  async refresh() {
    await this.#list();
    const stamp = this.#stampOf(this.name);
    if (stamp !== this.#stamp) {
      const file = await read(this.name, true);
      const follows = !this.unsaved && file.revision;
      [this.file, this.#stamp] = [file, stamp];
      if (follows) this.revert();
    }
    this.#keepDraft();
  }

  /** Takes the file's text. Undo brings the draft back. */
  revert() {
    this.base = this.file.revision ?? "";
    this.#code.rewrite(this.file.text);
  }

  async save() {
    const { text } = this.#code;
    try {
      /** @type {{revision: string}} */
      const { revision } = await request("PUT", pathOf(this.name), { revision: this.gone ? "" : this.base }, text);
      [this.file, this.base] = [{ ...this.file, text, revision }, revision];
    } catch (error) {
      this.#stamp = "unknown";
      throw error;
    } finally {
      await this.refresh();
    }
  }

  async #list() {
    this.listing = await request("GET", "editor");
  }

  /** @param {string} name */
  #stampOf(name) {
    return this.listing.files.find((file) => file.name === name)?.stamp ?? "";
  }

  #keepDraft() {
    if (!this.unsaved) this.base = this.file.revision ?? "";
    const draft = this.unsaved ? { text: this.#code.text, revision: this.base } : null;
    // Only a change is written, since another tab may have a draft of the same file.
    const written = JSON.stringify([this.name, draft]);
    if (written !== this.#written) this.survivesReload = this.drafts.set(this.name, draft);
    this.#written = written;
    this.dispatchEvent(new Event("state"));
  }
}

/**
 * @param {string} name
 * @param {boolean} mayBeGone
 * @returns {Promise<ShowFile>}
 */
async function read(name, mayBeGone) {
  try {
    return await request("GET", pathOf(name));
  } catch (error) {
    if (mayBeGone && error instanceof Refusal && error.status === 404) return { name, text: "" };
    throw error;
  }
}
