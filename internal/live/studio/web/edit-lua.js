// As much of Lua's syntax as highlighting and indentation need. It accepts any text.

/**
 * @typedef {object} Token
 * @property {"comment" | "string" | "number" | "keyword" | "name" | "other"} kind
 * @property {string} text
 * @property {number} at from the start of the line
 */

/**
 * @typedef {object} Line
 * @property {string} text
 * @property {Token[]} tokens which cover the text
 * @property {string} openBefore how the long string or comment that it begins in was opened, such as "--[=["
 * @property {string} openAfter the same at its end
 */

export const keywords = [
  "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local", "nil", "not", "or",
  "repeat", "return", "then", "true", "until", "while",
];

/** @type {[Token["kind"], RegExp][]} */
const patterns = [
  ["comment", /--.*/sy],
  ["string", /"(?:[^"\\]|\\.?)*"?|'(?:[^'\\]|\\.?)*'?/sy],
  ["number", /0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y],
  ["name", /[A-Za-z_]\w*(?:\.(?!\.)(?:[A-Za-z_]\w*)?)*/y],
  ["other", /\s+|\.\.\.?|./suy],
];
const longOpening = /(?:--)?\[=*\[/y;
const openers = new Set(["function", "do", "then", "else", "repeat", "{", "("]);
const closers = new Set(["end", "else", "elseif", "until", "}", ")"]);

/**
 * @param {RegExp} sticky
 * @param {string} text
 * @param {number} at
 */
function matchAt(sticky, text, at) {
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0] ?? "";
}

/**
 * @param {string} text
 * @param {string} openBefore
 * @returns {Line}
 */
export function parseLine(text, openBefore) {
  /** @type {Token[]} */
  const tokens = [];
  let open = openBefore;
  for (let at = 0; at < text.length; at += tokens[tokens.length - 1].text.length) {
    const opening = open ? "" : matchAt(longOpening, text, at);
    open ||= opening;
    if (!open) {
      tokens.push(shortToken(text, at));
      continue;
    }
    const closing = open.replace("--", "").replaceAll("[", "]");
    const found = text.indexOf(closing, at + opening.length);
    const end = found < 0 ? text.length : found + closing.length;
    tokens.push({ kind: open.startsWith("--") ? "comment" : "string", text: text.slice(at, end), at });
    if (found >= 0) open = "";
  }
  return { text, tokens, openBefore, openAfter: open };
}

/**
 * @param {string} line
 * @param {number} at
 * @returns {Token}
 */
function shortToken(line, at) {
  for (const [kind, pattern] of patterns) {
    const text = matchAt(pattern, line, at);
    if (text) return { kind: kind === "name" && keywords.includes(text) ? "keyword" : kind, text, at };
  }
  throw new Error("the last pattern matches any character");
}

/**
 * Returns the one or two tokens that touch a place in a line.
 * @param {Line} line
 * @param {number} column
 */
export function tokensAt(line, column) {
  return line.tokens.filter(({ at, text }) => at <= column && column <= at + text.length);
}

/** @param {string} text */
export function indentOf(text) {
  return matchAt(/[ \t]*/y, text, 0);
}

/** @param {Line} line */
export function startsWithCloser(line) {
  return closers.has(line.tokens.find((token) => token.text.trim())?.text ?? "");
}

/**
 * Returns the row on which the innermost block or bracket around a place was opened, or -1.
 * @param {Line[]} lines
 * @param {number} row
 * @param {number} column
 */
export function openingRow(lines, row, column) {
  const rows = [];
  for (const [i, { tokens }] of lines.slice(0, row + 1).entries()) {
    for (const { text, at } of tokens) {
      if (i === row && at >= column) break;
      if (closers.has(text)) rows.pop();
      if (openers.has(text)) rows.push(i);
    }
  }
  return rows.at(-1) ?? -1;
}

/**
 * Returns the calls around a place in a line, innermost first, each with the number of the argument, from 0.
 * @param {Line} line
 * @param {number} column
 */
export function callsAround(line, column) {
  const calls = [];
  let name = "";
  for (const { kind, text } of line.tokens.filter(({ at }) => at < column)) {
    if (text === "(" || text === "{") calls.unshift({ name, argument: 0 });
    if (text === ")" || text === "}") calls.shift();
    if (text === "," && calls.length > 0) calls[0].argument++;
    if (text.trim()) name = kind === "name" ? text : "";
  }
  return calls;
}
