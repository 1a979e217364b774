// The laboratory's spectrum: the size of each mode and of its error, and where most error lies.

import { SCHEME_COLOURS } from "../book.js";
import { box, element, setText } from "../drawing/dom.js";
import { short } from "../drawing/format.js";
import { Plot } from "../drawing/plot.js";
import { FLOOR, isCertain } from "../numerics/accurate.js";
import { difference, entry, modulus } from "../numerics/complex.js";
import { evenly, Menu } from "../page/controls.js";
/** @import { Axis } from "../drawing/axis.js" */
/** @import { Point } from "../drawing/plot.js" */
/** @import { Vector } from "../numerics/complex.js" */
/** @import { Moment } from "./panels.js" */

const EXTENTS = { 8: "|l| ≤ 8", 32: "|l| ≤ 32", 128: "|l| ≤ 128", Infinity: "all" };
const MOST_DOTS = 65; // more modes than this are drawn as a plain line
const DIGIT_WIDTH = 7; // pixels
const LISTED = 5;

export class Spectrum {
  #plot = new Plot("The sizes of the Fourier coefficients and of their errors");
  #largest = element("p", { class: "live-largest" });
  #extent;
  element = this.#plot.element;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#extent = new Menu("modes shown", { options: EXTENTS, value: "Infinity" }, onChange);
    this.element.append(box("footer", this.#largest, this.#extent.element));
  }

  /** @param {Moment} moment */
  draw({ experiment, frame }) {
    const { problem, runs, exact, doubts, norm } = experiment;
    const { grid } = problem;
    const plot = this.#plot;
    const w = runs[0].states[frame];
    const modes = [...grid.modes].sort((a, b) => a - b);
    const highest = Math.min(grid.n / 2, Number(this.#extent.value));
    /** @type {(u: Vector) => Point[]} */
    const spectrum = (u) => modes.map((l) => [l, modulus(entry(u, grid.index(l)))]);
    const own = { colour: SCHEME_COLOURS[runs[0].scheme], width: 1.5 };
    const faint = { width: 1, alpha: 0.6 };
    plot.begin({
      title: "Its spectrum",
      x: modeAxis(highest, plot.width),
      y: { label: "size of the mode", range: [FLOOR, 10], log: true },
    });
    plot.legend([
      { text: runs[0].scheme, ...own },
      { text: "its error", ...faint },
    ]);

    /** @type {(points: Point[], style: typeof faint | typeof own) => void} */
    const trace = (points, style) => {
      const shown = points.filter(([l]) => Math.abs(l) <= highest);
      plot.line(shown, style);
      if (shown.length <= MOST_DOTS) plot.dots(shown, { ...style, radius: 2 });
    };
    /** @type {Point[]} */
    let errors = [];
    if (exact[frame]) {
      // An error that is certain as a whole can still be in doubt in the modes that add least to it.
      const gaps = spectrum(doubts[frame]);
      errors = spectrum(difference(w, exact[frame]));
      trace(
        errors.map(([l, size], j) => [l, isCertain(size, gaps[j][1]) ? size : NaN]),
        faint,
      );
    }
    trace(spectrum(w), own);
    setText(this.#largest, largestShares(errors, norm));
  }
}

/**
 * The modes up to `highest`, with as many of their numbers as fit.
 * @param {number} highest a power of two
 * @param {number} width in pixels
 * @returns {Axis}
 */
function modeAxis(highest, width) {
  const room = DIGIT_WIDTH * (String(-highest).length + 1);
  const spacing = Math.max(1, 2 ** Math.ceil(Math.log2((2 * highest * room) / width)));
  const ticks = evenly(-highest, highest, highest <= 16 ? 1 : spacing).map((value) => ({
    value,
    text: value % spacing === 0 ? short(value) : "",
  }));
  return { label: "mode l", range: [-highest, highest], ticks };
}

/**
 * The pairs of modes ±l that hold most of the squared error, in words.
 * @param {Point[]} errors
 * @param {number} norm the r of H^r
 */
function largestShares(errors, norm) {
  /** @type {number[]} */
  const squares = [];
  for (const [l, size] of errors) {
    const k = Math.abs(l);
    squares[k] = (squares[k] ?? 0) + (Math.max(1, k) ** norm * size) ** 2;
  }
  const total = squares.reduce((sum, square) => sum + square, 0);
  if (total < FLOOR ** 2) return "";
  const shares = squares
    .map((square, k) => ({ k, percent: Math.round((100 * square) / total) }))
    .sort((a, b) => squares[b.k] - squares[a.k])
    .slice(0, LISTED)
    .filter(({ percent }, place) => percent > 0 || place === 0)
    .map(({ k, percent }) => `${k ? "±" : ""}${k}\u00a0(${percent || "<1"}%)`);
  return `Largest shares of the squared error: the modes ${shares.join(", ")}.`;
}
