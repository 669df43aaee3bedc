// The residual error estimator of Babuška and Rheinboldt, in the form that Verfürth gives it:
//
//   η²(K) = |K|·‖residual‖²/s on K
//         + |K|^½·‖flux jump‖²/s on its edges along joints, and ‖flux error‖² alike on its edges on flux sides
//         + (p + 1)(q + 1)·s·‖g − u‖²/|E| on its edges E on sides with the value g
//         + |F|²/s if it holds the point load F
//
// In a volume h = |K|^⅓ takes the place of |K|^½, the third term is multiplied by h and the last divided by it.
// |K| is the physical area, and s the mean of the equation's stiffness, such as the diffusion. If the energy is
// infinite at some points, each η² is multiplied by the weight that problem/singular-points.ts describes.
// rough-data.ts has the terms for jumps, narrow loads and what quadrature leaves unresolved.
//
// Towards a corner of 180°, elements flatten without bound, and |K| overrates the square of their thickness. Their η²
// would never fall and would draw all refinement, so it is multiplied by the sine of their angle, over FLAT.

import type { Discretisation } from '../../assembly/discretisation.ts';
import { TsplineError } from '../../base/error.ts';
import type { ResolvedProblem } from '../problem/resolve.ts';
import type { ErrorEstimate } from '../step.ts';
import { AREA, EdgeTerms, ENERGY, IS_TINY, RESIDUAL, SQUARENESS, STIFFNESS, WIDTH } from './edges.ts';
import { integrateCover, integrateOver, widthOf } from './integrals.ts';
import { RoughData } from './rough-data.ts';
import { squaredSideOf } from './size.ts';

/** An element counts as flat if the sine of the angle between its edges is below this. */
const FLAT = 0.25;

export interface ResidualEstimate extends ErrorEstimate {
  /** The solution's norm over the interior, with the weight that the estimate has. */
  readonly norm: number;
  /** The part of a(u, u) in each mesh element, with that weight too. The next estimate overwrites it. */
  readonly energies: Float64Array;
  /** The mesh elements that double precision cannot resolve any further. */
  readonly tiny: readonly number[];
  /** What a user should know about the data. */
  readonly notices: readonly string[];
}

export function estimate(
  discretisation: Discretisation,
  problem: ResolvedProblem,
  unknowns: Float64Array,
): ResidualEstimate {
  const { form, densities, order } = problem.data;
  const { graph, components } = form;
  const { workspace, size, dimension } = discretisation;
  const [areas, energies, squareness] = ['areas', 'energies', 'squareness'].map((name) =>
    workspace.zeros(`element ${name}`, Float64Array, size),
  );
  const indicators = new Float64Array(size);
  const tiny: number[] = [];
  const rough = new RoughData(discretisation, problem);
  const integrals = new Map(
    discretisation.groups.map((group) => {
      const rule = { points: discretisation.points(group, 1), derivatives: 2, components } as const;
      const list = [densities.residual, densities.stiffness, densities.energy];
      const cover = discretisation.cover(group);
      const input = { rule, graph, densities: list, unknowns };
      const { table, rows } = integrateCover(discretisation, group, cover, input, () => rough.densities());
      if (order === 1) rough.add(group, cover, rows, table, indicators);
      const { parent } = group;
      addColumn(table, AREA, parent, areas);
      addColumn(table, ENERGY, parent, energies);
      addColumn(table, SQUARENESS, parent, squareness);
      addResiduals(table, parent, areas, dimension, indicators, tiny);
      return [group, table];
    }),
  );
  const interior = sum(energies);
  let energy = interior;
  if (order === 1)
    energy += new EdgeTerms(discretisation, problem, unknowns, {
      integrals,
      areas,
      indicators,
      rough,
    }).addAll();
  dampFlat(squareness, areas, indicators);
  const isPlain = !problem.weight && densities.norm.node === densities.energy.node;
  const squaredNorm = isPlain
    ? interior
    : weigh(discretisation, problem, unknowns, areas, indicators, energies);
  const reducible = sum(indicators);
  const measure = rough.lasting > 0 ? sum(areas) : 1;
  rough.lasting *= Math.sqrt(squaredSideOf(measure, discretisation.dimension) / measure);
  // Refinement is no cure for it, so it leaves the shares of the elements alone.
  for (let k = 0; rough.lasting > 0 && k < indicators.length; k++)
    indicators[k] += rough.lasting ** 2 * (reducible > 0 ? indicators[k] / reducible : 1 / indicators.length);
  return {
    indicators,
    notices: rough.notices(reducible),
    estimate: checkFinite('error estimate', Math.sqrt(sum(indicators))),
    energy: checkFinite('energy', energy),
    norm: Math.sqrt(Math.abs(squaredNorm)),
    energies,
    tiny,
  };
}

