// The terms of the estimator that live on edges; estimate.ts has their formulas.

import { ElementBatch } from '../../assembly/batch.ts';
import type { Discretisation, Edges, Group } from '../../assembly/discretisation.ts';
import { forEachCovered } from '../../assembly/survey/cover.ts';
import { type Joint, jointsOf } from '../../domain/joints.ts';
import { type DirectionPair, directionAcross, isUpper } from '../../domain/sides.ts';
import { NORMALS, nameOf } from '../../formula/graph.ts';
import { insetPoints, sampler } from '../../formula/sampler.ts';
import type { StatedCondition } from '../problem/conditions.ts';
import type { ResolvedProblem } from '../problem/resolve.ts';
import { FluxJumps } from './flux-jumps.ts';
import { sideOf, squaredSideOf } from './size.ts';

/** The numbers that each Bézier element has in `integrals`. The stiffness is its mean. */
export const [AREA, RESIDUAL, STIFFNESS, ENERGY, SQUARENESS, IS_TINY, WIDTH] = [0, 1, 2, 3, 4, 5, 6];

interface Sums {
  readonly integrals: ReadonlyMap<Group, Float64Array>;
  /** Of the mesh elements. */
  readonly areas: Float64Array;
  readonly indicators: Float64Array;
  readonly rough: { lasting: number };
}

/** Below this share of its mean, the Jacobian determinant counts as zero, and there is no gradient. */
const SINGULAR = 1e-12;

/** A hat of height 1 has an energy of 0.9, and the mean squares of its windows vary by 2/3 or more. */
const VARIATION = 2;

export class EdgeTerms {
  readonly #discretisation: Discretisation;
  readonly #problem: ResolvedProblem;
  readonly #unknowns: Float64Array;
  readonly #sums: Sums;
  #energy = 0;
  readonly #sampleFluxes: ReturnType<typeof sampler>;

  constructor(discretisation: Discretisation, problem: ResolvedProblem, unknowns: Float64Array, sums: Sums) {
    this.#discretisation = discretisation;
    this.#problem = problem;
    this.#unknowns = unknowns;
    this.#sums = sums;
    this.#sampleFluxes = sampler(problem.data.form.graph, problem.data.fluxes);
  }

  /** Returns the share of a(u, u) that the conditions have. */
  addAll(): number {
    const discretisation = this.#discretisation;
    for (const { condition, sides } of this.#problem.boundary) {
      for (const edges of discretisation.coveredEdgesOn(sides))
        if (!edges.isCollapsed) this.#addSide(edges, condition);
    }
    // Joints between the same kinds of edges go through one batch.
    const kinds = new Map<string, Joint[]>();
    for (const joint of jointsOf(discretisation.space)) {
      const groups = joint.sides.map(({ patch }) =>
        discretisation.groups.indexOf(discretisation.places[patch].group),
      );
      const kind = `${groups} ${joint.sides.map(({ side }) => side)} ${joint.pairs.map(({ other, reversed }) => [other, reversed])}`;
      kinds.get(kind)?.push(joint) ?? kinds.set(kind, [joint]);
    }
    for (const joints of kinds.values())
      this.#addJumps(
        [0, 1].map((k) => this.#edgesOf(joints, k)),
        joints[0].pairs,
      );
    return this.#energy;
  }

