// Sliders, menus and buttons. They are the browser's own, so keyboard and touch work as usual.

import { box, element } from "../drawing/dom.js";
import { parseNumber, short } from "../drawing/format.js";
import { NumberField } from "./typed.js";

/**
 * The numbers from `first` to `last`.
 * @param {number} first
 * @param {number} last
 * @param {number} step
 */
export function evenly(first, last, step) {
  const length = Math.round((last - first) / step) + 1;
  return Array.from({ length }, (_, k) => Number((first + k * step).toFixed(10)));
}

/** Round steps, and then π/q for whole and half q: the whole ones are resonant. */
export const STEPS = [...evenly(0.02, 0.09, 0.01), ...evenly(32, 4, -0.5).map((q) => Math.PI / q)];

/** Sizes ε from 1/16 to 1, four to each halving. */
export const SIZES = evenly(-4, 0, 0.25).map((power) =>
  Number.isInteger(power) ? 2 ** power : Number((2 ** power).toPrecision(2)),
);

/**
 * A slider over a list of values, with a field in which any value between them can be typed.
 * If all the values are whole numbers, it takes no others.
 */
export class Slider {
  #values;
  #text;
  #onChange;
  #range;
  #field;

  /**
   * @param {string} label
   * @param {{values: number[], value: number, text?: (value: number) => string}} options
   * @param {() => void} onChange
   */
  constructor(label, { values, value, text = short }, onChange) {
    this.value = value;
    this.#values = values;
    this.#text = text;
    this.#onChange = onChange;
    this.#range = element("input", { type: "range", "aria-label": label, max: values.length - 1 });
    this.#range.addEventListener("input", () => this.choose(values[this.#range.valueAsNumber]));
    this.#field = new NumberField(label, this.#objection.bind(this), this.choose.bind(this));
    const caption = element("label", {}, `${label} =`, this.#field.input);
    this.element = box("control", caption, this.#range, this.#field.refusal);
    this.#show();
  }

  /** @param {number} value */
  choose(value) {
    this.value = value;
    this.#show();
    this.#onChange();
  }

  #show() {
    const distances = this.#values.map((other) => Math.abs(other - this.value));
    const rounded = this.#text(this.value);
    const text = parseNumber(rounded) === this.value ? rounded : short(this.value, 6);
    this.#range.valueAsNumber = distances.indexOf(Math.min(...distances));
    this.#range.setAttribute("aria-valuetext", text);
    this.#field.show(text);
  }

  /** @param {number} value */
  #objection(value) {
    const values = this.#values;
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const span = `from ${this.#text(low)} to ${this.#text(high)}`;
    if (!values.every(Number.isInteger)) {
      return low <= value && value <= high ? null : `a number ${span}`;
    }
    if (values.includes(value)) return null;
    const hasGaps = values.length <= high - low;
    return hasGaps ? `one of ${values.join(", ")}` : `a whole number ${span}`;
  }
}

export class Menu {
  #select;

  /**
   * @param {string} label
   * @param {{options: Record<string, string>, value: string}} choices the text of each value
   * @param {() => void} onChange
   */
  constructor(label, { options, value }, onChange) {
    this.#select = element("select", { "aria-label": label });
    this.#select.addEventListener("change", onChange);
    this.offer(options, value);
    this.element = element("label", { class: "live-control" }, label, this.#select);
  }

  get value() {
    return this.#select.value;
  }

  /** @param {Record<string, string>} options @param {string} value */
  offer(options, value) {
    const items = Object.entries(options).map(([key, text]) => new Option(text, key));
    this.#select.replaceChildren(...items);
    this.#select.value = value;
  }
}

/** Options for a menu whose values are their own text. @param {string[]} names */
export function named(names) {
  return Object.fromEntries(names.map((name) => [name, name]));
}

/** @param {string} text @param {() => void} onClick */
export function button(text, onClick) {
  const made = element("button", { type: "button" }, text);
  made.addEventListener("click", onClick);
  return made;
}
