// The laboratory's settings, and their form in the address of the page.

import { parseNumber, piOver, short } from "../drawing/format.js";
import { evenly, SIZES, STEPS } from "../page/controls.js";

/**
 * @typedef {object} Settings
 * @property {string} equation
 * @property {string} scheme
 * @property {string} data
 * @property {string} norm of the error
 * @property {string} view which variable is drawn
 * @property {number} theta
 * @property {number} eps
 * @property {number} tau
 * @property {number} n
 * @property {number} t the final time
 * @property {number[]} sketch the heights of the drawn data, in hundredths
 */

export const CHOICES = {
  equation: {
    cubic: "cubic, ε²|w|²w",
    focusing: "focusing, −ε²|w|²w",
    square: "quadratic, εw²",
    modulus: "modulus, ε|w|²",
  },
  data: { rough: "rough", smooth: "smooth", step: "a step", drawn: "drawn by you" },
  norm: { H1: "H¹", L2: "L²" },
  view: { w: "the solution w", v: "the twisted v" },
};

export const RANGES = {
  theta: evenly(1, 6, 0.25),
  eps: SIZES,
  tau: [0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, ...STEPS],
  n: [16, 32, 64, 128, 256, 512, 1024],
  t: [0.25, 0.5, 1, 2, Math.PI, 4, 2 * Math.PI, 10, 16, 25, 40, 64, 100, 160, 256],
};

export const SKETCH = { points: 64, highest: 150 };

/** @type {Settings} */
export const DEFAULTS = {
  equation: "cubic",
  scheme: "NRLI1",
  data: "rough",
  norm: "H1",
  view: "w",
  theta: 2,
  eps: 0.25,
  tau: 0.05,
  n: 128,
  t: 2 * Math.PI,
  sketch: evenly(0, SKETCH.points - 1, 1).map((j) => Math.max(0, 120 - 10 * Math.abs(j - 32))),
};

/**
 * The schemes for an equation. Those in the same place have the same role.
 * @param {string} equation
 */
export function schemesFor(equation) {
  const cubic = equation === "cubic" || equation === "focusing";
  return cubic ? ["NRLI1", "NRSLI2", "Lie", "Strang", "OS18"] : ["LI1", "SLI2", "Lie", "Strang"];
}

/**
 * The settings in a query string. One that cannot be used gets its default, and a notice.
 * @param {string} query
 * @returns {{settings: Settings, notices: string[]}}
 */
export function readSettings(query) {
  const given = new URLSearchParams(query);
  /** @type {string[]} */
  const notices = [];

  /**
   * @template T
   * @param {string} name
   * @param {T} fallback
   * @param {string} expected
   * @param {(text: string) => T | null} parse
   */
  function read(name, fallback, expected, parse) {
    const text = given.get(name);
    if (text === null) return fallback;
    const value = text.length <= 1000 ? parse(text) : null;
    if (value !== null) return value;
    const quoted = text.length > 30 ? `${text.slice(0, 30)}…` : text;
    notices.push(
      `The link has ${name} = “${quoted}”, but it must be ${expected}: using the default.`,
    );
    return fallback;
  }

  /** @type {(name: string, options: string[], fallback: string) => string} */
  const oneOf = (name, options, fallback) =>
    read(name, fallback, `one of ${options.join(", ")}`, (text) =>
      options.includes(text) ? text : null,
    );

  /** @param {keyof typeof CHOICES} name */
  const choice = (name) => oneOf(name, Object.keys(CHOICES[name]), DEFAULTS[name]);

  /** @param {keyof typeof RANGES} name */
  function number(name) {
    const low = Math.min(...RANGES[name]);
    const high = Math.max(...RANGES[name]);
    return read(name, DEFAULTS[name], `a number from ${short(low)} to ${short(high)}`, (text) => {
      const value = parseNumber(text);
      return low <= value && value <= high ? value : null;
    });
  }

  const { points, highest } = SKETCH;
  const equation = choice("equation");
  const schemes = schemesFor(equation);
  const settings = {
    equation,
    scheme: oneOf("scheme", schemes, schemes[0]),
    data: choice("data"),
    norm: choice("norm"),
    view: choice("view"),
    theta: number("theta"),
    eps: number("eps"),
    tau: number("tau"),
    n: Number(oneOf("n", RANGES.n.map(String), String(DEFAULTS.n))),
    t: number("t"),
    sketch: read(
      "sketch",
      DEFAULTS.sketch,
      `${points} whole numbers within ±${highest}`,
      (text) => {
        const heights = text.split("_").map((item) => (/^-?\d+$/.test(item) ? Number(item) : NaN));
        const fit = heights.length === points && heights.every((y) => Math.abs(y) <= highest);
        return fit ? heights : null;
      },
    ),
  };
  return { settings, notices };
}

/** The query string that `readSettings` turns into these settings. @param {Settings} settings */
export function writeSettings({ sketch, ...rest }) {
  const pairs = Object.entries(rest).map(([name, value]) => {
    const q = typeof value === "number" ? piOver(value) : null;
    return `${name}=${q === null ? value : `pi/${q}`}`;
  });
  const hasDrawn = String(sketch) !== String(DEFAULTS.sketch);
  if (hasDrawn || rest.data === "drawn") pairs.push(`sketch=${sketch.join("_")}`);
  return `?${pairs.join("&")}`;
}