  #edgesOf(joints: readonly Joint[], k: number): Edges {
    const { places } = this.#discretisation;
    const sides = joints.map(({ sides }) => sides[k]);
    return {
      group: places[sides[0].patch].group,
      side: sides[0].side,
      elements: Int32Array.from(
        sides.flatMap(({ patch, elements }) => elements.map((e) => places[patch].first + e)),
      ),
      windows: Float64Array.from(sides.flatMap(({ windows }) => windows)),
    };
  }

  #batch({ group, side }: Edges): ElementBatch {
    const { components } = this.#problem.data.form;
    return new ElementBatch(group.elements, {
      points: this.#discretisation.points(group, 2),
      side,
      components,
      spare: 1,
    });
  }

  #addSide(edges: Edges, condition: StatedCondition): void {
    const { values, fluxes, slides, energy } = condition;
    const { group, elements, windows } = edges;
    const batch = this.#batch(edges);
    const sample = sampler(this.#problem.data.form.graph, [
      ...values.map((value, c) => value ?? fluxes[c]),
      energy,
    ]);
    const [squares] = batch.spare;
    const [lengths, valueErrors, fluxErrors, sizes] = [0, 0, 0, 0].map(
      () => new Float64Array(elements.length),
    );
    for (const start of batch.over(elements, windows)) {
      batch.interpolate(this.#unknowns);
      const given = sample(batch);
      const own = values.every(Boolean) ? [] : this.#normalFluxes(batch, edges);
      const computed = slides ? withNormalOf(given, own, batch) : own;
      for (let k = 0; energy.constant !== 0 && k < batch.elements.length; k++)
        this.#energy += batch.integrate(k, given[values.length]);
      values.forEach((isFixed, component) => {
        const found = isFixed ? batch.columns[nameOf({ component, derivative: '' })] : computed[component];
        squareDifferences(given[component], found, squares.subarray(0, batch.count));
        if (!isFixed) this.#dropSingular(group, batch, squares);
        const errors = isFixed ? valueErrors : fluxErrors;
        for (let k = 0; k < batch.elements.length; k++) errors[start + k] += batch.integrate(k, squares);
        if (!windows) return;
        const own = batch.columns[nameOf({ component, derivative: '' })];
        addMeanSquares(own.subarray(0, batch.count), batch.points, sizes.subarray(start));
      });
      for (let k = 0; k < batch.elements.length; k++) lengths[start + k] = batch.measure(k);
    }
    forEachCovered(edges, (element, start, end) => {
      let [length, valueError, fluxError] = [0, 0, 0];
      for (let k = start; k < end; k++) {
        length += lengths[k];
        valueError += valueErrors[k];
        fluxError += fluxErrors[k];
      }
      this.#addValueError(
        group,
        element,
        (squaredSideOf(batch.slots, batch.dimension) * valueError) / (length || 1),
      );
      this.#addFluxError(group, element, fluxError);
    });
    if (windows) this.#addRoughSide(edges, condition, lengths, valueErrors, sizes);
  }

  /**
   * A narrow bump in a value has the energy of a wide one, however small its mean square is, so the variation of the
   * error from window to window counts. So does what quadrature may have missed. `sizes` are mean squares of u.
   */
  #addRoughSide(
    edges: Edges,
    { values, terms }: StatedCondition,
    lengths: Float64Array,
    errors: Float64Array,
    sizes: Float64Array,
  ): void {
    const { group, doubts = [] } = edges;
    forEachCovered(edges, (element, start, end) => {
      const root = Math.sqrt(this.#integral(group, element, STIFFNESS));
      const meanSquare = (k: number): number => errors[k] / lengths[k] || 0;
      let [variation, bump, missed] = [0, 0, 0];
      for (let k = start; k < end; k++) {
        if (k > start) variation += Math.abs(meanSquare(k) - meanSquare(k - 1));
        const doubt = doubts[k];
        if (!doubt) continue;
        const load = terms.reduce(
          (sum, { trial }, n) => sum + doubt.amounts[values.length + n] * (trial ? Math.sqrt(sizes[k]) : 1),
          0,
        );
        missed += load * lengths[k];
        if (doubt.isLasting) this.#sums.rough.lasting += (load * lengths[k]) / root;
        // At the limit of double precision, a box is the place of a jump or a singularity, and hides nothing.
        else bump = Math.max(bump, ...doubt.amounts.slice(0, values.length));
      }
      this.#addValueError(group, element, VARIATION * variation + bump ** 2);
      this.#addFluxError(
        group,
        element,
        missed ** 2 / (lengths.subarray(start, end).reduce((a, b) => a + b) || 1),
      );
    });
  }

  #addJumps(sides: readonly Edges[], pairs: readonly DirectionPair[]): void {
    const { length } = sides[0].elements;
    const points = this.#discretisation.points(sides[1].group, 2);
    const jumps = new FluxJumps(length, this.#problem.data.fluxes.length, points, pairs);
    sides.forEach((edges, side) => {
      const batch = this.#batch(edges);
      for (const start of batch.over(edges.elements, edges.windows)) {
        batch.interpolate(this.#unknowns);
        const fluxes = this.#normalFluxes(batch, edges);
        this.#dropSingular(edges.group, batch, batch.weights);
        jumps.add(side, start, batch.count, batch.weights, fluxes);
      }
    });
    for (let piece = 0; piece < length; piece++) {
      const integral = jumps.integral(piece);
      for (const { group, elements } of sides) this.#addFluxError(group, elements[piece], integral);
    }
  }

  /** The flux out of each element. */
  #normalFluxes(batch: ElementBatch, { side }: Edges): readonly Float64Array[] {
    return this.#sampleFluxes(
      insetPoints(batch, batch.tangents[directionAcross(side)], isUpper(side) ? -1 : 1),
    );
  }

  #integral(group: Group, element: number, column: number): number {
    return (this.#sums.integrals.get(group) as Float64Array)[WIDTH * element + column];
  }

  #dropSingular(group: Group, { elements, points, determinant }: ElementBatch, column: Float64Array): void {
    elements.forEach((element, k) => {
      const least = SINGULAR * this.#integral(group, element, AREA);
      for (let at = k * points; at < (k + 1) * points; at++)
        if (Math.abs(determinant[at]) <= least) column[at] = 0;
    });
  }

  #addFluxError(group: Group, element: number, integral: number): void {
    const { areas, indicators } = this.#sums;
    const parent = group.parent[element];
    indicators[parent] +=
      (sideOf(areas[parent], this.#discretisation.dimension) * integral) /
      this.#integral(group, element, STIFFNESS);
  }

  #addValueError(group: Group, element: number, meanSquare: number): void {
    const size = this.#discretisation.dimension === 2 ? 1 : Math.cbrt(this.#integral(group, element, AREA));
    this.#sums.indicators[group.parent[element]] +=
      size * this.#integral(group, element, STIFFNESS) * meanSquare;
  }
}

function squareDifferences(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = (a[k] - b[k]) * (a[k] - b[k]);
}

/** Adds the mean square of each run of so many values. */
function addMeanSquares(values: Float64Array, run: number, means: Float64Array): void {
  for (let k = 0; k < values.length; k++) means[Math.floor(k / run)] += (values[k] * values[k]) / run;
}

/** A sliding side takes any normal flux, so the computed vectors get the normal part of the given ones. */
function withNormalOf(
  given: readonly Float64Array[],
  computed: readonly Float64Array[],
  { count, columns }: ElementBatch,
): Float64Array[] {
  const normal = computed.map((_, c) => columns[NORMALS[c]]);
  const lack = new Float64Array(count).map((_, k) =>
    normal.reduce((sum, n, c) => sum + n[k] * (given[c][k] - computed[c][k]), 0),
  );
  return computed.map((own, c) => lack.map((value, k) => own[k] + value * normal[c][k]));
}
