/** A function that a program passed in place of a formula. */
export interface PlainFunction {
  readonly evaluate: (x: number, y: number) => number;
  /** The size of the region in which it is used, which sets the first step of a difference. */
  readonly length: number;
}

/** Central differences for the orders 0, 1 and 2, as offsets in steps and their weights. */
// biome-ignore format: one row per order
const STENCILS = [
  [[0, 1]],
  [[-1, -0.5], [1, 0.5]],
  [[-1, 1], [0, -2], [1, 1]],
];

const FIRST_STEP = 2 ** -11;
const MAX_ROUNDS = 20;
/** Two differences that agree to this extrapolate to about its square. */
const AGREEMENT = 1e-4;
const ROUNDING = 16 * Number.EPSILON;

/**
 * A derivative of a plain function, by central differences with Richardson extrapolation. The step shrinks
 * until two differences agree, which keeps it clear of a singular corner, a jump or a region of NaN.
 */
export function differentiate(
  plain: PlainFunction,
  orders: readonly [number, number],
  x: number,
  y: number,
): number {
  // A power of two, so that x ± step is nearly always exact.
  let step = FIRST_STEP * 2 ** Math.round(Math.log2(plain.length));
  let result = Number.NaN;
  for (let round = 0; round < MAX_ROUNDS; round++, step /= 8) {
    const coarse = difference(plain, orders, x, y, 2 * step);
    const fine = difference(plain, orders, x, y, step);
    const change = fine.value - coarse.value;
    result = fine.value + change / 3;
    if (Number.isFinite(result) && Math.abs(change) <= AGREEMENT * Math.abs(result) + fine.noise) break;
    if (step < 64 * ROUNDING * Math.max(Math.abs(x), Math.abs(y))) break;
  }
  return result;
}

/** One difference quotient, and how much of it may be rounding error. */
function difference(
  { evaluate }: PlainFunction,
  [orderX, orderY]: readonly [number, number],
  x: number,
  y: number,
  step: number,
): { value: number; noise: number } {
  let sum = 0;
  let least = Number.POSITIVE_INFINITY;
  let greatest = Number.NEGATIVE_INFINITY;
  for (const [i, weightX] of STENCILS[orderX]) {
    for (const [j, weightY] of STENCILS[orderY]) {
      const value = evaluate(x + i * step, y + j * step);
      sum += weightX * weightY * value;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  // The function rounds both its value and, in effect, its arguments.
  const size = Math.max(-least, greatest) + ((greatest - least) / step) * (Math.abs(x) + Math.abs(y));
  const scale = step ** (orderX + orderY);
  return { value: sum / scale, noise: (ROUNDING * size) / scale };
}
