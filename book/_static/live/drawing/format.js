// Numbers as text, and text as numbers.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** @param {number} exponent */
export function powerOfTen(exponent) {
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

/** A number to at most so many digits. @param {number} value @param {number} digits */
export function short(value, digits = 3) {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  const text =
    Math.abs(exponent) <= 3
      ? String(Number(value.toPrecision(digits)))
      : `${mantissa}·${powerOfTen(exponent)}`;
  return text.replace("-", "−");
}

/** The q with τ = π/q, if it is a whole number or a half; else null. @param {number} tau */
export function piOver(tau) {
  const q = Math.round((2 * Math.PI) / tau) / 2;
  return Math.PI / q === tau ? q : null;
}

/** A time or a step, as a fraction of π if it is one. @param {number} t */
export function timeText(t) {
  const q = piOver(t);
  if (q === null) return short(t);
  return q > 1 ? `π/${q}` : `${q === 1 ? "" : 1 / q}π`;
}

/** A size ε, as a fraction if it is a power of two. @param {number} eps */
export function sizeText(eps) {
  return eps < 1 && Number.isInteger(Math.log2(eps)) ? `1/${1 / eps}` : short(eps, 2);
}

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const FRACTION = new RegExp(`^(-)?(${DECIMAL})? ?([*·]? ?(?:pi|π))?(?: ?/ ?(${DECIMAL}))?$`);

/** The value of a text like 0.05, 0,05, 1e-3, 1/8, pi/12 or 3π/4; else NaN. @param {string} text */
export function parseNumber(text) {
  const plain = text.trim().toLowerCase().replaceAll("−", "-").replace(",", ".");
  const [, sign, factor, pi, divisor] = FRACTION.exec(plain) ?? [];
  if (!factor && !pi) return NaN;
  return ((sign ? -1 : 1) * Number(factor ?? 1) * (pi ? Math.PI : 1)) / Number(divisor ?? 1);
}
