// What went wrong in an experiment, in words.

import { FLOOR } from "../numerics/accurate.js";
import { mayBlowUp } from "../numerics/blow-up.js";
import { short } from "../drawing/format.js";
import { timeOf } from "../numerics/run.js";
/** @import { Experiment } from "../numerics/experiment.js" */

/** @type {(error: number) => string} */
export const errorText = (error) => (error < FLOOR ? `below ${short(FLOOR)}` : short(error, 2));

/** A sentence for each failed run, and one if errors are missing. @param {Experiment} experiment */
export function troubles({ problem, runs, exact, uncertain, blowUp }) {
  const sentences = runs.flatMap(({ scheme, failure }) =>
    failure ? [`${scheme} stopped at t = ${short(failure.t)}, because ${failure.reason}.`] : [],
  );
  if (blowUp !== null) sentences.push(`The solution blows up at t = ${short(blowUp)}.`);
  if (uncertain && runs.some(({ states }) => states.length > exact.length)) {
    const end = mayBlowUp(problem) ? ", or the true solution blows up." : ".";
    const last = timeOf(problem, exact.length - 1);
    sentences.push(
      last === 0
        ? "No error is shown: a solution accurate enough to measure it would take too long here."
        : `No error is shown after t = ${short(last)}: a solution accurate enough to measure it ` +
            `would take too long here${end}`,
    );
  }
  return sentences;
}
