// CodeMirror, which the build puts into the site.

import { staticFile } from "./interpreter.js";

const PACKAGES = ["state", "view", "commands", "language", "lang-python"];

/** @type {(name: string) => Promise<any>} */
const load = (name) => import(staticFile(`python/editor/${name}.js`));

/**
 * @param {string} code
 * @param {{label: string, onChange: (code: string) => void, onRun: () => void}} options
 */
export async function openEditor(code, { label, onChange, onRun }) {
  const names = [...PACKAGES.map((name) => `codemirror-${name}`), "lezer-highlight"];
  const cm = Object.assign({}, ...(await Promise.all(names.map(load))));

  const blame = cm.StateEffect.define();
  const blamed = cm.StateField.define({
    create: () => cm.Decoration.none,
    update(/** @type {any} */ marks, /** @type {any} */ { effects, docChanged }) {
      const effect = effects.find((/** @type {any} */ effect) => effect.is(blame));
      return effect?.value ?? (docChanged ? cm.Decoration.none : marks);
    },
    provide: (/** @type {any} */ field) => cm.EditorView.decorations.from(field),
  });
  const run = () => (onRun(), true);
  // Tab passes through an editor that it has only reached. After a click or an edit it indents,
  // until Escape.
  let writing = false;
  const keys = [
    ...["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run })),
    { key: "Escape", run: () => (writing = false) },
    {
      key: "Tab",
      run: (/** @type {any} */ view) => writing && cm.indentMore(view),
      shift: (/** @type {any} */ view) => writing && cm.indentLess(view),
    },
  ];

  const view = new cm.EditorView({
    doc: code,
    extensions: [
      cm.pythonLanguage,
      cm.indentUnit.of("    "),
      cm.indentOnInput(),
      cm.bracketMatching(),
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.lineNumbers(),
      cm.history(),
      blamed,
      cm.keymap.of([...keys, ...cm.defaultKeymap, ...cm.historyKeymap]),
      cm.EditorView.contentAttributes.of({ "aria-label": label }),
      cm.EditorView.updateListener.of((/** @type {any} */ { docChanged, state, view }) => {
        if (!docChanged) return;
        writing = view.hasFocus;
        onChange(state.doc.toString());
      }),
    ],
  });
  // The theme takes keys such as the arrows and Ctrl-K for itself.
  view.dom.addEventListener("keydown", (/** @type {Event} */ event) => event.stopPropagation());
  view.contentDOM.addEventListener("click", () => (writing = true));
  view.contentDOM.addEventListener("focusout", () => (writing = false));

  return {
    element: /** @type {HTMLElement} */ (view.dom),
    /** Replace the text, unless it is there already. @param {string} insert */
    show(insert) {
      if (insert === view.state.doc.toString()) return;
      const changes = { from: 0, to: view.state.doc.length, insert };
      view.dispatch({ changes, annotations: cm.isolateHistory.of("full") });
    },
    /** Mark a line until the next edit, or with 0 none. @param {number} line */
    blame(line) {
      const { doc } = view.state;
      const mark = cm.Decoration.line({ class: "live-blamed" });
      const marks = line > 0 && line <= doc.lines ? [mark.range(doc.line(line).from)] : [];
      view.dispatch({ effects: blame.of(cm.Decoration.set(marks)) });
    },
  };
}
