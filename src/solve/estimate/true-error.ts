// The errors against an exact solution. They are integrated in the windows that the exact solution needs, and the parts
// with much of the error again in quarters, which follows a singular gradient further.

import type { Discretisation } from '../../assembly/discretisation.ts';
import type { Quantity } from '../../formula/sampler.ts';
import type { ResolvedProblem } from '../problem/resolve.ts';
import type { TrueError } from '../step.ts';
import { checkFinite, sum } from './estimate.ts';
import { type Integrate, integrateCover, integrator } from './integrals.ts';

/** A part with this share of the squared error is integrated again in quarters: it may hold a singularity. */
const SUSPECT_SHARE = 4e-3;
/** Quartering goes on while it changes the squared error by this share. */
const ACCURACY = 1e-4;
const MAX_QUARTERINGS = 16;
/** Along an oblique singular line, the parts double with each quartering. Only this many of the largest go on. */
const MOST_PARTS = 1024;
/** Two ratios of changes agree if the sums of their series do to this share. */
const STEADY = 0.02;
/** At a free collapsed side the ratio is 1 but for rounding, and the sum of that series would be rounding alone. */
const SLOWEST = 0.999;
/** The numbers that each element or part has in a table of integrals. */
const [ENERGY, L2, IS_TINY, WIDTH] = [1, 2, 4, 5];

/** A window on a Bézier element, with its squared energy error. */
interface Part {
  readonly element: number;
  readonly window: readonly number[];
  readonly error: number;
  readonly isTiny?: boolean;
  /** What quartering its parent changed, and that over the change before. */
  readonly change?: number;
  readonly ratio?: number;
}

export function trueError(
  discretisation: Discretisation,
  { form, weight, data, watches }: ResolvedProblem,
  unknowns: Float64Array,
): TrueError {
  const { order, quantities } = data;
  const [energy, square] = data.errors as Quantity[];
  const densities = [
    weight ? quantities.combine(quantities.graph.multiply(weight.node, energy.node), [energy]) : energy,
    square,
  ];
  const totals = [0, 0];
  const passes = discretisation.groups.map((group) => {
    const rule = {
      points: discretisation.points(group, 2),
      derivatives: order as 1 | 2,
      components: form.components,
    };
    const input = {
      elements: group.elements,
      rule,
      graph: form.graph,
      densities,
      unknowns,
    };
    const cover = discretisation.cover(group, watches.errors);
    const { table, rows } = integrateCover(discretisation, group, cover, input);
    for (let at = 0; at < table.length; at += WIDTH) {
      totals[0] += table[at + ENERGY];
      totals[1] += table[at + L2];
    }
    return { input, table, cover, rows };
  });
  let total = totals[0];
  const whole = [0, 1].flatMap((end) => new Array<number>(discretisation.dimension).fill(end));
  const least = SUSPECT_SHARE * totals[0];
  for (const { input, table, cover, rows } of passes) {
    const parts: Part[] = [];
    for (const element of cover.whole) {
      const error = table[WIDTH * element + ENERGY];
      if (error > least) parts.push({ element, window: whole, error });
    }
    cover.elements.forEach((element, k) => {
      const error = rows[WIDTH * k + ENERGY];
      const isSuspect = error > (cover.doubts[k] ? ACCURACY * totals[0] : least);
      // Differences of a plain function lose their digits nearer to a singularity.
      if (isSuspect && !rows[WIDTH * k + IS_TINY] && form.graph.functions.length === 0)
        parts.push({
          element,
          window: [...cover.windows.subarray(whole.length * k, whole.length * (k + 1))],
          error,
        });
    });
    total += correction(parts, integrator(input), ACCURACY * Math.abs(totals[0]));
  }
  // Rounding can make the sum negative, and so can a form of the user's.
  return {
    errorEnergy: checkFinite('energy error', Math.sqrt(Math.abs(total))),
    errorL2: checkFinite('L2 error', Math.sqrt(totals[1])),
  };
}

/** How much quartering changes the sum of the parts' errors. */
function correction(parts: readonly Part[], integrate: Integrate, threshold: number): number {
  let total = 0;
  for (let depth = 0; depth < MAX_QUARTERINGS && parts.length > 0; depth++) {
    const quarters = quarter(parts, integrate);
    const count = quarters.length / parts.length;
    // Where the integral diverges, the threshold grows with it. That keeps the parts under 1 / ACCURACY.
    threshold = Math.max(threshold, ACCURACY * sum(quarters.map(({ error }) => Math.abs(error))));
    parts = parts.flatMap((part, k) => {
      const own = quarters.slice(count * k, count * (k + 1));
      const change = sum(own.map(({ error }) => error)) - part.error;
      const ratio = change / (part.change ?? Number.NaN);
      // Towards a power of the distance, the changes form a geometric series.
      const isGeometric =
        ratio > 0 && ratio < SLOWEST && Math.abs(ratio - (part.ratio ?? Number.NaN)) < STEADY * (1 - ratio);
      total += isGeometric ? change / (1 - ratio) : change;
      if (isGeometric || Math.abs(change) <= Math.min(threshold, STEADY * part.error)) return [];
      return joined(own)
        .filter(({ isTiny, error }) => !isTiny && error > threshold)
        .map((next) => ({ ...next, change, ratio }));
    });
    if (parts.length > MOST_PARTS) parts = parts.toSorted((a, b) => b.error - a.error).slice(0, MOST_PARTS);
  }
  return total;
}

/** Two adjacent quarters with most of the error, and about equal shares, lie along a singular line and stay one part. */
function joined(quarters: readonly Part[]): readonly Part[] {
  if (quarters.length > 4) return quarters;
  const [first, second, third] = quarters.toSorted((a, b) => b.error - a.error);
  const isAdjacent = first.window[0] === second.window[0] || first.window[1] === second.window[1];
  if (!isAdjacent || second.error < 0.5 * first.error || third.error > 0.5 * second.error) return quarters;
  const window = first.window.map((end, k) => (k < 2 ? Math.min : Math.max)(end, second.window[k]));
  return [{ ...first, window, error: first.error + second.error }];
}

/** A volume's parts are cut into eighths. */
function quarter(parts: readonly Part[], integrate: Integrate): Part[] {
  const n = parts[0].window.length / 2;
  const windows = parts.flatMap(({ window }) =>
    Array.from({ length: 2 ** n }, (_, corner) =>
      window.map((end, k) =>
        ((corner >> (k % n)) & 1) === Number(k >= n) ? end : (window[k % n] + window[n + (k % n)]) / 2,
      ),
    ),
  );
  const elements = Int32Array.from(windows, (_, k) => parts[k >> n].element);
  const table = new Float64Array(WIDTH * windows.length);
  integrate(elements, Float64Array.from(windows.flat()), table);
  return windows.map((window, k) => ({
    element: elements[k],
    window,
    error: table[WIDTH * k + ENERGY],
    isTiny: table[WIDTH * k + IS_TINY] === 1,
  }));
}
