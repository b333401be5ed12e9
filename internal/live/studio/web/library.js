/** @import {Action, Playable, Status, Zone} from "./types.js" */
import { find, make } from "./dom.js";

/** @typedef {{show: Playable, button: HTMLButtonElement, screen: HTMLElement, pictured?: string}} Card */

const shelves = ["Looks", "Your shows", "Scenes", "Playlists", "Bundled"];

/** @param {Playable} show */
function shelfOf(show) {
  if (show.kind === "look") return "Looks";
  if (show.kind === "scene") return "Scenes";
  if (show.kind === "playlist") return "Playlists";
  return show.bundled ? "Bundled" : "Your shows";
}

/** The list of what can be played. */
export class Library {
  #list = find("shows", HTMLElement);
  #filter = find("filter", HTMLInputElement);
  /** @type {Map<string, Card>} */
  #cards = new Map();
  /** @type {Set<Element>} */
  #inView = new Set();
  #viewport = new IntersectionObserver((entries) => {
    for (const entry of entries) this.#inView[entry.isIntersecting ? "add" : "delete"](entry.target);
    this.#loadThumbnails();
  });
  #loading = false;
  #act;

  /** @param {(action: Action) => void} act */
  constructor(act) {
    this.#act = act;
    this.#filter.oninput = () => this.#arrange();
  }

  /** @param {Playable[]} shows */
  setShows(shows) {
    const old = this.#cards;
    this.#cards = new Map();
    for (const show of shows) {
      const card = old.get(show.name) ?? this.#newCard(show);
      old.delete(show.name);
      card.show = show;
      card.button.title = show.about;
      if (card.button.classList.contains("broken")) card.pictured = undefined; // the link may have been at fault
      this.#cards.set(show.name, card);
    }
    for (const { button } of old.values()) {
      this.#viewport.unobserve(button);
      this.#inView.delete(button);
    }
    this.#arrange();
    this.#loadThumbnails();
  }

  /**
   * @param {Status} status
   * @param {Zone} zone
   */
  update(status, zone) {
    const playingOn = status.zones.flatMap(({ playing, layers }) => {
      return (layers ?? []).flatMap((layer) => (layer.error && !layer.failing ? [layer.show, playing] : []));
    });
    for (const [name, { button }] of this.#cards) {
      button.ariaCurrent = String(name === zone.playing);
      button.classList.toggle("plays-on", playingOn.includes(name));
    }
  }

  /**
   * @param {Playable} show
   * @returns {Card}
   */
  #newCard(show) {
    const screen = make("span", "screen");
    const button = make("button", "card", screen, make("span", "name", show.name));
    button.value = show.name;
    button.onclick = () => {
      const { value } = find("duration", HTMLSelectElement);
      this.#act({ action: value ? "override" : "show", name: show.name, value });
    };
    this.#viewport.observe(button);
    return { show, button, screen };
  }

  #arrange() {
    const words = this.#filter.value.trim().toLowerCase();
    const cards = [...this.#cards.values()];
    const found = cards.filter(({ show }) => `${show.name} ${show.about}`.toLowerCase().includes(words));
    const children = shelves.flatMap((shelf) => {
      const buttons = found.filter(({ show }) => shelfOf(show) === shelf).map(({ button }) => button);
      return buttons.length > 0 ? [make("h2", "", shelf), ...buttons] : [];
    });
    const focused = children.find((child) => child === document.activeElement);
    this.#list.replaceChildren(...(children.length > 0 ? children : [make("h2", "", "No show matches")]));
    focused?.focus({ preventScroll: true });
  }

  /** One at a time: a browser opens few connections to a host, and a blackout must not wait behind thumbnails. */
  async #loadThumbnails() {
    if (this.#loading) return;
    this.#loading = true;
    /** @param {Card} card */
    const due = (card) => this.#inView.has(card.button) && card.pictured !== card.show.revision;
    for (let card; (card = [...this.#cards.values()].find(due)); ) {
      card.pictured = card.show.revision;
      const image = make("img");
      image.alt = "";
      const [name, revision] = [card.show.name, card.pictured].map(encodeURIComponent);
      image.src = `api/shows/${name}/thumbnail?revision=${revision}`;
      const loaded = await new Promise((done) => {
        image.onload = () => done(true);
        image.onerror = () => done(false);
      });
      card.screen.replaceChildren(...(loaded ? [image] : []));
      card.button.classList.toggle("broken", !loaded);
    }
    this.#loading = false;
  }
}
