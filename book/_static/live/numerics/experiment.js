// Schemes run on one problem, and their errors, as far as these are certain.

import { isCertain } from "./accurate.js";
import { blowUpTime, mayBlowUp } from "./blow-up.js";
import { difference } from "./complex.js";
import { inTurns, Run } from "./run.js";
/** @import { AccurateSolution } from "./accurate.js" */
/** @import { Vector } from "./complex.js" */
/** @import { Work } from "./run.js" */

export class Experiment {
  #accurate;
  #rung = 0;

  /**
   * @param {AccurateSolution} accurate
   * @param {{schemes: string[], tau: number, norm: number}} options `norm` is the r of H^r
   */
  constructor(accurate, { schemes, tau, norm }) {
    this.#accurate = accurate;
    this.problem = accurate.problem;
    this.norm = norm;
    this.runs = schemes.map((scheme) => new Run(this.problem, scheme, tau));
    /** The accurate state at each frame judged so far. */
    this.exact = [this.problem.phi];
    /** The difference between the two accurate runs at those frames. */
    this.doubts = [this.problem.grid.zeros()];
    /** For each run, its error at those frames. A failed run has fewer. */
    this.errors = schemes.map(() => [0]);
    /** The run that gave the last accurate state. @type {Run | null} */
    this.reference = null;
    /** Whether the accurate solution was given up before the runs ended. */
    this.uncertain = false;
    /** The time at which the solution itself was found to blow up. @type {number | null} */
    this.blowUp = null;
    this.done = false;
  }

  /** The runs and the accurate solution take turns, so the runs need not wait. @returns {Work} */
  *work() {
    yield* inTurns(this.#solve(), this.#judge());
    this.done = true;
  }

  /** @returns {Work} */
  *#solve() {
    for (let frame = 1; frame <= this.problem.frames; frame++) {
      for (const run of this.runs) yield* run.reach(frame);
    }
  }

  /**
   * Measure the errors frame by frame, and refine where they are not certain. If the solution may
   * blow up, follow it even after all runs have failed, to learn whether it does.
   * @returns {Work}
   */
  *#judge() {
    while (this.exact.length <= this.problem.frames) {
      const frame = this.exact.length;
      for (const run of this.runs) yield* run.reach(frame);
      if (this.runs.every((run) => !run.states[frame]) && !mayBlowUp(this.problem)) return;

      const pair = this.#accurate.pair(this.#rung);
      if (!pair) {
        this.uncertain = true;
        return;
      }
      yield* pair.coarse.reach(frame);
      yield* pair.fine.reach(frame);
      if (!this.#accept(frame, pair)) {
        if (mayBlowUp(this.problem)) this.blowUp = yield* blowUpTime(pair, frame);
        if (this.blowUp !== null) return;
        this.#rung++;
        this.uncertain = this.#allAreLost() && !this.#accurate.isQuick(this.#rung);
        if (this.uncertain) return;
      }
      yield;
    }
  }

  /**
   * Whether the errors have reached half the size of a solution that cannot blow up. They can then
   * grow little more. But the wave may be chaotic, and each further frame needs finer runs.
   */
  #allAreLost() {
    const last = this.exact.length - 1;
    const size = this.problem.grid.norm(this.exact[last], this.norm);
    return !mayBlowUp(this.problem) && this.errors.every((errors) => errors[last] > size / 2);
  }

  /**
   * Record the errors at a frame, if the two accurate runs agree well enough.
   * @param {number} frame
   * @param {{coarse: Run, fine: Run}} pair
   */
  #accept(frame, { coarse, fine }) {
    const exact = fine.states[frame];
    if (!exact || !coarse.states[frame]) return false;
    const distance = (/** @type {Vector} */ w) =>
      this.problem.grid.norm(difference(w, exact), this.norm);
    const gap = distance(coarse.states[frame]);
    const errors = this.runs.map(({ states }) => (states[frame] ? distance(states[frame]) : null));
    if (errors.some((error) => error !== null && !isCertain(error, gap))) return false;
    // A run near its failure has so large an error that any two accurate runs would pass.
    const size = this.problem.grid.norm(exact, this.norm);
    if (mayBlowUp(this.problem) && !isCertain(size, gap)) return false;

    errors.forEach((error, k) => error !== null && this.errors[k].push(error));
    this.exact.push(exact);
    this.doubts.push(difference(coarse.states[frame], exact));
    this.reference = fine;
    return true;
  }
}
