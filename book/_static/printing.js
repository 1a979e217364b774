// Prints in the light theme. A browser prints no backgrounds, so light text would be unreadable.
(() => {
  "use strict";
  const root = document.documentElement;
  const printing = matchMedia("print");
  let wasDark = false;

  function begin() {
    wasDark ||= root.dataset.theme === "dark";
    root.dataset.theme = "light";
  }

  function end() {
    if (wasDark) root.dataset.theme = "dark";
    wasDark = false;
  }

  // Browsers differ in which of the two signals they give.
  addEventListener("beforeprint", begin);
  addEventListener("afterprint", end);
  printing.addEventListener("change", () => (printing.matches ? begin() : end()));
})();
