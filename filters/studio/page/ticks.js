// Round figures, for axes and for what a drag writes into the design.

/**
 * The least of 1, 2 and 5 times a power of ten that is no less than `size`.
 * @param {number} size
 */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((digit) => digit * power >= size) ?? 10);
}

/**
 * To the power of ten below `step`.
 * @param {number} value
 * @param {number} step
 */
export function roundTo(value, step) {
  const decimals = -Math.floor(Math.log10(step));
  return Number(value.toFixed(Math.min(Math.max(decimals, 0), 12)));
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function ticks(low, high, most) {
  const step = roundStep((high - low) / Math.max(most, 2));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => roundTo((first + i) * step, step));
}

/**
 * With a true minus sign.
 * @param {number} value
 * @param {number} [digits] significant ones
 */
export function figure(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits));
  return (rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded)).replaceAll('-', '−');
}
