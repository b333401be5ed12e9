/** @import {Action, Overriding, Status, Zone} from "./types.js" */
import { briefly } from "./clock.js";
import { find, make, setText } from "./dom.js";
import { Fader } from "./fader.js";

/** The row of zones, of which one is being steered. An install with one zone has no such row. */
export class Zones {
  #row = find("zones", HTMLElement);
  /** @type {Map<string, HTMLButtonElement>} */
  #buttons = new Map();
  #chosen = sessionStorage.getItem("zone") ?? "";
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  /**
   * Addresses an action to the chosen zone.
   * @param {Action} action
   * @returns {Action}
   */
  address(action) {
    return this.#buttons.size > 1 ? { ...action, zone: this.#chosen } : action;
  }

  /**
   * @param {Status} status
   * @returns {Zone} the chosen one
   */
  update({ zones }) {
    const chosen = zones.find(({ name }) => name === this.#chosen) ?? zones[0];
    this.#chosen = chosen.name;
    if (zones.map(({ name }) => name).join() !== [...this.#buttons.keys()].join()) {
      this.#buttons = new Map(zones.map(({ name }) => [name, this.#newButton(name)]));
      this.#row.replaceChildren(...this.#buttons.values());
      this.#row.hidden = zones.length === 1;
    }
    for (const zone of zones) {
      const button = /** @type {HTMLButtonElement} */ (this.#buttons.get(zone.name));
      const [lamp, , playing] = button.children;
      const failing = zone.layers?.some((layer) => layer.error);
      button.ariaPressed = String(zone === chosen);
      lamp.className = `lamp ${failing ? "bad" : zone.lit ? "good" : ""}`;
      setText(playing, zone.decided_by === "blackout" || zone.decided_by === "desk" ? zone.decided_by : zone.playing);
    }
    return chosen;
  }

  /** @param {string} name */
  #newButton(name) {
    const button = make("button", "", make("span", "lamp"), make("strong", "", name), make("span", "note"));
    button.value = name;
    button.onclick = () => {
      this.#chosen = name;
      sessionStorage.setItem("zone", name);
      this.#changed();
    };
    return button;
  }
}

/** Why the chosen zone shows what it does, what comes next, and the controls that are the zone's own. */
export class ZonePanel {
  #overrides = find("overrides", HTMLElement);
  #blackout = find("zone-blackout", HTMLButtonElement);
  #brightness;
  #shown = "";
  #act;

  /** @param {(action: Action) => void} act */
  constructor(act) {
    this.#act = act;
    this.#brightness = new Fader("zone-brightness", (value) => act({ action: "brightness", value }));
    this.#blackout.onclick = () => act({ action: "blackout", value: "toggle" });
    find("previous", HTMLButtonElement).onclick = () => act({ action: "previous" });
    find("next", HTMLButtonElement).onclick = () => act({ action: "next" });
  }

  /**
   * @param {Status} status
   * @param {Zone} zone
   */
  update(status, zone) {
    const several = status.zones.length > 1;
    const plain = !zone.scheduled && !zone.next && ["config", "manual", "blackout"].includes(zone.decided_by);
    find("zone", HTMLElement).hidden = !several && plain && zone.item === zone.playing;
    find("zone-level", HTMLElement).hidden = !several;
    setText(find("zone-name", HTMLElement), several ? `Zone ${zone.name}` : "Now");
    setText(find("why", HTMLElement), sentence(zone.why));
    setText(find("coming", HTMLElement), coming(zone));
    this.#brightness.show(zone.brightness);
    this.#blackout.ariaPressed = String(zone.blackout);
    this.#showOverrides(zone.overrides ?? []);
  }

  /** @param {Overriding[]} overrides newest first */
  #showOverrides(overrides) {
    const shown = JSON.stringify(overrides.map(({ playing, until }) => [playing, briefly(until)]));
    if (shown === this.#shown) return;
    this.#shown = shown;
    const hadFocus = this.#overrides.contains(document.activeElement);
    this.#overrides.replaceChildren(...overrides.map(({ playing, until }, i) => {
      const release = make("button", "", "Release");
      release.ariaLabel = `Release ${playing}`;
      release.onclick = () => this.#act(i === 0 ? { action: "release" } : { action: "release", name: playing });
      return make("li", "", make("strong", "", playing), make("span", "note", `until ${briefly(until)}`), release);
    }));
    if (hadFocus) (this.#overrides.querySelector("button") ?? find("next", HTMLElement)).focus();
  }
}

/** @param {string} text */
export function sentence(text) {
  return text && `${text[0].toUpperCase()}${text.slice(1)}.`;
}

/** @param {Zone} zone */
export function coming({ next, scheduled }) {
  if (next) return `Next: ${next.playing} at ${briefly(next.at)}`;
  return scheduled ? "No change is in sight" : "";
}
