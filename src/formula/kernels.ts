/**
 * Each operation over the first n entries of up to three arrays. The loops are written out one by one,
 * because the engine compiles a loop well only if it always does the same thing. `out` may be an operand.
 */
export type Kernel = (
  n: number,
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
) => void;

/** A product in which an exact zero wins over ∞ and NaN. */
function times(a: number, b: number): number {
  const product = a * b;
  return Number.isNaN(product) && (a === 0 || b === 0) ? 0 : product;
}

/** Math.hypot is slow, and is needed only where the squares overflow or underflow. */
function hypot(a: number, b: number): number {
  const square = a * a + b * b;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a, b);
}

/** base^exponent from base^(exponent + 1), which saves a second power wherever the quotient is sound. */
function powerBelow(base: number, exponent: number, above: number): number {
  const size = Math.abs(above);
  return size > 1e-290 && size < 1e290 ? above / base : base ** exponent;
}

// biome-ignore format: a table reads best with one row per operation
export const KERNELS = {
  add: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] + b[k]; },
  subtract: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] - b[k]; },
  multiply: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] * b[k]; },
  divide: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] / b[k]; },
  negate: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = -a[k]; },
  times: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = times(a[k], b[k]); },
  multiplyAdd: (n, out, a, b, c) => { for (let k = 0; k < n; k++) out[k] = a[k] * b[k] + c[k]; },
  timesAdd: (n, out, a, b, c) => { for (let k = 0; k < n; k++) out[k] = times(a[k], b[k]) + c[k]; },
  pow: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] ** b[k]; },
  powerBelow: (n, out, a, b, c) => { for (let k = 0; k < n; k++) out[k] = powerBelow(a[k], b[k], c[k]); },

  // A test of NaN is NaN, so that a fault in a condition shows.
  less: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] < b[k] ? 1 : a[k] >= b[k] ? 0 : NaN; },
  equal: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = a[k] === b[k] ? 1 : Number.isNaN(a[k] - b[k]) ? NaN : 0; },
  select: (n, out, a, b, c) => { for (let k = 0; k < n; k++) out[k] = a[k] === 0 ? c[k] : Number.isNaN(a[k]) ? NaN : b[k]; },

  min: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = Math.min(a[k], b[k]); },
  max: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = Math.max(a[k], b[k]); },
  hypot: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = hypot(a[k], b[k]); },
  // Adding 0 turns −0 into 0, so the side of the branch cut does not depend on how a zero was computed.
  atan2: (n, out, a, b) => { for (let k = 0; k < n; k++) out[k] = Math.atan2(a[k] + 0, b[k] + 0); },
  abs: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.abs(a[k]); },
  sign: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.sign(a[k]); },
  floor: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.floor(a[k]); },
  ceil: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.ceil(a[k]); },
  sqrt: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.sqrt(a[k]); },
  cbrt: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.cbrt(a[k]); },
  exp: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.exp(a[k]); },
  log: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.log(a[k]); },
  log2: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.log2(a[k]); },
  log10: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.log10(a[k]); },
  sin: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.sin(a[k]); },
  cos: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.cos(a[k]); },
  tan: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.tan(a[k]); },
  asin: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.asin(a[k]); },
  acos: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.acos(a[k]); },
  atan: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.atan(a[k]); },
  sinh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.sinh(a[k]); },
  cosh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.cosh(a[k]); },
  tanh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.tanh(a[k]); },
  asinh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.asinh(a[k]); },
  acosh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.acosh(a[k]); },
  atanh: (n, out, a) => { for (let k = 0; k < n; k++) out[k] = Math.atanh(a[k]); },
} satisfies Record<string, Kernel>;

export type Operation = keyof typeof KERNELS;

/** One operation on numbers. It runs the same kernel, so folding a constant never changes a value. */
export function applyOperation(operation: Operation, operands: readonly number[]): number {
  const [out, a, b, c] = [0, 0, 1, 2].map((k) => Float64Array.of(operands[k]));
  (KERNELS[operation] as Kernel)(1, out, a, b, c);
  return out[0];
}
