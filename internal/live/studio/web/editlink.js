/** @import {Status, Zone} from "./types.js" */
import { find, setText } from "./dom.js";

/** The link that opens the playing show in the editor. */
export class EditLink {
  #link = find("edit-playing", HTMLAnchorElement);

  /**
   * @param {Status} _
   * @param {Zone} zone
   */
  update(_, zone) {
    const show = zone.layers?.at(-1)?.show;
    setText(this.#link, show ? `Edit ${show}` : "Edit");
    this.#link.hash = show ? encodeURIComponent(show) : "";
  }
}
