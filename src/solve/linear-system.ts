import { System } from '../assembly/assemble.ts';
import type { ElementBatch } from '../assembly/batch.ts';
import { fitBoundaryValues } from '../assembly/dirichlet.ts';
import { Discretisation } from '../assembly/discretisation.ts';
import { Scatter } from '../assembly/scatter.ts';
import { badInput, show } from '../base/checks.ts';
import type { SparseMatrix } from '../base/sparse.ts';
import { Domain } from '../domain/domain.ts';
import { hierarchyOf } from '../domain/hierarchy.ts';
import { DomainSpace } from '../domain/space.ts';
import { checkVector } from '../linalg/checks.ts';
import { solveSystem } from '../linalg/solver.ts';
import type { Side } from '../mesh/types.ts';
import type { Patch } from '../spline/geometry/patch.ts';
import type { BaseField } from '../spline/space/base-field.ts';
import type { Field } from '../spline/space/field.ts';
import type { Space } from '../spline/space/space.ts';
import type { ElementValues, PointValues } from './element-values.ts';
import type { LinearSolver } from './step.ts';
import type { HeldSystem } from './system.ts';

type Assembled = HeldSystem & { readonly definite: boolean };

/** The shape of a `LinearSystem`. */
export interface LinearSystemOptions {
  /** Unknowns per function. The default is 1. */
  readonly components?: number;
  /** If true, the default, only the lower triangle is assembled. */
  readonly symmetric?: boolean;
}

/** The integrand of a bilinear form at a point, for a trial function u and a test function v and their components. */
export type BilinearForm = (
  u: PointValues,
  v: PointValues,
  point: number,
  uComponent: number,
  vComponent: number,
) => number;

/** The integrand of a linear form at a point, for a test function v and its component. */
export type LinearForm = (v: PointValues, point: number, component: number) => number;

/** The values of one component on some sides, as functions of the physical point. */
export type SideValues = { readonly [side in Side]?: number | ((x: number, y: number) => number) };

/**
 * A Galerkin system in the basis B/w. Unknown f·components + c is component c of function f.
 * Add the forms, then fix the boundary values, then solve.
 */
export class LinearSystem<F extends BaseField = Field> {
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
  readonly #system: System;
  readonly #assembled: Assembled | undefined;
  #scatter: Scatter | undefined;

  /** Starts a system of zeros. */
  constructor(patch: Patch, space: Space, options?: LinearSystemOptions);
  /** @internal */
  constructor(assembled: Assembled);
  constructor(
    source: Patch | Assembled,
    space?: Space,
    { components = 1, symmetric = true }: LinearSystemOptions = {},
  ) {
    if (!Number.isInteger(components) || components < 1)
      throw badInput('components', `components must be a whole number from 1 up, not ${show(components)}.`);
    const discretise = (patch: Patch): Discretisation =>
      new Discretisation(new DomainSpace(new Domain(patch), [space as Space]), { threads: 1 });
    this.#system =
      'system' in source
        ? source.system
        : new System(discretise(source), components, symmetric ? 'lower' : 'full');
    this.#assembled = 'system' in source ? source : undefined;
    this.matrix = this.#system.matrix;
    this.rhs = this.#system.rhs;
  }

  /** 1 for each unknown that a boundary value fixes, or undefined before `fix`. */
  get fixed(): Uint8Array | undefined {
    return this.#system.constraints?.fixed;
  }

  /** Adds the integral of a bilinear form over the current element or edge. */
  addMatrix(element: ElementValues, form: BilinearForm): void {
    const { basis, weights } = element;
    const { components } = this.#system;
    const { symmetric } = this.matrix;
    const scatter = this.#scatterFor(element);
    const local = new Float64Array(basis.length ** 2);
    scatter.place(Int32Array.of(element.index), 0);
    for (let test = 0; test < components; test++) {
      for (let trial = 0; trial < (symmetric ? test + 1 : components); trial++) {
        for (let a = 0; a < basis.length; a++) {
          for (let b = 0; b < (symmetric && test === trial ? a + 1 : basis.length); b++) {
            let sum = 0;
            for (let k = 0; k < weights.length; k++)
              sum += weights[k] * form(basis[b], basis[a], k, trial, test);
            local[a * basis.length + b] = sum;
          }
        }
        scatter.addBlock(0, local, test, trial);
      }
    }
    scatter.flush();
  }

