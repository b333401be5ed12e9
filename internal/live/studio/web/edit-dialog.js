import { find, make } from "./dom.js";
import { Refusal } from "./edit-store.js";

/**
 * Asks until the action succeeds or the user cancels, and shows each refusal in the dialog.
 * @param {string} title
 * @param {string} verb on the button
 * @param {Node[]} content
 * @param {() => Promise<unknown>} action
 * @returns {Promise<boolean>} whether it was done
 */
export function ask(title, verb, content, action) {
  const dialog = find("dialog", HTMLDialogElement);
  const refusal = Object.assign(make("p", "bad"), { role: "alert" });
  const agree = make("button", "primary", verb);
  const cancel = Object.assign(make("button", "", "Cancel"), { type: "button" });
  const heading = Object.assign(make("h2", "", title), { id: "dialog-title" });
  const form = make("form", "", heading, ...content, refusal, make("div", "buttons", agree, cancel));
  dialog.replaceChildren(form);
  dialog.showModal();
  return new Promise((resolve) => {
    let busy = false;
    /** @param {boolean} done */
    const close = (done) => {
      dialog.close();
      resolve(done);
    };
    cancel.onclick = dialog.oncancel = (event) => (busy ? event.preventDefault() : close(false));
    dialog.onclose = () => dialog.open || resolve(false); // a second Escape cannot be prevented
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (busy) return;
      busy = true;
      try {
        await action();
        close(true);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refusal.textContent = error.message;
      }
      busy = false;
    };
  });
}

/**
 * @param {string} title
 * @param {string} verb
 * @param {string} suggestion
 * @param {(name: string) => string} remark about a name as it is typed
 * @param {(name: string) => Promise<unknown>} action
 * @returns {Promise<string>} the name, or "" if the user cancelled
 */
export async function askName(title, verb, suggestion, remark, action) {
  const input = Object.assign(make("input"), {
    id: "name", value: suggestion, required: true, ariaLabel: "Name", autocapitalize: "off", autocomplete: "off",
  });
  const note = make("p", "note");
  const name = () => input.value.trim().replace(/\.lua$/i, "").normalize();
  input.oninput = () => (note.textContent = remark(name()));
  note.textContent = remark(name());
  const done = ask(title, verb, [input, note], () => action(name()));
  input.select();
  return (await done) ? name() : "";
}

/**
 * Says what has happened, under the code, until the next edit.
 * @param {string} text
 * @param {{bad?: boolean, undo?: () => void}} options
 */
export function notify(text, { bad = false, undo } = {}) {
  const button = undo ? [Object.assign(make("button", "", "Undo"), { onclick: undo })] : [];
  find("notice", HTMLElement).replaceChildren(...(text ? [make("span", bad ? "bad" : "", text), ...button] : []));
}
