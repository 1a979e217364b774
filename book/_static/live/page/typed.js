// A field in which the reader types a number, such as 0.05, 1/8 or pi/12.

import { element, setText } from "../drawing/dom.js";
import { parseNumber } from "../drawing/format.js";

export class NumberField {
  #shown = "";
  #typing = false;
  /** Says why the last entry was refused. Its owner places it. */
  refusal = element("p", { class: "live-notice", role: "alert" });

  /**
   * @param {string} label
   * @param {(value: number) => string | null} objection what a refused value should have been;
   *   the value is NaN if the entry is no number
   * @param {(value: number) => void} onEntry
   */
  constructor(label, objection, onEntry) {
    this.input = element("input", {
      type: "text",
      "aria-label": `Type the ${label}`,
      title: "Type a number, such as 0.05, 1/8 or pi/12",
      autocapitalize: "off",
      autocomplete: "off",
      autocorrect: "off",
      spellcheck: "false",
      enterkeyhint: "done",
      maxlength: 30,
    });
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("input", () => {
      this.#typing = true;
      setText(this.refusal, ""); // typing the present value again causes no change
    });
    this.input.addEventListener("blur", () => this.#endTyping());
    this.input.addEventListener("change", () => {
      const entry = this.input.value;
      const value = parseNumber(entry);
      const expected = objection(value);
      this.#endTyping();
      setText(this.refusal, expected === null ? "" : `“${entry}” is not ${expected}.`);
      if (expected === null) onEntry(value);
    });
  }

  /** Show the present value, but never over what the reader is typing. @param {string} text */
  show(text) {
    if (text === this.#shown) return;
    this.#shown = text;
    setText(this.refusal, "");
    if (this.#typing) return;
    this.input.value = text;
    if (this.input === document.activeElement) this.input.select(); // typing still replaces it
  }

  #endTyping() {
    this.#typing = false;
    this.input.value = this.#shown;
  }
}
