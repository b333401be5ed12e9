/** @import {Code} from "./edit-code.js" */
/** @import {OpenFile} from "./edit-file.js" */
import { find, make, setChildren, setText } from "./dom.js";
import { Commands } from "./edit-commands.js";
import { notify } from "./edit-dialog.js";
import { shortcutOf } from "./edit-keys.js";
import { Refusal } from "./edit-store.js";

const refreshMS = 1000;

/** @param {string} id */
const button = (id) => find(id, HTMLButtonElement);

/** The header and the buttons over the code, and the page's address, which names the open file. */
export class Toolbar {
  #select = find("file", HTMLSelectElement);
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  #drawnName = "";
  #commands;
  #open;
  #code;

  /**
   * @param {OpenFile} open
   * @param {Code} code
   * @param {{zone: () => string, hasError: () => boolean}} preview
   */
  constructor(open, code, preview) {
    const commands = new Commands(open, code);
    this.#commands = commands;
    this.#open = open;
    this.#code = code;
    const save = () => this.#save(preview.hasError());
    for (const [id, command] of Object.entries({
      "save": save,
      "play": () => commands.play(preview.zone()),
      "new": () => commands.create(),
      "copy": () => commands.copy(),
      "keep-mine": () => commands.copy(),
      "rename": () => commands.rename(),
      "delete": () => this.#delete(),
      "trash": () => commands.restoreChosen(),
    })) {
      button(id).onclick = () => this.#run(command);
    }
    button("undo").onclick = () => code.travel("undo");
    button("redo").onclick = () => code.travel("redo");
    button("revert").onclick = button("take-theirs").onclick = () => {
      open.revert();
      code.area.focus({ preventScroll: true });
      notify("This is the saved text.", { undo: () => code.travel("undo") });
    };
    addEventListener("keydown", (event) => {
      if (shortcutOf(event) !== "s") return;
      event.preventDefault();
      if (!find("dialog", HTMLDialogElement).open) this.#run(save);
    });
    this.#select.onchange = () => (location.hash = encodeURIComponent(this.#select.value));
    addEventListener("hashchange", () => this.#run(() => this.#followAddress()));
    code.addEventListener("change", () => notify(""));
    open.addEventListener("state", () => this.#draw());
    open.addEventListener("open", () => history.replaceState(null, "", `#${encodeURIComponent(open.name)}`));
    this.#run(() => this.#followAddress());
    this.#keepRefreshing();
  }

  /**
   * Runs commands one at a time, so that none sees the folder as it was before another.
   * @param {() => Promise<unknown>} command
   */
  #run(command) {
    this.#queue = this.#queue.then(command).catch((error) => {
      if (error instanceof Refusal) notify(this.#open.conflict ? "Not saved." : error.message, { bad: true });
      else reportError(error);
    });
    return this.#queue;
  }

  async #keepRefreshing() {
    for (;;) {
      await new Promise((done) => setTimeout(() => requestAnimationFrame(done), refreshMS)); // rests while hidden
      await this.#run(() => this.#open.refresh().catch(() => {})); // the preview tells of a lost connection
    }
  }

  async #followAddress() {
    const name = new URLSearchParams(`name=${location.hash.slice(1)}`).get("name") ?? "";
    notify("");
    try {
      if (name && name !== "/new") await this.#open.open(name);
    } finally {
      if (!this.#open.name) await this.#commands.openAny();
      this.#select.value = this.#open.name;
    }
    if (name === "/new") await this.#commands.create();
  }

  /** @param {boolean} hasError */
  async #save(hasError) {
    const open = this.#open;
    const { bundled } = open.file;
    if (!(await this.#commands.save()) || bundled) return;
    if (hasError) notify("Saved, with an error. The lights keep the last version that worked.");
    else notify(open.listing.playing.includes(open.name) ? "Saved. The lights follow." : "Saved.");
  }

  async #delete() {
    const deleted = await this.#commands.delete();
    if (!deleted) return;
    await this.#commands.openAny(deleted.name);
    notify(`Deleted ${deleted.name}.`, { undo: () => this.#run(() => this.#commands.restore(deleted)) });
    find("notice", HTMLElement).querySelector("button")?.focus();
  }

  #draw() {
    const { name, file, unsaved, conflict, gone, listing, survivesReload } = this.#open;
    this.#drawFiles();
    const playing = listing.playing.includes(name);
    let state = playing ? "on the lights" : file.bundled ? "bundled" : "saved";
    if (unsaved) state = gone ? "gone from disk" : survivesReload ? "draft" : "draft, lost on reload";
    const chip = find("file-state", HTMLElement);
    setText(chip, state);
    chip.className = `chip ${unsaved ? "warn" : playing ? "good" : ""}`;
    document.title = `${unsaved ? "• " : ""}${name} · lumen`;
    setText(button("save"), file.bundled ? "Save a copy" : "Save");
    button("save").classList.toggle("primary", unsaved);
    button("rename").disabled = button("delete").disabled = !file.revision;
    button("revert").hidden = !unsaved;
    button("trash").hidden = listing.deleted.length === 0;
    button("undo").disabled = !this.#code.history.canUndo;
    button("redo").disabled = !this.#code.history.canRedo;
    find("conflict", HTMLElement).hidden = !conflict;
    setText(find("conflict-text", HTMLElement), `${name}.lua has changed on disk, so Save will not replace it.`);
  }

  #drawFiles() {
    const { listing, name: current } = this.#open;
    const drafts = this.#open.drafts.names();
    const own = listing.files.map(({ name }) => name);
    const bundled = listing.bundled.filter((name) => !own.includes(name));
    const named = [...new Set([...drafts, current])].filter((name) => name[0] !== "/"); // the others are in the trash
    const gone = named.filter((name) => !own.includes(name) && !bundled.includes(name));
    const groups = Object.entries({ "Your shows": own, "Drafts without a file": gone, "Bundled": bundled });
    const selected = current === this.#drawnName ? this.#select.value : current; // another may be about to open
    setChildren(this.#select, groups.filter(([, names]) => names.length > 0).map(([label, names]) => {
      const options = names.map((name) => new Option(drafts.has(name) ? `${name} •` : name, name));
      return Object.assign(make("optgroup", "", ...options), { label });
    }));
    if (this.#select.value !== selected) this.#select.value = selected;
    this.#drawnName = current;
  }
}
