// The laboratory's line plots: the wave, the invariants and the error.

import { COLOURS, SCHEME_COLOURS } from "../book.js";
import { decades, SPACE } from "../drawing/axis.js";
import { ACCURATE, wave } from "../drawing/waves.js";
import { FLOOR } from "../numerics/accurate.js";
import { modulus } from "../numerics/complex.js";
import { timeOf } from "../numerics/run.js";
/** @import { Plot, Point } from "../drawing/plot.js" */
/** @import { Experiment } from "../numerics/experiment.js" */
/** @import { Problem } from "../numerics/run.js" */
/** @import { Readings } from "./readings.js" */

/** @typedef {{experiment: Experiment, readings: Readings, frame: number}} Moment */

const ROUND_OFF = 1e-16;

/** @type {(problem: Problem, values: number[], frame: number) => Point[]} */
const history = (problem, values, frame) =>
  values.slice(1, frame + 1).map((value, k) => [timeOf(problem, k + 1), value]);

/** @param {Problem} problem */
const timeAxis = (problem) => ({ label: "time t", range: [0, problem.tEnd] });

/** @param {Plot} plot @param {Moment} moment */
export function drawWave(plot, { experiment, readings, frame }) {
  const { problem, runs, exact } = experiment;
  const { view, top } = readings;
  const colour = SCHEME_COLOURS[runs[0].scheme];
  const thin = { colour, width: 1.25, alpha: 0.7 };
  const w = readings.viewed(runs[0].states[frame], frame);
  plot.begin({ title: "The wave", x: SPACE, y: { label: view, range: [-top, top] } });
  plot.legend([
    { text: `|${view}|`, colour },
    { text: `Re ${view}`, ...thin },
    { text: `accurate |${view}|`, ...ACCURATE },
  ]);
  if (exact[frame]) {
    plot.line(wave(problem.grid, readings.viewed(exact[frame], frame), modulus), ACCURATE);
  }
  plot.line(
    wave(problem.grid, w, (z) => z.re),
    thin,
  );
  plot.line(wave(problem.grid, w, modulus), { colour, width: 2 });
}

/** @param {Plot} plot @param {Moment} moment */
export function drawInvariants(plot, { readings, frame }) {
  const { problem, drifts } = readings;
  const range = decades(
    drifts.flatMap(({ values }) => values),
    ROUND_OFF,
  );
  const styles = [{ colour: COLOURS[1] }, { colour: COLOURS[4], dash: [5, 4] }];
  plot.begin({
    title: "Invariants",
    x: timeAxis(problem),
    y: { label: "change", range, log: true },
  });
  plot.legend(drifts.map(({ name }, k) => ({ text: name, ...styles[k] })));
  drifts.forEach(({ values }, k) => {
    const visible = values.map((value) => Math.max(value, range[0]));
    plot.line(history(problem, visible, frame), styles[k]);
  });
}

/**
 * @param {Plot} plot
 * @param {Moment} moment
 * @param {{label: string, experiment: Experiment} | null} earlier a run to compare with
 */
export function drawError(plot, { experiment, frame }, earlier) {
  const { problem, runs, errors, norm, uncertain } = experiment;
  const before = earlier?.experiment.errors[0] ?? [];
  const range = decades([...errors[0], ...before], FLOOR);
  const own = { colour: SCHEME_COLOURS[runs[0].scheme], width: 2 };
  const y = { label: `${norm === 1 ? "H¹" : "L²"} error`, range, log: true };
  const keys = [{ text: runs[0].scheme, ...own }];
  plot.begin({ title: "The error", x: timeAxis(problem), y });
  if (earlier) {
    const faded = {
      colour: SCHEME_COLOURS[earlier.experiment.runs[0].scheme],
      width: 1,
      alpha: 0.8,
    };
    plot.line(history(problem, before, problem.frames), faded);
    keys.push({ text: earlier.label, ...faded });
  }
  plot.legend(keys);
  plot.line(history(problem, errors[0], frame), own);
  const measured = errors[0].length > 1;
  if (!measured && uncertain) plot.notice("no accurate solution in reach");
  if (measured && Math.max(...errors[0]) < FLOOR) plot.notice("too small to measure");
}
