// The laboratory: any equation, scheme and data, seen in five panels.

import { box, element } from "../drawing/dom.js";
import { timeText } from "../drawing/format.js";
import { Plot } from "../drawing/plot.js";
import { Carpet } from "../laboratory/carpet.js";
import { Form } from "../laboratory/form.js";
import { keptDrawing } from "../laboratory/kept-drawing.js";
import { drawError, drawInvariants, drawWave } from "../laboratory/panels.js";
import { python } from "../laboratory/python.js";
import { Readings } from "../laboratory/readings.js";
import { readSettings, writeSettings } from "../laboratory/settings.js";
import { Bench } from "../laboratory/setup.js";
import { Sharing } from "../laboratory/sharing.js";
import { Spectrum } from "../laboratory/spectrum.js";
import { mayBlowUp } from "../numerics/blow-up.js";
import { inTurns, timeOf } from "../numerics/run.js";
import { Player } from "../page/player.js";
import { errorText, troubles } from "../page/reports.js";
/** @import { Experiment } from "../numerics/experiment.js" */
/** @import { Stage } from "../page/stage.js" */

/** @param {Stage} stage */
export function laboratory(stage) {
  const link = readSettings(location.search);
  if (!new URLSearchParams(location.search).has("sketch")) link.settings.sketch = keptDrawing();
  const notices = element("p", { class: "live-notice", role: "alert" }, link.notices.join(" "));
  const form = new Form(link.settings, update);
  const player = new Player(stage, 8);
  const sharing = new Sharing(() => python(current.settings, current.experiment));
  const wave = new Plot("The wave at the present time, over the accurate one");
  const spectrum = new Spectrum(() => stage.redraw());
  const carpet = new Carpet();
  const error = new Plot("The error against time", "low");
  const invariants = new Plot("The change of the invariants against time", "low");

  const bench = new Bench();
  let current = start();
  /**
   * The last finished run of the same problem, to compare with.
   * @type {{label: string, experiment: Experiment} | null}
   */
  let earlier = null;

  function start() {
    const { settings } = form;
    const experiment = bench.experiment(settings);
    const readings = new Readings(experiment.runs[0], settings.view);
    stage.compute(inTurns(experiment.work(), readings.work()));
    return { settings, experiment, readings };
  }

  function update() {
    const { settings, experiment } = current;
    current = start();
    const differs =
      settings.scheme !== current.settings.scheme || settings.tau !== current.settings.tau;
    if (experiment.done && differs) {
      earlier = { label: `before: ${settings.scheme}, τ = ${timeText(settings.tau)}`, experiment };
    }
    const { problem, norm } = current.experiment;
    const before = earlier?.experiment;
    if (before?.problem !== problem || before.norm !== norm) earlier = null;
    notices.textContent = "";
    sharing.remember(writeSettings(current.settings));
  }

  stage.draw = () => {
    const { experiment, readings } = current;
    const { problem, runs } = experiment;
    const ready = readings.moduli.length - 1;
    const final = ready === problem.frames || (!!runs[0].failure && !runs[0].states[ready + 1]);
    const frame = player.frame({ frames: problem.frames, ready, final }, (k) => timeOf(problem, k));
    const moment = { experiment, readings, frame };
    form.draw();
    drawWave(wave, moment);
    spectrum.draw(moment);
    carpet.draw(readings, frame);
    drawError(error, moment, earlier);
    drawInvariants(invariants, moment);
    sharing.update();
    stage.say(report(experiment));
  };

  stage.show(
    notices,
    form.element,
    player.element,
    stage.status,
    box("pair", wave.element, spectrum.element),
    box("pair", carpet.element, box("stack", error.element, invariants.element)),
    sharing.element,
  );
  return (
    "Your browser computes the run, and an accurate solution on the same grid to measure its " +
    "error. The address of the page keeps your settings."
  );
}

/** @param {Experiment} experiment */
function report(experiment) {
  const { problem, runs, exact, errors, done, uncertain, blowUp } = experiment;
  const sentences = troubles(experiment);
  if (!done) {
    // In steps of a tenth, since a screen reader reads out every change.
    const tenths = Math.floor((10 * (uncertain ? runs[0].states : exact).length) / problem.frames);
    const what = uncertain ? "the run" : "the run and the accurate solution";
    sentences.push(`Computing ${what}: ${10 * Math.min(tenths, 9)}%…`);
  } else if (runs[0].failure && blowUp === null) {
    sentences.push(blame(experiment));
  } else if (uncertain) {
    sentences.push("Take fewer modes or a shorter time, or run the Python.");
  } else if (blowUp === null) {
    const error = errorText(errors[0][problem.frames]);
    sentences.push(`At t = ${timeText(problem.tEnd)} the error is ${error}.`);
  }
  return sentences.join(" ");
}

/** Why a run failed, if the solution was not found to blow up. @param {Experiment} experiment */
function blame({ problem, uncertain }) {
  if (!mayBlowUp(problem)) {
    return "The fault is the scheme's: the true solution keeps its mass. Take a smaller step.";
  }
  return uncertain
    ? "If a smaller step stops at the same time, the true solution blows up."
    : "The fault is the scheme's: the true solution reaches the final time. Take a smaller step.";
}