/** Adds a number of each Bézier element to that of its mesh element. */
function addColumn(table: Float64Array, column: number, parent: Int32Array, sums: Float64Array): void {
  for (let e = 0; e < parent.length; e++) sums[parent[e]] += table[WIDTH * e + column];
}

/** Also turns the table's stiffness into its mean, and lists the tiny elements. */
function addResiduals(
  table: Float64Array,
  parent: Int32Array,
  areas: Float64Array,
  dimension: number,
  indicators: Float64Array,
  tiny: number[],
): void {
  for (let e = 0, at = 0; e < parent.length; e++, at += WIDTH) {
    table[at + STIFFNESS] /= table[at + AREA];
    indicators[parent[e]] +=
      (squaredSideOf(areas[parent[e]], dimension) * table[at + RESIDUAL]) / table[at + STIFFNESS];
    if (table[at + IS_TINY]) tiny.push(parent[e]);
  }
}

function dampFlat(squareness: Float64Array, areas: Float64Array, indicators: Float64Array): void {
  for (let k = 0; k < indicators.length; k++) indicators[k] *= Math.min(1, squareness[k] / (FLAT * areas[k]));
}

/** Multiplies each indicator and energy by the mean of the norm's weight, with the terms of point loads, and returns the squared norm. */
function weigh(
  discretisation: Discretisation,
  problem: ResolvedProblem,
  unknowns: Float64Array,
  areas: Float64Array,
  indicators: Float64Array,
  energies: Float64Array,
): number {
  const { form, data, loads } = problem;
  const { quantities, densities } = data;
  const weight = problem.weight ?? quantities.combine(quantities.graph.one, []);
  const list = [
    weight,
    quantities.combine(quantities.graph.multiply(weight.node, densities.norm.node), []),
    densities.stiffness,
  ];
  const [WEIGHT, NORM, MEAN, width] = [1, 2, 3, widthOf(list)];
  const weights = new Float64Array(indicators.length);
  let squaredNorm = 0;
  for (const group of discretisation.groups) {
    const rule = {
      points: discretisation.points(group, 1),
      derivatives: data.order as 1 | 2,
      components: form.components,
    };
    const table = integrateOver(discretisation, group, {
      rule,
      graph: form.graph,
      densities: list,
      unknowns,
    });
    group.parent.forEach((parent, e) => {
      weights[parent] += table[width * e + WEIGHT] / areas[parent];
      squaredNorm += table[width * e + NORM];
    });
    for (const point of data.order === 1 ? loads : []) {
      if (discretisation.places[point.patch].group !== group) continue;
      const { element } = discretisation.basisAt(point);
      const size = squaredSideOf(table[width * element + AREA], discretisation.dimension);
      indicators[group.parent[element]] +=
        (Math.hypot(...point.load) ** 2 * size) / table[width * element + MEAN];
    }
  }
  for (let k = 0; problem.weight && k < indicators.length; k++) {
    indicators[k] *= weights[k];
    energies[k] *= weights[k];
  }
  return squaredNorm;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

export function checkFinite(name: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new TsplineError(
    'numerical',
    `The ${name} is not finite, because the data or the geometry are beyond double precision.`,
    {
      remedy: 'Use units in which they are nearer to 1.',
    },
  );
}
