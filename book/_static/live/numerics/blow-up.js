// Whether the solution of a quadratic equation blows up.
//
// A fixed step cannot tell: however small it is, it fails or goes astray just before the pole.
// Steps that shrink as the wave grows come very close to the pole, in a few hundred steps.

import { entries, modulus } from "./complex.js";
import { SolverError } from "./equations.js";
import { timeOf } from "./run.js";
import { SCHEMES } from "./schemes.js";
/** @import { Vector } from "./complex.js" */
/** @import { Problem, Run } from "./run.js" */

const GROWTH_PER_STEP = 0.02; // the most by which the nonlinearity may change the wave, relatively
/** A larger ε|w| counts as a blow-up. Not far beyond it, rounding errors stop SLI2. */
const LARGEST_RATE = 1e4;
const AGREEMENT = 1e-3; // of two times, relatively

/** The cubic equations keep their mass, which bounds them. @param {Problem} problem */
export function mayBlowUp({ equation }) {
  return equation.kind !== "cubic";
}

/**
 * The time of the blow-up, if both runs find the same one between `frame` and the frame before.
 * @param {{coarse: Run, fine: Run}} pair
 * @param {number} frame
 * @returns {Generator<void, number | null, void>}
 */
export function* blowUpTime({ coarse, fine }, frame) {
  const time = yield* poleBefore(fine, frame);
  if (time === null) return null;
  const other = yield* poleBefore(coarse, frame);
  return other !== null && Math.abs(other - time) <= AGREEMENT * time ? time : null;
}

/**
 * Repeat the run's way to `frame` from the frame before, with shrinking steps.
 * @param {Run} run
 * @param {number} frame
 * @returns {Generator<void, number | null, void>}
 */
function* poleBefore({ problem, scheme, tau, states }, frame) {
  if (!states[frame - 1]) return null;
  const w = states[frame - 1].slice();
  let t = timeOf(problem, frame - 1);
  while (t < timeOf(problem, frame)) {
    const rate = problem.equation.strength * heightBound(w);
    if (rate > LARGEST_RATE) return t;
    const step = Math.min(tau, GROWTH_PER_STEP / rate);
    try {
      SCHEMES[scheme](problem, step)(w);
    } catch (error) {
      if (error instanceof SolverError) return null;
      throw error;
    }
    t += step;
    yield;
  }
  return null;
}

/** A bound of |w| at all points. @param {Vector} w */
function heightBound(w) {
  return entries(w).reduce((sum, z) => sum + modulus(z), 0);
}
