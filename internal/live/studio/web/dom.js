/** @import {Problem} from "./types.js" */

/**
 * Returns an element that the page is known to have.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * Makes an element. Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * Leaves equal text alone, so that a selection survives and a screen reader does not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Like setText, for children that have no listeners.
 * @param {Element} element
 * @param {Node[]} children
 */
export function setChildren(element, children) {
  const old = [...element.childNodes];
  children.forEach((child, i) => {
    if (i >= old.length) element.append(child);
    else if (!old[i].isEqualNode(child)) old[i].replaceWith(child);
  });
  for (const spare of old.slice(children.length)) spare.remove();
}

/**
 * Colours the part of a slider or meter that is filled.
 * @param {HTMLElement} element
 * @param {number} fraction
 */
export function setFill(element, fraction) {
  element.style.setProperty("--fill", `${100 * clamp(fraction || 0, 0, 1)}%`);
}

/**
 * Returns a test of whether someone is working an input, which the server's older value must then not move.
 * @param {HTMLElement} element the input, or something around it
 */
export function watchHand(element) {
  const graceMS = 600;
  let touched = -Infinity;
  element.addEventListener("input", () => (touched = performance.now()));
  return () => element.matches(":active") || performance.now() - touched < graceMS;
}

/** @param {Problem} problem */
export function sourceLine(problem) {
  if (!problem.source) return [];
  return [make("code", "source", make("span", "", String(problem.line)), problem.source.trim())];
}

/** @param {number} n */
export function count(n) {
  return Math.round(n).toLocaleString("en");
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
