// A reader's code for one cell. The browser keeps it, and all tabs that show the cell share it.

const MOST_VERSIONS = 20;

export class Answer {
  /** Versions that were replaced as a whole, the latest first. @type {string[]} */
  earlier = [];
  /** Whether the storage, which may be full or forbidden, took the last change. */
  #saved = true;
  #key;
  #original;
  /** The code in the storage when this tab last read or wrote it. */
  #stored;

  /**
   * @param {string} key
   * @param {string} original the book's code
   * @param {() => void} onChange called when another tab has changed the answer
   */
  constructor(key, original, onChange) {
    this.#key = key;
    this.code = this.#stored = this.#original = original;
    this.#read();
    // A page in the browser's history gets no storage events, so it looks again when it is shown.
    for (const event of ["storage", "pageshow", "focus"]) {
      addEventListener(event, () => {
        if (!this.#saved) return;
        this.#read();
        onChange();
      });
    }
    addEventListener("beforeunload", (event) => {
      if (this.atRisk) event.preventDefault(); // the browser then asks before it leaves
    });
  }

  get edited() {
    return this.code !== this.#original;
  }

  get atRisk() {
    return !this.#saved && (this.edited || this.earlier.length > 0);
  }

  /** @param {string} code */
  edit(code) {
    const stored = read(this.#key);
    if (stored !== null && stored !== this.#stored) this.#setAside(stored); // from another tab
    this.code = code;
    this.#mergeVersions();
    const codeSaved = write(this.#key, this.edited ? code : null);
    if (codeSaved) this.#stored = code;
    const versions = this.earlier.length > 0 ? JSON.stringify(this.earlier) : null;
    this.#saved = write(`${this.#key}:earlier`, versions) && codeSaved;
  }

  reset() {
    this.#setAside(this.code);
    this.edit(this.#original);
  }

  /** The code that gives way goes to the end of the list, so that every version comes in turn. */
  undo() {
    if (this.edited) this.earlier.push(this.code);
    this.edit(this.earlier[0]);
  }

  /** @param {string} code */
  #setAside(code) {
    if (code !== this.#original) this.earlier.unshift(code);
  }

  #read() {
    const stored = read(this.#key);
    if (stored === null) this.#setAside(this.code); // the storage may have been cleared
    this.code = this.#stored = stored ?? this.#original;
    this.#mergeVersions();
  }

  /** Add the stored versions to those of this tab, and leave out the present code. */
  #mergeVersions() {
    const versions = new Set([...this.earlier, ...texts(read(`${this.#key}:earlier`))]);
    versions.delete(this.code);
    this.earlier = [...versions].slice(0, MOST_VERSIONS);
  }
}

/** @param {string} key */
function read(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** Returns whether it worked. @param {string} key @param {string | null} text */
function write(key, text) {
  try {
    if (text === null) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** @param {string | null} json @returns {string[]} */
function texts(json) {
  try {
    return JSON.parse(json ?? "[]").map(String);
  } catch {
    return [];
  }
}
