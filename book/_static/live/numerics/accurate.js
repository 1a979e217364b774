// The accurate solution: a ladder of runs with ever smaller steps, each checked by the one before.
//
// Two runs can agree and both be wrong if their steps are resonant. So even the first rung has a
// step below π/K², where K is the highest mode, and no phase on the grid makes a whole turn in it.
// Where that would take too long, the steps are π/q for ever larger primes q. A phase 2mn then makes
// whole turns only if q divides m or n, so two such runs go wrong in different modes, and disagree.

import { Run } from "./run.js";
/** @import { Problem } from "./run.js" */

/** Errors below this are not told apart from the rounding errors of a long run. */
export const FLOOR = 1e-9;

const TOLERANCE = 0.05;
const REFINEMENT = 1.5;
const LARGEST_STEP = 0.02;
const BUDGET = 3e9; // for one run, in units of N log₂ N for each FFT: some ten seconds

/** @type {Record<string, number>} */
const TRANSFORMS_PER_STEP = { Strang: 2, LawsonRK4: 8, SLI2: 20 };

/**
 * Whether an error may be shown, if the two accurate runs differ by `gap`.
 * @type {(error: number, gap: number) => boolean}
 */
export const isCertain = (error, gap) => gap <= TOLERANCE * Math.max(error, FLOOR);

/**
 * The scheme whose small steps measure the error of `scheme`. LI1 and SLI2 treat aliased products
 * in a way of their own, so on a fixed grid they have another limit than all other schemes.
 * @param {string} scheme
 */
export function yardstick(scheme) {
  return ["LI1", "SLI2"].includes(scheme) ? "SLI2" : "LawsonRK4";
}

/** The step that the accurate solution starts from. @param {Problem} problem */
export function resolvingStep({ grid }) {
  return Math.min((0.8 * Math.PI) / (grid.n / 2) ** 2, LARGEST_STEP);
}

export class AccurateSolution {
  /** @type {Run[]} */
  #runs = [];
  #resolving = true;

  /** @param {Problem} problem @param {string} scheme one with the right limit: see `yardstick` */
  constructor(problem, scheme) {
    /** @type {Problem} */
    this.problem = problem;
    /** @type {string} */
    this.scheme = scheme;
    if (!this.#affords(1)) {
      this.#resolving = false;
      // With such steps, the higher order would not pay for its transforms.
      if (scheme === "LawsonRK4") this.scheme = "Strang";
    }
  }

  /**
   * The runs on this rung and the next, or null if they would take too long. Runs are kept, so
   * another scheme or step for the same problem finds its accurate solution ready.
   * @param {number} rung
   */
  pair(rung) {
    return this.#affords(rung + 1) ? { coarse: this.#run(rung), fine: this.#run(rung + 1) } : null;
  }

  /** Whether that pair takes no more than a second or two. @param {number} rung */
  isQuick(rung) {
    return this.#affords(rung + 1, BUDGET / 10);
  }

  /** @param {number} rung */
  #affords(rung, budget = BUDGET) {
    const { grid, tEnd } = this.problem;
    const transforms = (tEnd / this.#step(rung)) * TRANSFORMS_PER_STEP[this.scheme];
    return transforms * grid.n * Math.log2(grid.n) <= budget;
  }

  /** @param {number} rung */
  #run(rung) {
    return (this.#runs[rung] ??= new Run(this.problem, this.scheme, this.#step(rung)));
  }

  /** @param {number} rung */
  #step(rung) {
    const { tEnd, frames } = this.problem;
    if (this.#resolving) return tEnd / (frames * this.#stepsPerFrame(rung));
    return Math.PI / primeFrom(Math.ceil((Math.PI / LARGEST_STEP) * 2 ** rung));
  }

  /** @param {number} rung @returns {number} */
  #stepsPerFrame(rung) {
    if (rung > 0) return Math.ceil(REFINEMENT * this.#stepsPerFrame(rung - 1));
    return Math.ceil(this.problem.tEnd / this.problem.frames / resolvingStep(this.problem));
  }
}

/** @param {number} n @returns {number} */
function primeFrom(n) {
  for (let k = 2; k * k <= n; k++) if (n % k === 0) return primeFrom(n + 1);
  return n;
}
