/** @typedef {{text: string, start: number, end: number}} Version the text, and what is selected in it */

const maxSteps = 500;

/**
 * Undo and redo. The text area's own would be lost whenever a script sets the text, and would make a step of each
 * pixel of a drag.
 */
export class History {
  /** @type {Version[]} */
  #past = [];
  /** @type {Version[]} */
  #future = [];
  #group = "";

  /**
   * Notes the version before a change. Changes in a row that name the same group are undone together.
   * @param {Version} before
   * @param {string} group
   */
  record(before, group) {
    if (!group || group !== this.#group) this.#past = [...this.#past.slice(1 - maxSteps), before];
    [this.#future, this.#group] = [[], group];
  }

  endGroup() {
    this.#group = "";
  }

  /** @param {Version} now */
  undo(now) {
    return this.#move(this.#past, this.#future, now);
  }

  /** @param {Version} now */
  redo(now) {
    return this.#move(this.#future, this.#past, now);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * @param {Version[]} from
   * @param {Version[]} to
   * @param {Version} now
   */
  #move(from, to, now) {
    this.endGroup();
    if (from.length > 0) to.push(now);
    return from.pop();
  }
}
