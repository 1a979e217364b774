// The reader's last drawing, kept in the browser for visits whose link has none.

import { DEFAULTS, readSettings } from "./settings.js";

const KEY = "lribook:drawing";

/** @param {string | null} stored */
const parsed = (stored) => readSettings(`sketch=${stored}`).settings.sketch;

/** Follow the other tabs. @param {(before: number[], after: number[]) => void} follow */
export function onDrawingElsewhere(follow) {
  addEventListener("storage", ({ key, oldValue, newValue }) => {
    if (key === KEY && newValue !== null) follow(parsed(oldValue), parsed(newValue));
  });
}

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
    return parsed(localStorage.getItem(KEY));
  } catch {
    return DEFAULTS.sketch;
  }
}
