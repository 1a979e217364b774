// The findings of a sentence's claims, shown beside its mark by mouse, touch or keyboard.
(() => {
  "use strict";
  const GAP = 8; // pixels, to the edge of the window
  const panel = Object.assign(document.createElement("div"), { id: "claim-findings" });
  panel.setAttribute("role", "tooltip");
  /** @type {HTMLElement | null} */
  let current = null;
  let pinned = false; // by a click or a tap, so that the pointer may leave

  /** @type {(tag: string, ...parts: (string | Node)[]) => HTMLElement} */
  const element = (tag, ...parts) => {
    const made = document.createElement(tag);
    made.append(...parts);
    return made;
  };

  /** Dollar signs enclose a formula, and backticks enclose code. @param {string} text */
  const typeset = (text) =>
    text.split(/(\$[^$]+\$|`[^`]+`)/).map((part, k) => {
      if (k % 2 === 0) return part;
      const inner = part.slice(1, -1);
      if (part[0] === "`") return element("code", inner);
      // Until MathJax has loaded, and where it cannot, a formula is set in italics.
      return window.MathJax?.tex2chtml?.(inner, { display: false }) ?? element("i", inner);
    });

  /** @param {Record<string, string>} finding */
  function entry({ text, predicted, observed, accepted, verdict, reason }) {
    const grounds = reason
      ? `, since ${reason}.`
      : `: observed ${observed}, accepted ${accepted}. Predicted: ${predicted}.`;
    const word = element("b", verdict[0].toUpperCase() + verdict.slice(1));
    const lines = [element("span", ...typeset(text)), element("span", word, ...typeset(grounds))];
    const made = element("div", ...lines);
    made.className = verdict.replace(" ", "-");
    return made;
  }

  function hide() {
    current?.setAttribute("aria-expanded", "false");
    current?.removeAttribute("aria-describedby");
    panel.remove();
    current = null;
    pinned = false;
  }

  /** @param {HTMLElement} mark */
  function show(mark) {
    if (mark === current) return;
    hide();
    current = mark;
    mark.setAttribute("aria-expanded", "true");
    mark.setAttribute("aria-describedby", panel.id);
    panel.replaceChildren(...JSON.parse(mark.dataset.findings ?? "[]").map(entry));
    document.body.append(panel);
    window.MathJax?.startup?.document?.addStyleSheet(); // for glyphs that the page has not used
    place(mark);
  }

  /** Below the mark, or above its sentence if there is no room. @param {HTMLElement} mark */
  function place(mark) {
    const { left, bottom } = mark.getBoundingClientRect();
    const { width, height } = panel.getBoundingClientRect();
    const above = (mark.parentElement ?? mark).getBoundingClientRect().top - height - GAP / 2;
    const top = bottom + height > innerHeight && above > 0 ? above : bottom - 1;
    const rightmost = document.documentElement.clientWidth - width - GAP;
    panel.style.left = `${scrollX + Math.max(GAP, Math.min(left - width / 2, rightmost))}px`;
    panel.style.top = `${scrollY + top}px`;
  }

  /** @param {PointerEvent} event */
  function leave({ pointerType, relatedTarget }) {
    const stays = relatedTarget === current || panel.contains(/** @type {Node} */ (relatedTarget));
    if (pointerType === "mouse" && !pinned && !stays) hide();
  }

  for (const mark of document.querySelectorAll("span.claim-mark")) {
    if (!(mark instanceof HTMLElement)) continue;
    mark.setAttribute("aria-expanded", "false");
    mark.onpointerenter = ({ pointerType }) => pointerType === "mouse" && show(mark);
    mark.onpointerleave = leave;
    mark.onfocus = () => show(mark);
    mark.onblur = () => mark === current && !panel.matches(":hover") && hide();
    mark.onclick = () => {
      if (pinned && mark === current) return hide();
      show(mark);
      pinned = true;
    };
    mark.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (mark === current) hide();
      else show(mark);
    };
  }
  panel.onpointerleave = leave;
  addEventListener("keydown", ({ key }) => key === "Escape" && hide());
  addEventListener("resize", () => current && place(current));
  addEventListener("pointerdown", ({ target }) => {
    if (target !== current && !panel.contains(/** @type {Node} */ (target))) hide();
  });

  // A link of a rerun's summary may lead into a folded solution.
  for (const link of document.querySelectorAll(".rerun-summary a")) {
    link.addEventListener("click", () => {
      const target = document.getElementById(link.getAttribute("href")?.slice(1) ?? "");
      target?.closest("details")?.setAttribute("open", "");
    });
  }
})();
