/** @import {Code} from "./edit-code.js" */
/** @import {OpenFile} from "./edit-file.js" */
/** @import {Deleted} from "./edit-types.js" */
import { make } from "./dom.js";
import { ask, askName, notify } from "./edit-dialog.js";
import { Refusal, pathOf, request } from "./edit-store.js";

const template = `-- A rainbow that drifts by.
params = {
  speed = { default = 0.2, min = 0, max = 2 },
}

-- Gives the colour of the pixel p, t seconds in. Try dragging a number.
function pixel(p, t)
  local hue = p.x * 0.5 + t * params.speed
  local level = wave(p.radius * 1.5 - t * 0.3)
  return hsv(hue, 0.9, level)
end
`;

/** What can be done with files. A refusal that no dialog shows is thrown. */
export class Commands {
  #open;
  #code;

  /**
   * @param {OpenFile} open
   * @param {Code} code
   */
  constructor(open, code) {
    this.#open = open;
    this.#code = code;
  }

  /** Opens the show that is playing, or else the first. */
  async openAny(except = "") {
    const { playing, files, bundled } = this.#open.listing;
    const names = [...files.map(({ name }) => name).filter((name) => name !== except), ...bundled];
    await this.#open.open(playing.filter((name) => names.includes(name)).at(-1) ?? names[0]);
  }

  async create() {
    const name = await this.#askToWrite("New show", "Create", "my-show", template);
    if (name) await this.#open.open(name);
    if (name) this.#code.area.focus();
  }

  /** Saves the text under a new name. A draft that cannot be saved where it is moves to the copy. */
  async copy() {
    const open = this.#open;
    const [old, moves] = [open.name, open.file.bundled || open.conflict];
    const name = await this.#askToWrite(`Copy ${old}`, "Copy", open.file.bundled ? `my-${old}` : old, this.#code.text);
    if (!name) return false;
    if (moves) open.drafts.set(old, null);
    await open.open(name, this.#code.history);
    notify(`Saved as ${name}.lua in ${open.listing.folder}.`);
    this.#code.area.focus({ preventScroll: true });
    return true;
  }

  /** @returns {Promise<boolean>} whether the text is now in a file of the folder */
  async save() {
    if (this.#open.file.bundled) return this.copy();
    await this.#open.save();
    return true;
  }

  /** @param {string} zone */
  async play(zone) {
    const open = this.#open;
    if (open.unsaved && !(await this.save())) return;
    const name = open.file.required_by?.[0] ?? open.name;
    await request("POST", "action", {}, JSON.stringify({ action: "show", name, zone }));
    await open.refresh();
    notify(`${name} is playing on the lights.`);
  }

  async rename() {
    const old = this.#open.name;
    let force = false;
    const name = await askName(`Rename ${old}`, "Rename", old, (to) => this.#remark(to), async (to) => {
      try {
        await request("POST", `${pathOf(old)}/rename`, { to, force: String(force) });
      } catch (error) {
        if (!(error instanceof Refusal && error.uses)) throw error;
        force = true;
        throw new Refusal(error.status, { error: `${describeUses(old, error.uses)} Press Rename again to go ahead.` });
      }
    });
    if (!name) return;
    this.#open.drafts.move(old, name);
    await this.#open.open(name, this.#code.history);
  }

  async delete() {
    const { name, drafts } = this.#open;
    /** @param {boolean} force */
    const remove = async (force) => {
      /** @type {Deleted} */
      const deleted = await request("DELETE", pathOf(name), { force: String(force) });
      drafts.move(name, draftNameOf(deleted));
      return deleted;
    };
    let deleted = /** @type {Deleted | null} */ (null);
    try {
      deleted = await remove(false);
    } catch (error) {
      if (!(error instanceof Refusal && error.uses)) throw error;
      const warning = make("p", "", describeUses(name, error.uses));
      await ask(`Delete ${name}?`, "Delete anyway", [warning], async () => (deleted = await remove(true)));
    }
    return deleted;
  }

  /** @param {Deleted} deleted */
  async restore(deleted) {
    /** @type {(to: string) => Promise<{name: string}>} */
    const restoreAs = (to) => request("POST", `editor/trash/${encodeURIComponent(deleted.id)}/restore`, { to });
    const old = deleted.name;
    const name = this.#isTaken(old)
      ? await askName(`There is a new ${old}`, "Restore", this.#freeName(old), (to) => this.#remark(to), restoreAs)
      : (await restoreAs("")).name;
    if (!name) return;
    this.#open.drafts.move(draftNameOf(deleted), name);
    await this.#open.open(name);
    notify(`Restored ${name}.`);
  }

  async restoreChosen() {
    const { deleted } = this.#open.listing;
    const options = deleted.map(({ name, at }) => new Option(`${name}, ${new Date(at).toLocaleString()}`));
    const choice = Object.assign(make("select", "", ...options), { ariaLabel: "Deleted show" });
    const chosen = await ask("Restore a deleted show", "Restore", [choice], async () => {});
    if (chosen) await this.restore(deleted[choice.selectedIndex]);
  }

  /**
   * @param {string} title
   * @param {string} verb
   * @param {string} stem of the name to suggest
   * @param {string} text
   */
  #askToWrite(title, verb, stem, text) {
    return askName(title, verb, this.#freeName(stem), (name) => this.#remark(name), async (name) => {
      // The draft of a file that has gone, or of a bundled show, would otherwise be taken for this one's.
      if (name !== this.#open.name && !this.#isTaken(name) && this.#open.drafts.get(name)) {
        throw new Refusal(0, { error: `This browser has an unsaved draft named ${name}; choose another name.` });
      }
      await request("PUT", pathOf(name), {}, text);
    });
  }

  /** @param {string} name */
  #isTaken(name) {
    return this.#open.listing.files.some((file) => file.name === name);
  }

  /** @param {string} stem */
  #freeName(stem) {
    let name = stem;
    for (let n = 2; this.#isTaken(name); n++) name = `${stem.replace(/-\d+$/, "")}-${n}`;
    return name;
  }

  /** @param {string} name */
  #remark(name) {
    const { bundled, folder } = this.#open.listing;
    return bundled.includes(name) ? `It will play in place of the bundled ${name}.` : `It goes in ${folder}.`;
  }
}

/**
 * Returns the name under which the draft of a deleted file waits. No file's name has a slash.
 * @param {Deleted} deleted
 */
function draftNameOf({ id }) {
  return `/${id}`;
}

/**
 * @param {string} name
 * @param {string[]} uses
 */
function describeUses(name, uses) {
  return `${name} is in use: ${uses.join(", and ")}. Whatever asks for it by that name will no longer find it.`;
}
