// Sets a display that is too wide for a phone in smaller type. What is wider still scrolls.

const SMALLEST = 0.75;

function fit(box) {
  const formula = box.querySelector("mjx-math");
  if (!formula) return;
  formula.style.fontSize = "";
  // The width of type is not exactly proportional to its size, so one correction may not do.
  for (let size = 1; size > SMALLEST && box.scrollWidth > box.clientWidth;) {
    size = Math.max((size * box.clientWidth) / box.scrollWidth - 0.01, SMALLEST);
    formula.style.fontSize = `${size}em`;
  }
}

const resized = new ResizeObserver((changes) =>
  requestAnimationFrame(() => changes.forEach((change) => fit(change.target))),
);
for (const box of document.querySelectorAll("div.math")) resized.observe(box);
