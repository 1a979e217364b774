// Taking a run away: as a link, or as a Python program.

import { box, element, setText } from "../drawing/dom.js";
import { button } from "../page/controls.js";
import { HAS_PYTHON } from "../python/interpreter.js";
import { Runner } from "../python/runner.js";

const ADDRESS_DELAY = 300; // milliseconds; browsers limit how often a page may change its address

export class Sharing {
  #query = location.search;
  #timer = 0;
  #note = element("span", { role: "status" });
  #code = element("pre", { class: "live-code", tabindex: 0, "aria-label": "Python", hidden: "" });
  #runner = new Runner(() => ({ code: this.#program() }));
  #program;

  /** @param {() => string} write the program for the present settings */
  constructor(write) {
    this.#program = write;
    const program = button("Python for this run", () => {
      this.#code.hidden = false;
      this.update();
      if (HAS_PYTHON) this.element.append(this.#runner.bar, this.#runner.output);
      this.#copy(write(), "Copy it from below.");
    });
    const link = button("Copy the link", () => {
      this.#writeAddress();
      const address = new URL(location.href);
      address.hash = this.element.closest("figure")?.id ?? "";
      this.#copy(address.href, "Copy it from the address bar.");
    });
    /** @type {HTMLElement} */
    this.element = box("sharing", box("player", program, link, this.#note), this.#code);
  }

  /** @param {string} query the settings, for the address of the page */
  remember(query) {
    this.#query = query;
    setText(this.#note, "");
    this.#runner.stop(); // its program is about to change
    this.#runner.clear();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#writeAddress(), ADDRESS_DELAY);
  }

  update() {
    if (!this.#code.hidden) setText(this.#code, this.#program());
  }

  #writeAddress() {
    history.replaceState(null, "", location.pathname + this.#query + location.hash);
  }

  /** @param {string} text @param {string} failure */
  async #copy(text, failure) {
    try {
      await navigator.clipboard.writeText(text);
      setText(this.#note, "Copied.");
    } catch {
      setText(this.#note, failure); // the browser may refuse, or have no clipboard on plain HTTP
    }
  }
}
