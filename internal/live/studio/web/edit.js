/** @import {Builtin, Listing} from "./edit-types.js" */
import { find } from "./dom.js";
import { Code } from "./edit-code.js";
import { bindPicker } from "./edit-colors.js";
import { Completion } from "./edit-complete.js";
import { OpenFile } from "./edit-file.js";
import { Findings } from "./edit-findings.js";
import { Help } from "./edit-help.js";
import { bindKeys } from "./edit-keys.js";
import { bindNumbers } from "./edit-numbers.js";
import { Preview } from "./edit-preview.js";
import { SettingsPanel } from "./edit-settings.js";
import { Refusal, request } from "./edit-store.js";
import { Toolbar } from "./edit-toolbar.js";

/**
 * @param {Listing} listing
 * @param {Builtin[]} builtins
 */
function start(listing, builtins) {
  const code = new Code(new Set(builtins.filter(({ colors }) => !colors).map(({ name }) => name)));
  const open = new OpenFile(code, listing);
  const findings = new Findings(code);
  const settings = new SettingsPanel((name) => preview.trigger(name), (zone) => preview.moveTo(zone));
  /** @type {Preview} */
  const preview = new Preview({
    hello: (hello) => settings.setInstall(hello),
    settings: () => settings.values(),
    answer(answer) {
      settings.update(answer);
      findings.update(answer, open.name);
    },
  });
  bindKeys(code);
  bindNumbers(code);
  bindPicker(code);
  new Completion(code, new Help(code, builtins), () => [...builtins, ...settings.names()]);
  new Toolbar(open, code, { zone: () => settings.zone, hasError: () => findings.hasError });

  const play = () => {
    const sliding = code.sheet.matches(".dragging, :has(#picker:focus)");
    settings.setText(code.text);
    preview.play({ file: open.name, text: code.text, show: open.file.required_by?.[0] }, !sliding);
  };
  code.addEventListener("change", play);
  open.addEventListener("open", () => {
    settings.reset();
    preview.clock.rewind();
    play();
  });
}

const tabs = /** @type {NodeListOf<HTMLButtonElement>} */ (document.querySelectorAll("nav button"));
for (const tab of tabs) {
  tab.onclick = () => {
    document.body.dataset.tab = tab.value;
    for (const other of tabs) other.ariaPressed = String(other === tab);
  };
}

try {
  start(await request("GET", "editor"), await request("GET", "editor/builtins"));
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  const page = find("unavailable", HTMLElement);
  for (const part of document.body.children) part.toggleAttribute("hidden", part !== page);
  find("unavailable-why", HTMLElement).textContent = error.message;
}
