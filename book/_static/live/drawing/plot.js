// One panel: a title, a canvas with labelled axes, and marks in the coordinates of the data.

import { fraction, ticksOf } from "./axis.js";
import { box, element, setText } from "./dom.js";
/** @import { Axis } from "./axis.js" */

/**
 * Without a colour, a mark has that of the page's text, and so follows the theme.
 * @typedef {{colour?: string, width?: number, alpha?: number, dash?: number[]}} Style
 */
/** @typedef {[number, number]} Point */

const MARGIN = { left: 52, right: 12, top: 8, bottom: 34 };
const FONT_SIZE = 12;

export class Plot {
  #title = box("title");
  #legend = box("legend");
  #legendKey = "";
  #ink = "";
  #pen;
  /** @type {{x: Axis, y: Axis}} */
  #axes = { x: { label: "", range: [0, 1] }, y: { label: "", range: [0, 1] } };
  #area = { left: 0, top: 0, width: 1, height: 1 };

  /**
   * @param {string} description for readers who cannot see the canvas
   * @param {string} shape a class in live.css
   */
  constructor(description, shape = "") {
    this.canvas = element("canvas", { role: "img", "aria-label": description });
    this.element = box(`panel ${shape}`, box("heading", this.#title, this.#legend), this.canvas);
    this.#pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  }

  /** The length of the horizontal axis, in pixels. */
  get width() {
    return Math.max(1, this.canvas.clientWidth - MARGIN.left - MARGIN.right);
  }

  /**
   * Clear the panel and draw its axes. With `equal`, a range grows so that circles are round.
   * @param {{title: string, x: Axis, y: Axis, equal?: boolean, grid?: boolean}} layout
   */
  begin({ title, x, y, equal = false, grid = true }) {
    setText(this.#title, title);
    this.#clear();
    const { left, top, width, height } = this.#area;
    const unit = Math.max(span(x) / width, span(y) / height);
    this.#axes = equal ? { x: widened(x, unit * width), y: widened(y, unit * height) } : { x, y };
    this.#drawAxes(grid);
    this.#pen.save();
    this.#pen.beginPath();
    this.#pen.rect(left - 5, top - 5, width + 10, height + 10);
    this.#pen.clip();
  }

  /** @param {(Style & {text: string, mark?: string})[]} keys `mark` is a class in live.css */
  legend(keys) {
    const legendKey = JSON.stringify(keys);
    if (legendKey === this.#legendKey) return;
    this.#legendKey = legendKey;
    const entries = keys.map(({ text, colour, alpha, dash, width, mark }) => {
      const sample = element("i", { class: mark ?? (dash ? "dashed" : "") });
      Object.assign(sample.style, { color: colour ?? "", opacity: alpha ?? 1 });
      if (!mark) sample.style.borderTopWidth = `${Math.ceil(width ?? 2)}px`;
      return element("span", {}, sample, text);
    });
    this.#legend.replaceChildren(...entries);
  }

  /** A polygonal line, with gaps at NaN. @param {Point[]} points @param {Style} style */
  line(points, style = {}) {
    this.#trace(points, style).stroke();
  }

  /** A filled polygon. @param {Point[]} points @param {Style} style */
  fill(points, style = {}) {
    this.#trace(points, style).fill();
  }

  /** A line from the bottom to the top. @param {number} x @param {Style} style */
  rule(x, style = {}) {
    this.line(
      this.#axes.y.range.map((y) => [x, y]),
      style,
    );
  }

  /** @param {Point[]} points @param {Style & {radius?: number, hollow?: boolean}} style */
  dots(points, style = {}) {
    const radius = style.radius ?? 3.5;
    const pen = this.#trace([], style);
    for (const [x, y] of points.map((point) => this.#pixel(point))) {
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
    if (style.hollow) pen.stroke();
    else pen.fill();
  }

  /** @param {Point} from @param {Point} to @param {Style} style */
  arrow(from, to, style = {}) {
    const [x0, y0] = this.#pixel(from);
    const [x, y] = this.#pixel(to);
    const angle = Math.atan2(y - y0, x - x0);
    const head = Math.min(9, 0.6 * Math.hypot(x - x0, y - y0));
    const pen = this.#trace([from, to], style);
    for (const side of [-0.45, 0.45]) {
      pen.moveTo(x, y);
      pen.lineTo(x - head * Math.cos(angle + side), y - head * Math.sin(angle + side));
    }
    pen.stroke();
  }

  /** @param {Point} at @param {string} text @param {Style & {align?: CanvasTextAlign}} style */
  text(at, text, style = {}) {
    const pen = this.#trace([], style);
    pen.textAlign = style.align ?? "center";
    pen.fillText(text, ...this.#pixel(at));
  }

  /** Words in the middle of the panel. @param {string} text */
  notice(text) {
    const { left, top, width, height } = this.#area;
    const pen = this.#trace([], { alpha: 0.8 });
    pen.textAlign = "center";
    pen.fillText(text, left + width / 2, top + height / 2, width);
  }

  /**
   * Stretch a picture over the axes, and show it up to the height y.
   * @param {HTMLCanvasElement} picture
   * @param {number} y
   */
  image(picture, y) {
    const { left, top, width, height } = this.#area;
    const pen = this.#trace([], {});
    pen.drawImage(picture, left, top, width, height);
    pen.clearRect(left, top, width, height * (1 - fraction(this.#axes.y, y)));
  }

  /** The point under the pointer, on linear axes. @param {MouseEvent} event @returns {Point} */
  locate(event) {
    const { left, top, width, height } = this.#area;
    const { x, y } = this.#axes;
    const corner = this.canvas.getBoundingClientRect();
    return [
      x.range[0] + (span(x) * (event.clientX - corner.left - left)) / width,
      y.range[1] - (span(y) * (event.clientY - corner.top - top)) / height,
    ];
  }

  /** Match the canvas to its size on the screen, and take the theme's colour and font. */
  #clear() {
    const { canvas } = this;
    const { clientWidth, clientHeight } = canvas;
    const { color, fontFamily } = getComputedStyle(canvas);
    const width = Math.round(clientWidth * devicePixelRatio);
    const height = Math.round(clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });

    this.#ink = color;
    this.#area = {
      left: MARGIN.left,
      top: MARGIN.top,
      width: this.width,
      height: Math.max(1, clientHeight - MARGIN.top - MARGIN.bottom),
    };
    const pen = this.#pen;
    pen.restore(); // lifts the last clipping
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, clientWidth + 1, clientHeight + 1);
    pen.font = `${FONT_SIZE}px ${fontFamily}`;
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    pen.lineCap = "round";
  }

  /** @param {boolean} grid */
  #drawAxes(grid) {
    const { x, y } = this.#axes;
    const { left, top, width, height } = this.#area;
    const xTicks = ticksOf(x, Math.max(3, width / 50));
    const yTicks = ticksOf(y, Math.max(3, height / 26));
    if (grid) {
      const faint = { width: 1, alpha: 0.09 };
      for (const { value } of xTicks) this.rule(value, faint);
      for (const { value } of yTicks)
        this.line(
          x.range.map((end) => [end, value]),
          faint,
        );
    }
    const [x0, x1] = x.range;
    const [y0, y1] = y.range;
    this.line([[x0, y1], [x0, y0], [x1, y0]], { width: 1, alpha: 0.45 }); // prettier-ignore

    const pen = this.#trace([], { alpha: 0.75 });
    pen.textAlign = "right";
    for (const { value, text } of yTicks) pen.fillText(text, left - 5, this.#pixel([x0, value])[1]);
    pen.textAlign = "center";
    for (const { value, text } of xTicks) {
      pen.fillText(text, this.#pixel([value, y0])[0], top + height + 11);
    }
    pen.globalAlpha = 1;
    pen.fillText(x.label, left + width / 2, top + height + 26);
    pen.rotate(-Math.PI / 2);
    pen.fillText(y.label, -top - height / 2, 8);
    pen.rotate(Math.PI / 2);
  }

  /** @param {Point} point @returns {Point} */
  #pixel([x, y]) {
    const { left, top, width, height } = this.#area;
    // A run that blows up leaves the panel, but must not leave the range of the canvas's numbers.
    const up = Math.max(-20, Math.min(20, fraction(this.#axes.y, y)));
    return [left + width * fraction(this.#axes.x, x), top + height * (1 - up)];
  }

  /** Start a path through the points, in a style. @param {Point[]} points @param {Style} style */
  #trace(points, { colour = this.#ink, width = 1.75, alpha = 1, dash = [] }) {
    const pen = this.#pen;
    pen.strokeStyle = colour;
    pen.fillStyle = colour;
    pen.lineWidth = width;
    pen.globalAlpha = alpha;
    pen.setLineDash(dash);
    pen.beginPath();
    let joined = false;
    for (const point of points) {
      const [x, y] = this.#pixel(point);
      if (joined) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      joined = !Number.isNaN(y);
    }
    return pen;
  }
}

/** @type {(axis: Axis) => number} */
const span = ({ range }) => range[1] - range[0];

/** @param {Axis} axis @param {number} length @returns {Axis} */
function widened(axis, length) {
  const middle = (axis.range[0] + axis.range[1]) / 2;
  return { ...axis, range: [middle - length / 2, middle + length / 2] };
}

/**
 * The corners of a rectangle, as a closed line.
 * @param {Point} from
 * @param {Point} to
 * @returns {Point[]}
 */
export function rectangle([x0, y0], [x1, y1]) {
  return [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]; // prettier-ignore
}

/** The points f(s) for s from 0 to 1. @param {(s: number) => Point} f */
export function curve(f, pieces = 120) {
  return Array.from({ length: pieces + 1 }, (_, k) => f(k / pieces));
}
