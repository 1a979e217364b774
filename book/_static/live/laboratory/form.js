// The laboratory's controls, which hold its settings.

import { box } from "../drawing/dom.js";
import { sizeText, timeText } from "../drawing/format.js";
import { Menu, named, Slider } from "../page/controls.js";
import { CHOICES, RANGES, schemesFor } from "./settings.js";
import { SketchPad } from "./sketch-pad.js";
/** @import { Settings } from "./settings.js" */

export class Form {
  #menus;
  #sliders;
  /** @type {SketchPad} */
  #pad;
  #schemes;

  /** @param {Settings} first @param {() => void} onChange */
  constructor(first, onChange) {
    const changed = () => {
      this.#adapt();
      onChange();
    };
    /** @type {(label: string, name: keyof typeof CHOICES) => Menu} */
    const menu = (label, name) =>
      new Menu(label, { options: CHOICES[name], value: first[name] }, changed);
    /**
     * @type {(label: string, name: keyof typeof RANGES, text: (value: number) => string) => Slider}
     */
    const slider = (label, name, text) =>
      new Slider(label, { values: RANGES[name], value: first[name], text }, changed);

    this.#schemes = schemesFor(first.equation);
    this.#menus = {
      equation: menu("equation", "equation"),
      scheme: new Menu("scheme", { options: named(this.#schemes), value: first.scheme }, changed),
      data: menu("data", "data"),
      view: menu("draw", "view"),
      norm: menu("norm of the error", "norm"),
    };
    this.#sliders = {
      eps: slider("size ε", "eps", sizeText),
      tau: slider("step τ", "tau", timeText),
      t: slider("final time", "t", timeText),
      n: slider("modes N", "n", String),
      theta: slider("smoothness θ", "theta", String),
    };
    this.#pad = new SketchPad(first.sketch, changed);
    const controls = [...Object.values(this.#menus), ...Object.values(this.#sliders)];
    const grid = box("controls", ...controls.map((control) => control.element));
    this.element = box("form", grid, this.#pad.element);
    this.#adapt();
  }

  /** @returns {Settings} */
  get settings() {
    const controls = Object.entries({ ...this.#menus, ...this.#sliders });
    const values = Object.fromEntries(controls.map(([name, control]) => [name, control.value]));
    return /** @type {Settings} */ ({ ...values, sketch: [...this.#pad.heights] });
  }

  draw() {
    if (!this.#pad.element.hidden) this.#pad.draw();
  }

  /** Offer the schemes of the chosen equation, and the controls of the chosen data. */
  #adapt() {
    const { equation, scheme, data } = this.#menus;
    const schemes = schemesFor(equation.value);
    if (schemes[0] !== this.#schemes[0]) {
      scheme.offer(named(schemes), schemes[this.#schemes.indexOf(scheme.value)] ?? schemes[0]);
      this.#schemes = schemes;
    }
    this.#sliders.theta.element.style.visibility = data.value === "rough" ? "" : "hidden";
    this.#pad.element.hidden = data.value !== "drawn";
  }
}
