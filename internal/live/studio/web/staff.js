/** @import {Param} from "./types.js" */
import { callAPI } from "./api.js";
import { newField } from "./controls.js";
import { find, make, setText } from "./dom.js";

/** @typedef {{label: string, button: boolean, active: boolean, value?: Param}} Control */
/** @typedef {{title: string, signed_in: boolean, controls: Control[]}} Panel */
/** @typedef {{element: HTMLElement, show: (control: Control) => void}} Widget */

const pollMS = 1000;
const messageMS = 4000;
const list = find("controls", HTMLElement);
const message = find("message", HTMLElement);

/** @type {Map<string, Widget>} by what each was made from */
let widgets = new Map();
/** @type {Map<string, string>} what is waiting to be sent, by label */
const outbox = new Map();
let sending = false;
let messageTimer = 0;

/** @param {Panel} panel */
function show(panel) {
  document.title = panel.title;
  setText(find("title", HTMLElement), panel.title);
  find("sign-out", HTMLElement).hidden = !panel.signed_in;
  const old = widgets;
  widgets = new Map();
  panel.controls.forEach((control, i) => {
    const shape = JSON.stringify([i, control.label, control.button, { ...control.value, value: "", default: "" }]);
    const widget = old.get(shape) ?? newWidget(control, `control-${i + 1}`);
    widgets.set(shape, widget);
    widget.show(control);
    if (!list.children[i]) list.append(widget.element);
    else if (list.children[i] !== widget.element) list.children[i].replaceWith(widget.element);
  });
  while (list.children.length > widgets.size) list.lastElementChild?.remove();
}

/**
 * @param {Control} control
 * @param {string} id
 * @returns {Widget}
 */
function newWidget({ label, button, value }, id) {
  if (button) {
    const element = Object.assign(make("button", "", label), { id, onclick: () => send(label, "") });
    return { element, show: ({ active }) => (element.ariaPressed = String(active)) };
  }
  if (!value) {
    const note = make("p", "note", "What is playing now does not use this.");
    return { element: make("div", "param", make("span", "", label), note), show() {} };
  }
  if (value.kind === "text") return newTextForm(label, value, id);
  const field = newField(value, id, (text) => send(label, text));
  return { element: field.element, show: (control) => field.show(control.value?.value ?? "") };
}

/**
 * @param {string} label
 * @param {Param} param
 * @param {string} id
 * @returns {Widget}
 */
function newTextForm(label, param, id) {
  const input = Object.assign(make("input"), { id, maxLength: param.max_length, autocomplete: "off" });
  const caption = Object.assign(make("label", "", label), { htmlFor: id });
  const element = make("form", "param", caption, input, make("button", "primary", "Set"));
  let shown = "";
  element.onsubmit = (event) => {
    event.preventDefault();
    send(label, input.value, `${label} is set.`);
  };
  return {
    element,
    show({ value }) {
      const untouched = input.value === shown;
      shown = value?.value ?? "";
      if (untouched && input.value !== shown) input.value = shown;
    },
  };
}

/**
 * Sends one change at a time. A slider's waiting position gives way to its newer one.
 * @param {string} label
 * @param {string} value
 * @param {string} done what to say if it works
 */
async function send(label, value, done = "") {
  outbox.delete(label);
  outbox.set(label, value);
  if (sending) return;
  sending = true;
  for (const [control, value] of outbox) {
    outbox.delete(control);
    if (await exchange({ control, value })) say(done, "good");
  }
  sending = false;
}

/** @param {{control: string, value: string}} [change] */
async function exchange(change) {
  try {
    show(await callAPI("api/staff", change));
    return true;
  } catch (error) {
    say(/** @type {Error} */ (error).message, "bad");
    return false;
  }
}

/**
 * @param {string} text
 * @param {string} className
 */
function say(text, className) {
  message.className = className;
  setText(message, text);
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => message.replaceChildren(), messageMS);
}

async function poll() {
  if (!sending) await exchange();
  setTimeout(() => requestAnimationFrame(poll), pollMS); // rests while hidden
}
poll();
