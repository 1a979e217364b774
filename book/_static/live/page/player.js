// Play, pause, restart, and a slider and a field for the time.
//
// A change of settings leaves the time where it is, and the picture catches up as fast as the new
// run is computed. So a reader who drags a slider at the end of a run compares final states.

import { box, element, setText } from "../drawing/dom.js";
import { short, timeText } from "../drawing/format.js";
import { button } from "./controls.js";
import { NumberField } from "./typed.js";
/** @import { Stage } from "./stage.js" */

const POSITIONS = 256;

export class Player {
  /** The time wanted, as a share of the run. */
  #position = 0;
  /** The share of the run that could be shown when it was last drawn. */
  #available = 0;
  #playing = false;
  #stage;
  #toggle = button("Play", () => this.#play(!this.#playing));
  #slider = element("input", { type: "range", max: POSITIONS, "aria-label": "time" });
  /** The final time of the run. */
  #end = 1;
  #frames = 1;
  /** Says so if a typed time has moved to the nearest frame. */
  #note = element("p", { class: "live-notice", role: "alert" });
  #clock = new NumberField(
    "time",
    // The final time, as the clock rounds it, may lie a little beyond the end.
    (t) => (0 <= t && t <= 1.01 * this.#end ? null : `a time from 0 to ${timeText(this.#end)}`),
    (t) => this.#goTo(t),
  );

  /** @param {Stage} stage @param {number} duration of a whole run, in seconds */
  constructor(stage, duration) {
    this.#stage = stage;
    const restart = button("Restart", () => {
      this.#position = 0;
      this.#play(true);
    });
    this.#slider.addEventListener("input", () =>
      this.#moveTo(this.#slider.valueAsNumber / POSITIONS),
    );
    this.#clock.input.addEventListener("focus", () => this.#play(false));
    const clock = element("label", { class: "live-clock" }, "t =", this.#clock.input);
    this.element = box(
      "player",
      this.#toggle,
      restart,
      this.#slider,
      clock,
      this.#clock.refusal,
      this.#note,
    );
    stage.tick = (seconds) => this.#advance(seconds / duration);

    // A reader who wants less motion gets the end of the run, and may press Play.
    this.calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#position = this.calm ? 1 : 0;
    this.#play(!this.calm);
  }

  /**
   * The frame to draw.
   * @param {{frames: number, ready: number, final: boolean}} run `ready` is the last frame that
   *   is there, and `final` tells that no more will come
   * @param {(frame: number) => number} timeOf
   */
  frame({ frames, ready, final }, timeOf) {
    this.#available = final ? 1 : ready / frames;
    const wanted = Math.round(this.#position * frames);
    const waiting = this.calm && !this.#playing && !final && ready < wanted;
    const frame = waiting ? 0 : Math.min(wanted, ready);
    this.#end = timeOf(frames);
    this.#frames = frames;
    const time = timeOf(frame).toFixed(this.#end < 10 ? 2 : 1);
    this.#slider.valueAsNumber = Math.round(this.#position * POSITIONS);
    this.#slider.setAttribute("aria-valuetext", `t = ${time}`);
    this.#clock.show(time);
    return frame;
  }

  /** @param {number} time */
  #goTo(time) {
    const position = Math.min(1, time / this.#end);
    this.#moveTo(position);
    const saved = (Math.round(position * this.#frames) / this.#frames) * this.#end;
    if (Math.abs(saved - time) > 1e-9 * this.#end) {
      setText(this.#note, `This is the nearest saved time, ${short(saved, 4)}.`);
    }
  }

  /** @param {number} position */
  #moveTo(position) {
    this.#position = position;
    this.#play(false);
  }

  /** @param {boolean} playing */
  #play(playing) {
    if (playing && this.#position === 1) this.#position = 0;
    this.#playing = playing;
    setText(this.#note, "");
    setText(this.#toggle, playing ? "Pause" : "Play");
    this.#stage.redraw();
  }

  /** Move on, but not beyond what is computed. @param {number} share */
  #advance(share) {
    if (!this.#playing) return false;
    this.#position = Math.max(this.#position, Math.min(this.#position + share, this.#available));
    if (this.#position === 1) this.#play(false);
    return this.#playing;
  }
}
