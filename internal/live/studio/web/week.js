/** @import {Day, Period, Span, Status, Week, Zone} from "./types.js" */
import { callAPI } from "./api.js";
import { dayOf, daysLater, timeOfDay } from "./clock.js";
import { find, make, setText } from "./dom.js";

const dayMinutes = 24 * 60;
const snapMinutes = 5;
const refreshMS = 60_000;
const hues = [255, 160, 320, 205, 20, 290, 130, 350]; // none is the amber of an override
const mostLanes = 3; // with more zones, only the chosen one is drawn

/** A calendar of what each zone will play. */
export class Calendar {
  #panel = find("week", HTMLElement);
  #days = find("days", HTMLElement);
  #moment = find("moment", HTMLInputElement);
  /** @type {Week | null} */
  #week = null;
  #from = ""; // today
  #zone = "";
  /** @type {string[]} names, in the order in which they got their hue */
  #colored = [];
  #asked = { about: "", at: 0 };
  #preview;
  #refusal;

  /**
   * @param {(time: string) => void} preview
   * @param {(message: string) => void} refusal
   */
  constructor(preview, refusal) {
    this.#preview = preview;
    this.#refusal = refusal;
    /** @param {number} days */
    const turn = (days) => () => {
      this.#from = days && this.#week ? daysLater(this.#from || this.#week.days[0].from, days) : "";
      this.#load();
    };
    find("week-before", HTMLButtonElement).onclick = turn(-7);
    find("week-today", HTMLButtonElement).onclick = turn(0);
    find("week-after", HTMLButtonElement).onclick = turn(7);
    find("moment-form", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      const date = this.#moment.value.slice(0, 10);
      preview(this.#moment.value);
      if (this.#week?.days.some((day) => day.from.startsWith(date))) return;
      this.#from = date;
      this.#load();
    };
  }

  /**
   * @param {Status} status
   * @param {Zone} zone
   */
  update(status, zone) {
    const scheduled = status.zones.some((one) => one.scheduled);
    for (const id of ["week-tab", "week-toggle"]) {
      find(id, HTMLElement).hidden = !scheduled && document.body.dataset.tab !== "week";
    }
    const plans = status.zones.map(({ playing, reason, next, overrides }) => [playing, reason, next?.at, overrides]);
    const about = JSON.stringify([status.generation, zone.name, plans]);
    const stale = about !== this.#asked.about || performance.now() - this.#asked.at > refreshMS;
    if (!stale || !this.#panel.offsetParent) return;
    this.#asked = { about, at: performance.now() };
    this.#zone = zone.name;
    this.#load();
  }

  /**
   * Marks the moment that is being previewed.
   * @param {string} time on the site's clocks, or "" for none
   */
  mark(time) {
    this.#days.querySelector(".cursor")?.remove();
    this.#days.dataset.marked = time;
    if (!time) return;
    this.#moment.value = time.slice(0, 16);
    this.#days.querySelector(`[data-date="${time.slice(0, 10)}"]`)?.append(lineAt("cursor", minuteOf(time)));
  }

  async #load() {
    const from = this.#from;
    try {
      /** @type {Week} */
      const week = await callAPI(`api/week?from=${from}`);
      if (from === this.#from) this.#draw(week);
    } catch (error) {
      this.#refusal(/** @type {Error} */ (error).message);
    }
  }

  /** @param {Week} week */
  #draw(week) {
    this.#week = week;
    this.#moment.value ||= week.now.slice(0, 16);
    const [first, last] = [week.days[0].from, week.days[week.days.length - 1].from];
    setText(find("week-title", HTMLElement), `${dayOf(first).slice(4)} – ${dayOf(last).slice(4)} ${last.slice(0, 4)}`);
    setText(find("week-clocks", HTMLElement), week.timezone.replaceAll("_", " "));
    const focused = this.#days.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    const hours = Array.from({ length: 8 }, (_, i) => make("span", "", `${3 * i}`.padStart(2, "0")));
    const scale = make("div", "day scale", make("span"), make("span"), make("div", "hours", ...hours));
    scale.ariaHidden = "true";
    this.#days.replaceChildren(scale, ...week.days.map((day) => this.#drawDay(week, day)));
    this.#days.classList.toggle("zoned", week.zones.length > 1);
    [...this.#days.querySelectorAll("button")].find((button) => button.ariaLabel === focused)?.focus();
    this.mark(this.#days.dataset.marked ?? "");
  }

  /**
   * @param {Week} week
   * @param {Day} day
   */
  #drawDay(week, day) {
    const zones = week.zones.filter(({ name }) => week.zones.length <= mostLanes || name === this.#zone);
    const lanes = zones.map(({ name, spans }) => {
      const lit = spans.filter((span) => span.playing !== "off" || span.reason !== "schedule");
      const prefix = dayOf(day.from) + (week.zones.length > 1 ? `, ${name}` : "");
      return make("div", "lane", ...within(day, lit).map((span) => this.#drawSpan(day, span, prefix)));
    });
    const daylight = within(day, day.daylight).map((period) => placed(make("div", "daylight"), day, period));
    const track = make("div", "track", ...daylight, ...lanes);
    track.dataset.date = day.from.slice(0, 10);
    track.onclick = (event) => {
      const { left, width } = track.getBoundingClientRect();
      const minute = snapMinutes * Math.floor((dayMinutes * (event.clientX - left)) / width / snapMinutes);
      const time = new Date(60_000 * Math.max(minute, 0)).toISOString();
      this.#preview(`${track.dataset.date}T${timeOfDay(time)}`);
    };
    const today = week.now.startsWith(track.dataset.date);
    if (today) track.append(lineAt("present", minuteOf(week.now)));
    const sun = make("span", "sun");
    if (day.sunrise) sun.append(make("span", "", make("abbr", "", "↑"), timeOfDay(day.sunrise)));
    if (day.sunset) sun.append(make("span", "", make("abbr", "", "↓"), timeOfDay(day.sunset)));
    sun.title = "Sunrise and sunset";
    const label = make("div", "date", make("strong", today ? "warn" : "", dayOf(day.from)), sun);
    const names = make("div", "lane-names", ...zones.map(({ name }) => make("span", "", name)));
    return make("div", "day", label, names, track);
  }

  /**
   * @param {Day} day
   * @param {Span} span
   * @param {string} prefix
   */
  #drawSpan(day, span, prefix) {
    const from = Date.parse(span.from) < Date.parse(day.from) ? day.from : span.from;
    const until = Date.parse(span.until) >= Date.parse(day.until) ? "24:00" : timeOfDay(span.until);
    const level = span.brightness < 1 ? ` · ${Math.round(100 * span.brightness)}%` : "";
    const details = `${timeOfDay(from)}–${until}${level}`;
    const button = make("button", `span ${span.reason}`, make("strong", "", span.playing), make("span", "", details));
    button.ariaLabel = `${prefix}: ${span.playing}, ${details}`;
    button.title = `${span.playing}, ${details} (${span.where || span.reason})`;
    if (!this.#colored.includes(span.playing)) this.#colored.push(span.playing);
    button.style.setProperty("--hue", String(hues[this.#colored.indexOf(span.playing) % hues.length]));
    button.onclick = (event) => {
      const wide = event.detail > 0 && button.offsetWidth > 24;
      if (wide) return; // the track takes the time that was pointed at
      event.stopPropagation();
      this.#preview(from);
    };
    return placed(button, day, span);
  }
}

/** @param {string} time */
const minuteOf = (time) => 60 * Number(time.slice(11, 13)) + Number(time.slice(14, 16));

/**
 * @template {Period} T
 * @param {Day} day
 * @param {T[]} periods
 */
function within(day, periods) {
  const [start, end] = [Date.parse(day.from), Date.parse(day.until)];
  return periods.filter(({ from, until }) => Date.parse(from) < end && Date.parse(until) > start);
}

/**
 * Places an element by the hands of the clock, so that the hours line up on a day when the clocks change.
 * @param {HTMLElement} element
 * @param {Day} day
 * @param {Period} period
 */
function placed(element, day, { from, until }) {
  const start = Date.parse(from) <= Date.parse(day.from) ? 0 : minuteOf(from);
  const end = Date.parse(until) >= Date.parse(day.until) ? dayMinutes : minuteOf(until);
  element.style.left = `${(100 * start) / dayMinutes}%`;
  element.style.width = `${(100 * Math.max(end - start, 0)) / dayMinutes}%`;
  return element;
}

/**
 * @param {string} className
 * @param {number} minute
 */
function lineAt(className, minute) {
  const line = make("div", className);
  line.style.left = `${(100 * minute) / dayMinutes}%`;
  return line;
}