  /** Adds the integral of a linear form over the current element or edge to the right-hand side. */
  addLoad(element: ElementValues, form: LinearForm): void {
    for (let component = 0; component < this.#system.components; component++) {
      const integrals = Float64Array.from(element.basis, (v) =>
        element.integrate((k) => form(v, k, component)),
      );
      this.#scatterFor(element).addLoads(Int32Array.of(element.index), integrals, component);
    }
  }

  /** Fixes boundary values, with one argument for each component. Their rows keep only the diagonal entry. */
  fix(...values: readonly SideValues[]): void {
    this.#checkIsOpen();
    if (values.length !== this.#system.components) {
      throw badInput(
        'values',
        `fix needs one argument for each of ${this.#system.components} components, but got ${values.length}. Give {} for a free one.`,
      );
    }
    const listed = values.map((sides) => Object.entries(sides).filter(([, value]) => value !== undefined));
    const constraints = fitBoundaryValues(
      this.#system.discretisation,
      listed.map((sides) =>
        sides.map(([side, value]) => ({
          sides: [{ patch: 0, side: side as Side }],
          sample: (batch) => sampleSide(batch, side, value),
        })),
      ),
    );
    this.#system.fix(constraints);
  }

  /**
   * Solves the system. For forms of your own that are not symmetric and positive definite, ask for `direct`.
   * With several patches, the result is the field on the first; `solveFields` gives all.
   */
  solve(solver: 'auto' | 'direct' | 'multilevel' | LinearSolver = 'auto'): F {
    return this.solveFields(solver)[0];
  }

  /** The solution on each patch. */
  solveFields(solver: 'auto' | 'direct' | 'multilevel' | LinearSolver = 'auto'): F[] {
    const { matrix, rhs, fixed } = this;
    const { discretisation, components: block, constraints } = this.#system;
    const start = constraints?.values.slice() ?? new Float64Array(rhs.length);
    if (typeof solver === 'function') return this.toFields(solver(matrix, rhs, start));
    if (solver !== 'direct' && !matrix.symmetric && !this.#assembled)
      throw badInput(
        'solver',
        'The auto and multilevel solvers need a symmetric matrix.',
        "Call solve('direct').",
      );
    const options = {
      hierarchy: hierarchyOf(discretisation.space),
      block,
      fixed,
      start,
      method: solver,
      tolerance: 1e-13,
    };
    return this.toFields(
      solveSystem(matrix, rhs, { ...options, definite: this.#assembled?.definite ?? solver !== 'direct' })
        .solution,
    );
  }

  /** The field of a solution vector, such as one that another program found for the exported system. */
  toField(unknowns: ArrayLike<number>): F {
    return this.toFields(unknowns)[0];
  }

  /** The same on each patch. */
  toFields(unknowns: ArrayLike<number>): F[] {
    const copy = Float64Array.from(unknowns ?? []);
    checkVector('solution', copy, this.rhs.length);
    const { discretisation, components } = this.#system;
    return discretisation.space.toFields(this.#assembled?.floating?.centre(copy) ?? copy, components) as F[];
  }

  #scatterFor({ functions }: ElementValues): Scatter {
    this.#checkIsOpen();
    const [{ connectivity }] = this.#system.discretisation.space.spaces;
    if (functions.buffer !== connectivity.buffer)
      throw badInput(
        'element',
        'The element values belong to another space than the system.',
        'Make both from one space.',
      );
    this.#scatter ??= new Scatter(this, connectivity, functions.length, this.#system.components);
    return this.#scatter;
  }

  #checkIsOpen(): void {
    if (!this.#system.constraints) return;
    throw badInput(
      'system',
      'The boundary values of this system are fixed already. Add all forms first, then call fix once.',
    );
  }
}

function sampleSide(
  { count, columns: { x, y } }: ElementBatch,
  side: string,
  given: NonNullable<SideValues[Side]>,
): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => {
    const value = typeof given === 'function' ? given(x[k], y[k]) : given;
    if (Number.isFinite(value)) return value;
    throw badInput(
      side,
      `The value on side ${side} is ${show(value)} at (x, y) = (${x[k]}, ${y[k]}), but must be a finite number.`,
    );
  });
}
