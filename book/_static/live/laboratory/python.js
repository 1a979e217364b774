// The program that repeats the laboratory's run with lri.

import { piOver } from "../drawing/format.js";
import { yardstick } from "../numerics/accurate.js";
/** @import { Experiment } from "../numerics/experiment.js" */
/** @import { Settings } from "./settings.js" */

/** @type {Record<string, (eps: number) => string>} */
const EQUATIONS = {
  cubic: (eps) => `lri.Cubic(${eps})`,
  focusing: (eps) => `lri.Cubic(${eps}, focusing=True)`,
  square: (eps) => `lri.Quadratic(${eps})`,
  modulus: (eps) => `lri.QuadraticModulus(${eps})`,
};

/** @type {Record<string, (settings: Settings) => string[]>} */
const DATA = {
  rough: ({ theta }) => [`phi = lri.rough_data(grid, theta=${theta}, seed=0)`],
  smooth: () => ["phi = lri.Field.from_values(grid, np.exp(np.cos(grid.x) - 1 + 1j * grid.x))"],
  step: () => ["phi = lri.Field.from_values(grid, np.where(np.abs(grid.x) < 1.5, 1, 0))"],
  drawn: ({ sketch }) => [
    "heights = np.array([",
    ...rows(sketch, 8).map((row) => `    ${row.join(", ")},`),
    "]) / 100",
    `values = np.interp(grid.x, lri.Grid(${sketch.length}).x, heights, period=2 * np.pi)`,
    "phi = lri.Field.from_values(grid, values)",
  ],
};

/** @type {(items: number[], length: number) => number[][]} */
const rows = (items, length) =>
  items.flatMap((_, j) => (j % length === 0 ? [items.slice(j, j + length)] : []));

/** @param {number} t */
function time(t) {
  const q = piOver(t);
  if (q === null) return String(t);
  return q > 1 ? `np.pi / ${q}` : `${q === 1 ? "" : `${1 / q} * `}np.pi`;
}

/** @param {Settings} settings @param {Experiment} experiment */
export function python(settings, experiment) {
  const lines = [
    "import numpy as np",
    "",
    "import lri",
    "",
    `grid = lri.Grid(${settings.n})`,
    ...DATA[settings.data](settings),
    `equation = ${EQUATIONS[settings.equation](settings.eps)}`,
    `t_end = ${time(settings.t)}`,
    `tau = ${time(settings.tau)}`,
    `times = np.linspace(0, t_end, ${experiment.problem.frames + 1})`,
    "",
    "try:",
    `    run = lri.solve(equation, phi, t_end, tau, "${settings.scheme}", save_at=times)`,
    "except lri.SolverError as failure:",
    "    print(failure)",
    "    run = failure.solution",
    "else:",
    "    try:",
    ...measurement(settings, experiment).map((line) => `        ${line}`),
    "    except lri.SolverError as failure:",
    '        print("There is no accurate solution at t_end.", failure)',
    "lri.plot(run)",
  ];
  return lines.join("\n") + "\n";
}

/**
 * The lines that find the accurate solution and print the error.
 * @param {Settings} settings
 * @param {Experiment} experiment
 */
function measurement({ scheme }, { problem, exact, reference, norm }) {
  const error = `error = (run.final - accurate.final).norm(${norm})`;
  const print = 'print(f"error {error:.2g}")';
  if (reference && exact.length > problem.frames) {
    const steps = Math.round(problem.tEnd / reference.tau);
    const step = piOver(reference.tau) ? time(reference.tau) : `t_end / ${steps}`;
    const method = `${step}, "${reference.scheme}"`;
    return [`accurate = lri.solve(equation, phi, t_end, ${method})`, error, print];
  }
  // The page has no accurate solution at the final time, or not yet. So lri has to find one, and
  // how accurate that must be depends on the error that it is to measure.
  const splitsQuadratic = yardstick(scheme) !== "SLI2" && problem.equation.kind !== "cubic";
  const options = `norm=${norm}${splitsQuadratic ? ', reference_scheme="Strang"' : ""}`;
  return [
    "tolerance = 1e-2",
    "while True:",
    `    accurate = lri.reference(equation, phi, t_end, tolerance, ${options})`,
    `    ${error}`,
    `    if accurate.error <= max(error / 100, 1e-11) or not accurate.resolved:`,
    "        break",
    `    tolerance = max(error / 200, 1e-11)`,
    print,
    'print(f"the accurate solution is itself uncertain by {accurate.error:.1g}")',
  ];
}
