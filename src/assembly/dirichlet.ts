// Boundary values, by one least-squares fit for each component over all the sides that fix it. Every edge counts alike,
// whatever its length, so the fit is stable and nearly local at any grading. Data are never evaluated at a corner.

import { AXES } from '../formula/graph.ts';
import { solveByCholesky } from '../linalg/direct/cholesky.ts';
import { elementPattern } from '../linalg/pattern.ts';
import { slotsOnSide } from '../spline/space/sides.ts';
import { ElementBatch } from './batch.ts';
import type { Discretisation, Edges } from './discretisation.ts';
import type { BoundaryPart } from './form.ts';
import type { Target } from './scatter.ts';

/** The values that a component takes on some sides. */
export interface BoundaryValues {
  readonly sides: BoundaryPart['sides'];
  sample(batch: ElementBatch): Float64Array;
}

/** The unknowns that boundary values fix. */
export interface Constraints {
  /** 1 for each fixed unknown. */
  readonly fixed: Uint8Array;
  /** Its value, and 0 for the others. */
  readonly values: Float64Array;
}

/** A side that is one point has one value, so it must prevail over its neighbours at the corners. */
const COLLAPSED_WEIGHT = 1e14;

export function fitBoundaryValues(
  discretisation: Discretisation,
  given: readonly (readonly BoundaryValues[])[],
): Constraints {
  const { space, workspace } = discretisation;
  const fixed = workspace.zeros('fixed', Uint8Array, given.length * space.size);
  const values = workspace.zeros('fixed values', Float64Array, given.length * space.size);
  given.forEach((parts, component) => {
    for (const [f, value] of fitComponent(discretisation, parts)) {
      fixed[f * given.length + component] = 1;
      values[f * given.length + component] = value;
    }
  });
  return { fixed, values };
}

/** For each edge on the boundary, the functions that are not zero on it. */
export function functionsOn({ group, side, elements }: Edges): number[][] {
  const { connectivity, degree, level } = group.elements;
  const slots = slotsOnSide(degree, side);
  return Array.from(elements, (element) =>
    slots.map((slot) => connectivity[(element * connectivity.length) / level.length + slot]),
  );
}

/** The coefficient of each function on the sides. */
function fitComponent(
  discretisation: Discretisation,
  parts: readonly BoundaryValues[],
): [f: number, value: number][] {
  const numbers = new Map<number, number>();
  const numberOf = (f: number): number => numbers.get(f) ?? numbers.set(f, numbers.size).size - 1;
  const lists = parts.flatMap(({ sides, sample }) =>
    discretisation
      .coveredEdgesOn(sides)
      .map((edges) => ({ edges, sample, rows: functionsOn(edges).map((row) => row.map(numberOf)) })),
  );
  // An edge of a lower degree repeats its last function.
  const width = Math.max(1, ...lists.map(({ rows }) => rows[0].length));
  const padded = lists.flatMap(({ rows }) =>
    rows.flatMap((row) => row.concat(new Array(width - row.length).fill(row.at(-1)))),
  );
  const system = {
    matrix: elementPattern(Int32Array.from(padded), width, numbers.size),
    rhs: new Float64Array(numbers.size),
  };
  const dimension = discretisation.dimension;
  const coordinates = new Float64Array(dimension * numbers.size);
  for (const { edges, sample, rows } of lists)
    addEdges(discretisation, edges, sample, rows, system, coordinates);
  const solution = system.rhs.some((value) => value !== 0)
    ? solveByCholesky(system.matrix, system.rhs, { coordinates })
    : system.rhs;
  return Array.from(numbers, ([f, number]) => [f, solution[number]]);
}

/** Adds to the normal equations, in which `rows` numbers each edge's functions, and notes a point of each function. */
function addEdges(
  discretisation: Discretisation,
  { group, side, elements, windows, isCollapsed }: Edges,
  sample: BoundaryValues['sample'],
  rows: readonly (readonly number[])[],
  { matrix: { rowStart, column, value }, rhs }: Target,
  coordinates: Float64Array,
): void {
  const batch = new ElementBatch(group.elements, { points: discretisation.points(group, 3), side, spare: 2 });
  const { points, weights, ruleWeights, w, matrix, dimension } = batch;
  const slots = slotsOnSide(group.elements.degree, side);
  const mass = batch.kernelForm([{ test: 0, trial: 0, column: 0 }]);
  batch.spare[0].fill(1);
  for (const start of batch.over(elements, windows)) {
    batch.spare[1].set(sample(batch).subarray(0, batch.count));
    // The factor w² makes it a fit of splines to g·w.
    for (let k = 0; k < batch.count; k++)
      weights[k] = (isCollapsed ? COLLAPSED_WEIGHT : 1) * ruleWeights[k % points] * w[k] ** 2;
    for (let k = 0; k < batch.elements.length; k++) {
      const share = windows ? batch.windowWidths(k).reduce((a, b) => a * b) : 1;
      for (let point = k * points; point < (k + 1) * points; point++) weights[point] *= share;
      const own = rows[start + k];
      batch.integrateForm(k, mass);
      const load = batch.integrateLoad(k, 1);
      own.forEach((row, a) => {
        rhs[row] += load[slots[a]];
        for (let axis = 0; axis < dimension; axis++)
          coordinates[dimension * row + axis] = batch.columns[AXES[axis]][k * points];
        for (let b = 0; b < own.length; b++) {
          if (own[b] <= row)
            value[column.indexOf(own[b], rowStart[row])] += matrix[slots[a] * batch.slots + slots[b]];
        }
      });
    }
  }
}
