import { ElementBatch, type Rule } from '../../assembly/batch.ts';
import { chunkOf } from '../../assembly/chunks.ts';
import type { Discretisation, Group } from '../../assembly/discretisation.ts';
import type { Elements } from '../../assembly/elements.ts';
import { BATCH_ELEMENTS } from '../../assembly/kernel-layout.ts';
import { type Cover, forEachCovered } from '../../assembly/survey/cover.ts';
import type { GraphData } from '../../formula/graph.ts';
import type { Quantity } from '../../formula/sampler.ts';
import { runChunks, type Task } from '../../runtime/threads/jobs.ts';
import { squaredSideOf } from './size.ts';

export interface IntegralInput {
  readonly elements: Elements;
  readonly order: Int32Array;
  readonly rule: Rule;
  readonly graph: GraphData;
  /** Formulas in the solution. */
  readonly densities: readonly Quantity[];
  readonly unknowns: Float64Array;
  /** For each element: its area, the integral of each density, that of the determinant of its unit tangents, and 1 if it is too small to bisect. */
  readonly output: { readonly integrals: Float64Array };
}

/** The least size of an element that may be bisected, as a share of its coordinates. */
const LEAST_SIZE = 2 ** 14 * Number.EPSILON;

/** The numbers that each element has in `integrals`. */
export function widthOf(densities: readonly Quantity[]): number {
  return densities.length + 3;
}

/** Integrates over elements, or windows on them. Their rows in `integrals` are `rows`, or else 0, 1, … */
export type Integrate = (
  elements: Int32Array,
  windows: Float64Array | undefined,
  integrals: Float64Array,
  rows?: Int32Array,
) => void;

export function integrator({
  elements,
  rule,
  graph,
  densities,
  unknowns,
}: Omit<IntegralInput, 'order' | 'output'>): Integrate {
  const width = widthOf(densities);
  const spare = densities.length;
  const batch = new ElementBatch(elements, { ...rule, spare, room: 8 * width * BATCH_ELEMENTS });
  const { kernel, dimension } = batch;
  const sample = batch.sampler(graph, densities);
  const middle = rule.points.reduceRight((place, count) => place * count + (count >> 1), 0);
  const sums = kernel.view(batch.reserve(8 * width * BATCH_ELEMENTS), width * BATCH_ELEMENTS);
  return (list, windows, integrals, rows) => {
    for (const start of batch.over(list, windows)) {
      const count = batch.elements.length;
      batch.interpolate(unknowns);
      sample();
      kernel.exports.integrateColumns(count, batch.spare[0].byteOffset, spare, middle, sums.byteOffset);
      for (let k = 0; windows && k < count; k++) sums[width * (k + 1) - 1] /= thinness(batch.windowWidths(k));
      if (rows) copyRows(sums, width, dimension, rows.subarray(start, start + count), integrals);
      else copyRows(sums, width, dimension, IN_ORDER.subarray(0, count), integrals.subarray(width * start));
    }
  };
}

const IN_ORDER = Int32Array.from({ length: BATCH_ELEMENTS }, (_, k) => k);

/** The last of the kernels' sums is the squared distance from the origin, and becomes the mark of a tiny element. */
function copyRows(
  sums: Float64Array,
  width: number,
  dimension: number,
  rows: Int32Array,
  out: Float64Array,
): void {
  for (let k = 0, from = 0; k < rows.length; k++, from += width) {
    const to = width * rows[k];
    for (let n = 0; n < width - 1; n++) out[to + n] = sums[from + n];
    // Rounding would soon move the points of such an element onto its corners.
    out[to + width - 1] =
      squaredSideOf(sums[from], dimension) < LEAST_SIZE ** 2 * sums[from + width - 1] ? 1 : 0;
  }
}

function thinness(widths: readonly number[]): number {
  return Math.min(...widths) / Math.max(...widths);
}

/** Integrates formulas in the solution over each element. */
export const integralTask: Task<IntegralInput, void> = {
  module: import.meta.url,
  name: 'integralTask',
  prepare(input) {
    const integrate = integrator(input);
    return (chunk) => {
      const list = chunkOf(input.order, chunk);
      integrate(list, undefined, input.output.integrals, list);
    };
  },
};

type Integrand = Pick<IntegralInput, 'rule' | 'graph' | 'densities' | 'unknowns'>;

/** Integrates over the elements of a group, in the windows that the problem's data need. The result lasts until the next call for that group. */
export function integrateOver(discretisation: Discretisation, group: Group, input: Integrand): Float64Array {
  return integrateCover(discretisation, group, discretisation.cover(group), input).table;
}

/** The same for any cover. `rows` has the integrals over its windows, in which `more` densities follow the others. */
export function integrateCover(
  discretisation: Discretisation,
  group: Group,
  cover: Cover,
  input: Integrand,
  more?: () => readonly Quantity[],
): { table: Float64Array; rows: Float64Array } {
  const { workspace, groups } = discretisation;
  const { elements } = group;
  const width = widthOf(input.densities);
  const table = workspace.zeros(
    `integrals ${groups.indexOf(group)}`,
    Float64Array,
    width * group.order.length,
  );
  const unknowns = workspace.copy('unknowns', input.unknowns);
  const order = cover.whole;
  if (order.length > 0)
    runChunks(
      integralTask,
      { ...input, elements, order, unknowns, output: { integrals: table } },
      discretisation.job({ ...group, order }, input.rule.points),
    );
  const count = cover.elements.length;
  if (count === 0) return { table, rows: new Float64Array(0) };

  const densities = [...input.densities, ...(more?.() ?? [])];
  const rule = { ...input.rule, points: discretisation.windowPoints(group, input.rule.points, count) };
  const stride = widthOf(densities);
  const rows = new Float64Array(stride * count);
  integrator({ ...input, elements, rule, densities })(cover.elements, cover.windows, rows);
  forEachCovered(cover, (element, start, end) => {
    const [first, last] = [width * element, width * (element + 1) - 1];
    table[last] = 1;
    for (let at = stride * start; at < stride * end; at += stride) {
      for (let n = 0; n < width - 2; n++) table[first + n] += rows[at + n];
      table[last - 1] += rows[at + stride - 2];
      table[last] *= rows[at + stride - 1];
    }
  });
  return { table, rows };
}

/** The integral of a formula of the point over the domain. */
export function integralOf(discretisation: Discretisation, graph: GraphData, density: Quantity): number {
  let total = 0;
  for (const group of discretisation.groups) {
    const rule = { points: discretisation.points(group, 1) };
    const table = integrateOver(discretisation, group, {
      rule,
      graph,
      densities: [density],
      unknowns: new Float64Array(0),
    });
    for (let at = 1; at < table.length; at += widthOf([density])) total += table[at];
  }
  return total;
}
