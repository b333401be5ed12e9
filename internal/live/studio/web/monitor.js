/** @import {Output, Printed, Status, Supply} from "./types.js" */
import { count, find, make, setChildren, setFill, setText, sourceLine } from "./dom.js";

const historyLength = 120;
const historyStepMS = 200;
const keptLines = 500;

/** Errors, timing, outputs, power and what the shows print. */
export class Monitor {
  /** @type {number[]} frame times in milliseconds */
  #history = [];
  #sampled = 0;
  #lastSeq = 0;

  /** @param {Status} status */
  update(status) {
    setChildren(find("problems", HTMLElement), problems(status));
    this.#showTiming(status);
    const dropped = Object.entries(status.dropped ?? {}).filter(([, n]) => n > 0);
    setChildren(find("outputs", HTMLElement), [
      ...(status.supplies ?? []).flatMap(supplyRows),
      ...(status.outputs ?? []).flatMap(outputRows),
      ...dropped.map(([source, n]) => make("p", "note", `Messages dropped from ${source}: ${count(n)}`)),
    ]);
    this.#showPrinted(status.printed ?? []);
  }

  /** @param {Status} status */
  #showTiming(status) {
    const budget = 1000 / status.fps;
    const frameTime = find("frame-time", HTMLElement);
    setText(frameTime, `${status.frame_ms.toFixed(2)} ms`);
    frameTime.classList.toggle("bad", status.frame_ms > budget);
    setText(find("late", HTMLElement), count(status.late));
    setText(find("frame", HTMLElement), count(status.frame));
    const share = Math.ceil((100 * status.frame_ms) / budget);
    setText(find("budget", HTMLElement), `${share}% of a frame at ${status.fps} fps`);

    if (performance.now() - this.#sampled < historyStepMS) return; // the answers to a moving slider
    this.#sampled = performance.now();
    this.#history = [...this.#history.slice(1 - historyLength), status.frame_ms];
    const top = 1.5 * Math.max(...this.#history, budget / 100);
    const start = historyLength - this.#history.length;
    const line = this.#history.map((ms, i) => `L${start + i} ${100 - (100 * ms) / top}`).join("");
    find("history", SVGElement).setAttribute("d", `M${start} 110${line}h5V110`);
  }

  /** @param {Printed[]} lines */
  #showPrinted(lines) {
    const log = find("printed", HTMLElement);
    const newest = lines.at(-1)?.seq ?? 0;
    if (newest === this.#lastSeq) return;
    const restarted = newest < this.#lastSeq;
    const following = log.scrollHeight - log.scrollTop - log.clientHeight < 20;
    if (restarted) log.replaceChildren();
    for (const line of lines.filter(({ seq }) => restarted || seq > this.#lastSeq)) {
      log.append(make("p", "", make("span", "", line.show), line.text));
    }
    while (log.childElementCount > keptLines) log.firstElementChild?.remove();
    if (following) log.scrollTop = log.scrollHeight;
    this.#lastSeq = newest;
  }
}

/** @param {Status} status */
function problems(status) {
  const layers = status.zones.flatMap((zone) => zone.layers ?? []);
  const cards = layers.flatMap(({ show, error, failing, last_good }) => {
    if (!error) return [];
    const where = (error.file || show) + (error.line > 0 ? `:${error.line}` : "");
    const plays = last_good ? `${show} plays from its last good copy.` : `The old version of ${show} plays on.`;
    const outcome = make("p", "note", failing ? `${show} has stopped drawing. Mend it and save.` : plays);
    return [make("div", "problem", make("strong", "", where), error.message, ...sourceLine(error), outcome)];
  });
  if (status.config_error) {
    const copied = status.last_good?.some((name) => !layers.some(({ show }) => show === name));
    const outcome = make("p", "note", copied ? "The config's last good copy plays." : "The old config plays on.");
    cards.push(make("div", "problem", make("strong", "", "Config not taken"), status.config_error, outcome));
  }
  return cards.filter((card, i) => !cards.slice(0, i).some((other) => other.isEqualNode(card)));
}

/** @param {Output} output */
function outputRows(output) {
  const faults = [...(output.error ? [output.error] : []), ...(output.faults ?? [])];
  const counts = [`${count(output.sent)} sent`];
  if (output.skipped > 0) counts.push(`${count(output.skipped)} skipped`);
  if (output.long_gaps > 0) counts.push(`${count(output.long_gaps)} long gaps`);
  if (output.overlong_planes > 0) counts.push(`${count(output.overlong_planes)} overlong planes`);
  if (output.errors > 0) counts.push(`${count(output.errors)} failed`);
  const row = make(
    "p",
    "row",
    make("span", `lamp ${faults.length > 0 ? "bad" : "good"}`),
    make("strong", "", output.name),
    make("span", "note", `${count(output.pixels)} × ${output.type}`),
    make("span", "note", counts.join(" · ")),
  );
  return [row, ...faults.map((fault) => make("p", "bad", fault))];
}

/** @param {Supply} supply */
function supplyRows(supply) {
  /** @param {number} ma */
  const amps = (ma) => `${(ma / 1000).toFixed(2)} A`;
  const limiting = supply.max_ma > 0 && supply.asked_ma > supply.max_ma;
  const row = make("p", "row", make("strong", "", supply.name));
  if (limiting) row.append(make("span", "note warn", `limited from ${amps(supply.asked_ma)}`));
  row.append(make("span", "", amps(supply.delivered_ma) + (supply.max_ma > 0 ? ` of ${amps(supply.max_ma)}` : "")));
  const meter = make("div", `meter ${limiting ? "warn" : "good"}`);
  setFill(meter, supply.delivered_ma / supply.max_ma);
  return supply.max_ma > 0 ? [row, meter] : [row];
}
