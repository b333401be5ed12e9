// Where text is kept: files with lumen, and drafts in the browser.

/** A request that lumen has refused. Its status is 0 if there was no answer. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{error: string, uses?: string[]}} body
   */
  constructor(status, { error, uses }) {
    super(error);
    this.status = status;
    this.uses = uses;
  }
}

/**
 * @template T
 * @param {string} method
 * @param {string} path below api/
 * @param {Record<string, string>} query
 * @param {string} [body]
 * @returns {Promise<T>}
 */
export async function request(method, path, query = {}, body) {
  const [url, patienceMS] = [`api/${path}?${new URLSearchParams(query)}`, 20000];
  const response = await fetch(url, { method, body, signal: AbortSignal.timeout(patienceMS) }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!response || !answer) throw new Refusal(0, { error: "lumen did not answer. Your draft is kept here." });
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

/** @param {string} name */
export function pathOf(name) {
  return `editor/files/${encodeURIComponent(name)}`;
}

/** @typedef {{text: string, revision: string}} StoredDraft with the revision of the file that it began as */

const draftVersion = 1;

/** The unsaved texts of one shows folder. They outlive the page, unless the browser refuses to store them. */
export class Drafts {
  /** @type {Map<string, StoredDraft>} those that it has refused */
  #unstored = new Map();
  #prefix;

  /** @param {string} folder */
  constructor(folder) {
    this.#prefix = `lumen draft ${folder}//`;
    addEventListener("beforeunload", (event) => this.#unstored.size > 0 && event.preventDefault());
  }

  names() {
    const keys = unlessRefused(() => Object.keys(localStorage)) ?? [];
    const stored = keys.filter((key) => key.startsWith(this.#prefix)).map((key) => key.slice(this.#prefix.length));
    return new Set([...stored, ...this.#unstored.keys()]);
  }

  /**
   * @param {string} name
   * @returns {StoredDraft | null}
   */
  get(name) {
    const stored = unlessRefused(() => JSON.parse(localStorage.getItem(this.#prefix + name) ?? "null"));
    return this.#unstored.get(name) ?? (stored?.version === draftVersion ? stored : null);
  }

  /**
   * @param {string} name
   * @param {StoredDraft | null} draft
   * @returns {boolean} whether it will survive a reload
   */
  set(name, draft) {
    this.#unstored.delete(name);
    const done = unlessRefused(() => {
      if (draft) localStorage.setItem(this.#prefix + name, JSON.stringify({ ...draft, version: draftVersion }));
      else localStorage.removeItem(this.#prefix + name);
      return true;
    });
    if (draft && !done) this.#unstored.set(name, draft);
    return !this.#unstored.has(name);
  }

  /**
   * @param {string} from
   * @param {string} to
   */
  move(from, to) {
    this.set(to, this.get(from));
    this.set(from, null);
  }
}

/**
 * A browser's storage may be full or turned off.
 * @template T
 * @param {() => T} use
 */
function unlessRefused(use) {
  try {
    return use();
  } catch {
    return null;
  }
}
