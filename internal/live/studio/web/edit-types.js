// The shapes of the editor's JSON. Only the type checker reads this file.
/** @import {Layout, Param, Problem} from "./types.js" */

/**
 * @typedef {object} Builtin
 * @property {string} name
 * @property {string} [topic]
 * @property {string} [signature]
 * @property {string} [gives]
 * @property {string} [doc]
 * @property {string[]} [colors]
 */

/**
 * @typedef {object} Listing
 * @property {string} folder
 * @property {{name: string, stamp: string}[]} files
 * @property {string[]} bundled
 * @property {Deleted[]} deleted
 * @property {string[]} playing
 */

/**
 * @typedef {object} Answer
 * @property {number} id
 * @property {Problem} [error]
 * @property {boolean} [earlier]
 * @property {Problem[]} [warnings]
 * @property {Problem[]} [interpreted_lines]
 * @property {Param[]} [params]
 * @property {boolean} [restarted]
 * @property {string[]} [printed]
 * @property {{number: number, place: Record<string, string>, returned: string[]}} [pixel]
 */

/** @typedef {{id: string, name: string, at: string}} Deleted */
/** @typedef {{name: string, text: string, revision?: string, bundled?: boolean, required_by?: string[]}} ShowFile */
/** @typedef {{file: string, text: string, show?: string}} Draft */
/** @typedef {{name: string, min: number, max: number, default: number}} Input */
/** @typedef {{layout: Layout, fps: number, zones: string[], inputs: Input[]}} Hello */
/** @typedef {{params: Record<string, string>, inputs: Record<string, number>, bpm: number, date: string}} Settings */

export {};
