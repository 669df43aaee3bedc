// Boundary values, by one least-squares fit for each component over all the sides that fix it. Every edge counts alike,
// whatever its length, so the fit is stable and nearly local at any grading. Data are never evaluated at a corner.

import { product } from '../base/tensor-index.ts';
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
    const { functions, coefficients } = fitComponent(discretisation, parts);
    functions.forEach((f, k) => {
      fixed[f * given.length + component] = 1;
      values[f * given.length + component] = coefficients[k];
    });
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

/** The functions on the sides, and the coefficient of each. */
function fitComponent(
  discretisation: Discretisation,
  parts: readonly BoundaryValues[],
): { functions: number[]; coefficients: Float64Array } {
  const lists = parts.flatMap(({ sides, sample }) =>
    discretisation.coveredEdgesOn(sides).map((edges) => ({
      edges,
      sample,
      slots: Int32Array.from(slotsOnSide(edges.group.elements.degree, edges.side)),
    })),
  );
  const width = lists.reduce((most, { slots }) => Math.max(most, slots.length), 1);
  const rows = new Int32Array(width * lists.reduce((count, { edges }) => count + edges.elements.length, 0));
  const numbers = new Map<number, number>();
  let used = 0;
  const parcels = lists.map(({ edges: { group, elements }, slots }) => {
    const own = rows.subarray(used, used + width * elements.length);
    const { connectivity, level } = group.elements;
    numberFunctions(connectivity, connectivity.length / level.length, elements, slots, numbers, own);
    used += own.length;
    return own;
  });
  const system = { matrix: elementPattern(rows, width, numbers.size), rhs: new Float64Array(numbers.size) };
  const coordinates = new Float64Array(discretisation.dimension * numbers.size);
  for (const [k, list] of lists.entries()) addEdges(discretisation, list, parcels[k], system, coordinates);
  const coefficients = system.rhs.some((value) => value !== 0)
    ? solveByCholesky(system.matrix, system.rhs, { coordinates })
    : system.rhs;
  return { functions: [...numbers.keys()], coefficients };
}

/** Gives the functions in some slots numbers, and lists those in a row for each element. A short row repeats its last. */
function numberFunctions(
  connectivity: Int32Array,
  perElement: number,
  elements: Int32Array,
  slots: Int32Array,
  numbers: Map<number, number>,
  rows: Int32Array,
): void {
  const width = rows.length / elements.length;
  for (let k = 0; k < elements.length; k++) {
    for (let a = 0; a < width; a++) {
      const f = connectivity[elements[k] * perElement + slots[Math.min(a, slots.length - 1)]];
      if (!numbers.has(f)) numbers.set(f, numbers.size);
      rows[k * width + a] = numbers.get(f) as number;
    }
  }
}

/** Adds to the normal equations, in which `rows` numbers each edge's functions, and notes a point of each function. */
function addEdges(
  discretisation: Discretisation,
  { edges, sample, slots }: { edges: Edges; sample: BoundaryValues['sample']; slots: Int32Array },
  rows: Int32Array,
  system: Target,
  coordinates: Float64Array,
): void {
  const { group, side, elements, windows, isCollapsed } = edges;
  const batch = new ElementBatch(group.elements, { points: discretisation.points(group, 3), side, spare: 2 });
  const { points, dimension } = batch;
  const width = rows.length / elements.length;
  const mass = batch.kernelForm([{ test: 0, trial: 0, column: 0 }]);
  const position = AXES.slice(0, dimension).map((axis) => batch.columns[axis]);
  batch.spare[0].fill(1);
  const addOne = (k: number, own: Int32Array): void => {
    const share = windows ? product(batch.windowWidths(k)) : 1;
    weighAlike(batch, k, isCollapsed ? COLLAPSED_WEIGHT * share : share);
    batch.integrateForm(k, mass);
    addEdge(system, own, slots, batch.matrix, batch.integrateLoad(k, 1));
    for (let axis = 0; axis < dimension; axis++)
      notePoint(coordinates, dimension, axis, own, position[axis][k * points]);
  };
  for (const start of batch.over(elements, windows)) {
    batch.spare[1].set(sample(batch).subarray(0, batch.count));
    batch.elements.forEach((_, k) => {
      addOne(k, rows.subarray((start + k) * width, (start + k + 1) * width));
    });
  }
}

function notePoint(
  coordinates: Float64Array,
  dimension: number,
  axis: number,
  rows: Int32Array,
  value: number,
): void {
  for (let a = 0; a < rows.length; a++) coordinates[dimension * rows[a] + axis] = value;
}

/** Takes the length out of the weights of the k-th edge. The factor w² makes it a fit of splines to g·w. */
function weighAlike({ points, weights, ruleWeights, w }: ElementBatch, k: number, share: number): void {
  for (let point = 0, at = k * points; point < points; point++, at++)
    weights[at] = share * ruleWeights[point] * w[at] * w[at];
}

function addEdge(
  { matrix: { rowStart, column, value }, rhs }: Target,
  rows: Int32Array,
  slots: Int32Array,
  matrix: Float64Array,
  load: Float64Array,
): void {
  for (let a = 0; a < slots.length; a++) {
    rhs[rows[a]] += load[slots[a]];
    for (let b = 0; b < slots.length; b++) {
      if (rows[b] <= rows[a])
        value[column.indexOf(rows[b], rowStart[rows[a]])] += matrix[slots[a] * load.length + slots[b]];
    }
  }
}
