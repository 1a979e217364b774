// The reader's last drawing, kept in the browser for visits whose link has none.

import { DEFAULTS, readSettings } from "./settings.js";

const KEY = "lribook:drawing";

/** @param {number[]} sketch */
export function keepDrawing(sketch) {
  try {
    localStorage.setItem(KEY, sketch.join("_"));
  } catch {
    // The browser may forbid storage. The address of the page has the drawing too.
  }
}

/** The kept drawing, or else the default one. */
export function keptDrawing() {
  try {
    return readSettings(`sketch=${localStorage.getItem(KEY)}`).settings.sketch;
  } catch {
    return DEFAULTS.sketch;
  }
}
