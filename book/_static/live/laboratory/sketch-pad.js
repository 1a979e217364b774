// A panel on which the reader draws the data, with the pointer or the arrow keys.

import { COLOURS } from "../book.js";
import { SPACE } from "../drawing/axis.js";
import { box } from "../drawing/dom.js";
import { Plot } from "../drawing/plot.js";
import { button } from "../page/controls.js";
import { onArrowKeys } from "../page/keys.js";
import { keepDrawing, keptDrawing, onDrawingElsewhere } from "./kept-drawing.js";
import { SKETCH } from "./settings.js";
/** @import { Point } from "../drawing/plot.js" */

const { points, highest } = SKETCH;
const KEY_STEP = 10;

/** @type {(value: number, low: number, high: number) => number} */
const nearestWithin = (value, low, high) => Math.max(low, Math.min(high, Math.round(value)));

export class SketchPad {
  #plot = new Plot("The data. Draw with the pointer, or with the arrow keys.", "low live-pad");
  #cursor = points / 2;
  /** The drawings that Undo brings back, the latest last. @type {number[][]} */
  #earlier = [];
  #undo = button("Undo the last stroke", () => {
    const earlier = this.#earlier.pop();
    if (!earlier) return;
    this.heights = earlier;
    this.#changed();
  });
  #onChange;
  element = box("sketch", this.#plot.element, box("player", this.#undo));

  /** @param {number[]} heights in hundredths @param {() => void} onChange */
  constructor(heights, onChange) {
    this.heights = [...heights];
    this.#onChange = onChange;
    const { canvas } = this.#plot;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#remember();
      this.#cursor = this.#locate(event).index;
      this.#strokeTo(this.#locate(event));
      this.#changed();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      this.#strokeTo(this.#locate(event));
      this.#changed();
    });
    onArrowKeys(canvas, (right, up) => {
      if (up) this.#remember();
      this.#cursor = (this.#cursor + right + points) % points;
      const height = this.heights[this.#cursor] + KEY_STEP * up;
      this.heights[this.#cursor] = nearestWithin(height, -highest, highest);
      if (up) this.#changed();
      else onChange();
    });
    onDrawingElsewhere((before, after) => {
      if (String(before) !== String(this.heights)) return; // this tab shows a shared drawing
      this.#earlier.push(this.heights);
      this.heights = [...after];
      onChange();
    });
  }

  /** A stroke replaces the drawing on the pad, and the kept one, which may be another. */
  #remember() {
    const kept = keptDrawing();
    if (String(kept) !== String(this.heights)) this.#earlier.push([...kept]);
    this.#earlier.push([...this.heights]);
  }

  #changed() {
    keepDrawing(this.heights);
    this.#onChange();
  }

  draw() {
    this.#undo.ariaDisabled = String(this.#earlier.length === 0);
    const y = { label: "φ", range: [-highest / 100, highest / 100] };
    this.#plot.begin({
      title: "Draw the data here, with the pointer or the arrow keys",
      x: SPACE,
      y,
    });
    /** @type {Point[]} */
    const polygon = [...this.heights, this.heights[0]].map((height, j) => [
      2 * Math.PI * (j / points - 0.5),
      height / 100,
    ]);
    this.#plot.fill([[-Math.PI, 0], ...polygon, [Math.PI, 0]], { colour: COLOURS[0], alpha: 0.15 });
    this.#plot.line(polygon, { colour: COLOURS[0], width: 2 });
    this.#plot.dots([polygon[this.#cursor]], { hollow: true, radius: 4.5 });
  }

  /** @param {PointerEvent} event */
  #locate(event) {
    const [x, y] = this.#plot.locate(event);
    return {
      index: nearestWithin((x / (2 * Math.PI) + 0.5) * points, 0, points - 1),
      height: nearestWithin(100 * y, -highest, highest),
    };
  }

  /**
   * A straight stroke from the cursor, so that a fast hand leaves no gaps.
   * @param {{index: number, height: number}} end
   */
  #strokeTo({ index, height }) {
    const start = this.heights[this.#cursor];
    const length = Math.abs(index - this.#cursor);
    for (let k = 1; k < length; k++) {
      const j = this.#cursor + k * Math.sign(index - this.#cursor);
      this.heights[j] = Math.round(start + ((height - start) * k) / length);
    }
    this.heights[index] = height;
    this.#cursor = index;
  }
}
