// A cell of a chapter, made editable.

import { box, element, setText } from "../drawing/dom.js";
import { button } from "../page/controls.js";
import { Answer } from "./answer.js";
import { openEditor } from "./editor.js";
import { PATIENCE, SERVED } from "./interpreter.js";
import { Runner } from "./runner.js";

const KEYS = "Shift+Enter runs the code. Escape, then Tab, leaves it.";
const NOT_KEPT = "This browser does not keep your edits: download them before you leave.";
const NO_EDITOR = "The editor could not be loaded. Reload the page to try again.";
const CHAPTER = location.pathname.replace(/\/$/, "/index").replace(/\.html$/, "");

/** @param {HTMLElement} root the place that lribook/building/browser/cells.py leaves in a cell */
export async function mountCell(root) {
  const cell = /** @type {HTMLElement} */ (root.closest(".cell"));
  const listing = /** @type {HTMLElement} */ (cell.querySelector(".cell_input"));
  const { function: name = "", task = "", key = "" } = root.dataset;
  const original = String(listing.querySelector("pre")?.textContent).trimEnd();

  /** @type {Awaited<ReturnType<typeof openEditor>> | undefined} */
  let editor;
  const runner = new Runner(() => {
    editor?.blame(0);
    cell.classList.add("live-ran"); // hides the output of the book's own run
    return { code: answer.code, name, task };
  });
  runner.blame = (line) => editor?.blame(line);
  root.append(runner.bar, runner.output);
  if (!SERVED) return;

  const answer = new Answer(`lri:${CHAPTER}:${key}`, original, show);
  const plainCopy = element("pre", { class: "live-answer" }); // for paper, or if there is no editor
  const warning = element("p", { class: "live-report wrong", role: "alert" }, NOT_KEPT);
  const resetButton = button("Reset", reset);
  const undoButton = button("Undo", undo);
  undoButton.title = "Bring back your earlier code";
  const file = `${name || CHAPTER.split("/").pop()}.py`;
  const downloadButton = button("Download", () =>
    download(file, task ? withCheck(answer.code, name, task) : `${answer.code}\n`),
  );
  runner.add(resetButton, downloadButton, undoButton);
  listing.after(plainCopy);

  /** Make the whole cell agree with the answer. */
  function show() {
    editor?.show(answer.code);
    runner.compare(answer.code);
    setText(plainCopy, answer.edited ? answer.code : "");
    cell.classList.toggle("live-edited", answer.edited);
    undoButton.hidden = answer.earlier.length === 0;
    if (!answer.atRisk) warning.remove();
    else if (!warning.isConnected) runner.bar.after(warning);
  }

  /** @param {string} code */
  function edited(code) {
    if (code === answer.code) return;
    answer.edit(code);
    show();
    if (runner.idle) runner.say(KEYS);
  }

  function reset() {
    answer.reset();
    runner.reset();
    cell.classList.remove("live-ran");
    show();
    runner.say(`The book's code is back.${undoButton.hidden ? "" : " Undo brings back yours."}`);
  }

  function undo() {
    answer.undo();
    show();
    if (undoButton.hidden) resetButton.focus();
    const more = undoButton.hidden ? "" : " Undo again shows your other version.";
    runner.say(`Your earlier code is back.${more}`);
  }

  show();
  runner.say("Loading the editor…");
  const stallTimer = setTimeout(() => runner.say(NO_EDITOR), 1000 * PATIENCE);
  try {
    const label = `Python code${name && ` of ${name}`}. ${KEYS}`;
    editor = await openEditor(answer.code, { label, onChange: edited, onRun: () => runner.run() });
  } catch {
    runner.say(NO_EDITOR);
    return;
  } finally {
    clearTimeout(stallTimer);
  }
  plainCopy.after(box("editor", editor.element));
  cell.classList.add("live-editing");
  show(); // the answer may have changed while the editor was loading
  if (!runner.idle) return;
  if (answer.edited) runner.say("These are your earlier edits.");
  else runner.say(`You can edit this code, and ${task ? "check" : "run"} it in your browser.`);
}

/** @param {string} code @param {string} name @param {string} task */
function withCheck(code, name, task) {
  return `${code}\n\n\nfrom lribook.checks import check\n\ncheck(${name}, "${task}")\n`;
}

/** @param {string} name @param {string} text */
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/x-python" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
