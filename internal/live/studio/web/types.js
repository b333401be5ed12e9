// The shapes of the API's JSON. Only the type checker reads this file.

/**
 * @typedef {object} Action
 * @property {string} action
 * @property {string} [name]
 * @property {string} [value]
 * @property {number} [layer]
 * @property {string} [zone]
 */

/**
 * @typedef {object} Status
 * @property {Zone[]} zones
 * @property {number} generation
 * @property {number} brightness
 * @property {boolean} blackout
 * @property {boolean} paused
 * @property {number} fps
 * @property {number} frame
 * @property {number} late
 * @property {number} frame_ms
 * @property {Input[] | null} inputs
 * @property {Audio} [audio]
 * @property {{name: string, error?: string}} [audio_source]
 * @property {boolean} [audio_faked]
 * @property {Desk[] | null} desks
 * @property {string[] | null} last_good
 * @property {Output[] | null} outputs
 * @property {Supply[] | null} supplies
 * @property {Printed[] | null} printed
 * @property {string} [config_error]
 * @property {Record<string, number> | null} dropped
 */

/**
 * @typedef {object} Zone
 * @property {string} name
 * @property {string} playing
 * @property {string} item
 * @property {Reason} reason
 * @property {Reason} decided_by
 * @property {string} why
 * @property {{playing: string, reason: Reason, at: string}} [next]
 * @property {Overriding[] | null} overrides
 * @property {boolean} scheduled
 * @property {number} brightness
 * @property {boolean} blackout
 * @property {boolean} lit
 * @property {Layer[] | null} layers
 */

/**
 * @typedef {object} Desk
 * @property {string} name
 * @property {"sacn" | "artnet"} type
 * @property {"pixels" | "release" | "control"} mode
 * @property {number} universe
 * @property {number} universes
 * @property {boolean} in_control
 * @property {{address: string, name?: string, priority: number}[] | null} sources
 * @property {string} [error]
 * @property {number} malformed
 * @property {number} refused
 * @property {number} out_of_order
 */

/** @typedef {"config" | "schedule" | "manual" | "override" | "desk" | "fallback" | "blackout"} Reason */
/** @typedef {{playing: string, until: string}} Overriding */
/** @typedef {{name: string, value: number, min: number, max: number, default: number, live: boolean}} Input */
/** @typedef {{level: number, bass: number, middle: number, treble: number, bpm: number, bands: number[]}} Audio */
/** @typedef {{name: string, play: string, state: "config" | "kept" | "unsaved" | "deleted", section: string}} Look */
/** @typedef {{from: string, until: string}} Period */
/** @typedef {Period & {sunrise?: string, sunset?: string, daylight: Period[]}} Day */
/** @typedef {Period & {playing: string, reason: Reason, brightness: number, where?: string}} Span */
/** @typedef {{timezone: string, now: string, days: Day[], zones: {name: string, spans: Span[]}[]}} Week */

/**
 * @typedef {object} Layer
 * @property {string} show
 * @property {string} [group]
 * @property {Param[] | null} params
 * @property {number} opacity
 * @property {boolean} [failing]
 * @property {boolean} [last_good]
 * @property {boolean} compiled
 * @property {Problem} [interpreted]
 * @property {Problem[]} [interpreted_lines]
 * @property {Problem} [error]
 */

/**
 * @typedef {object} Param
 * @property {string} name
 * @property {string} [label]
 * @property {"number" | "toggle" | "choice" | "color" | "text" | "trigger"} kind
 * @property {string} value
 * @property {string} default
 * @property {number} min
 * @property {number} max
 * @property {number} [step]
 * @property {string[]} [choices]
 * @property {number} [max_length]
 */

/**
 * @typedef {object} Output
 * @property {string} name
 * @property {string} type
 * @property {number} pixels
 * @property {number} sent
 * @property {number} skipped
 * @property {number} long_gaps
 * @property {number} overlong_planes
 * @property {number} errors
 * @property {string} [error]
 * @property {string[] | null} faults
 */

/** @typedef {{file: string, line: number, message: string, source: string}} Problem */
/** @typedef {{name: string, max_ma: number, asked_ma: number, delivered_ma: number}} Supply */
/** @typedef {{seq: number, show: string, text: string}} Printed */
/** @typedef {{name: string, kind: string, about: string, bundled: boolean, revision: string}} Playable */
/** @typedef {{output: string, channel: string, level: number, dot?: number, address?: string}} Codes */
/** @typedef {{pixels: number, lit: number, shown: number[], points: number[]}} Layout */

/**
 * @typedef {{type: "hello" | "result"} | {type: "layout", layout: Layout} | {type: "shows", shows: Playable[]}
 *   | {type: "status", status: Status}} ServerEvent
 */

/**
 * Where the lights are on the screen.
 * @typedef {object} Projection
 * @property {number} width in CSS pixels, like all the rest
 * @property {number} height
 * @property {number} pitch the distance between neighbours at the depth of the centre
 * @property {Float32Array} spots x, y and the distance to a neighbour, for each light
 */

/**
 * @typedef {object} Painter
 * @property {(projection: Projection) => void} place
 * @property {(rgb: Uint8Array) => void} paint
 */

export {};
