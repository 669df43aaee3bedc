// The Galerkin system of a weak problem: the terms over the interior, then those on sides and at points, and last the
// boundary values.

import type { SparseMatrix } from '../base/sparse.ts';
import { sampler } from '../formula/sampler.ts';
import { elementPattern, fullPattern } from '../linalg/pattern.ts';
import { runChunks } from '../runtime/threads/jobs.ts';
import { Workspace } from '../runtime/workspace.ts';
import { assemblyTask } from './assembly-task.ts';
import type { Rule } from './batch.ts';
import { colourChunks } from './chunks.ts';
import type { BoundaryValues, Constraints } from './dirichlet.ts';
import type { Discretisation, Group } from './discretisation.ts';
import { eliminate } from './elimination.ts';
import { type BoundaryPart, type Form, isSymmetric, type PointLoad, type WeakProblem } from './form.ts';
import { FormIntegrator } from './integrator.ts';
import { zeroMatrix } from './pattern-task.ts';
import type { Cover } from './survey/cover.ts';

/** A system in the making. Unknown f·components + c is component c of function f. Its arrays belong to the workspace. */
export class System {
  readonly discretisation: Discretisation;
  readonly components: number;
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
  /** Set by `fix`. */
  constraints: Constraints | undefined;

  /** It stores the `lower` triangle of its matrix, the `full` one, `none` if it is to take loads alone, or given zeros. */
  constructor(
    discretisation: Discretisation,
    components: number,
    storage: 'lower' | 'full' | 'none' | SparseMatrix,
    workspace = storage === 'none' ? new Workspace() : discretisation.workspace,
  ) {
    const stored =
      typeof storage === 'object'
        ? storage
        : storage === 'none'
          ? elementPattern(new Int32Array(0), 1, 0)
          : zeroMatrix(discretisation, components, workspace);
    this.discretisation = discretisation;
    this.components = components;
    this.matrix = storage === 'full' ? fullPattern(stored) : stored;
    this.rhs = workspace.zeros('rhs', Float64Array, components * discretisation.space.size);
  }

  /** With `isNeeded`, only the rows of those functions are complete. */
  addInterior(form: Form, isNeeded?: (f: number) => boolean): void {
    const { discretisation, matrix, rhs } = this;
    for (const group of discretisation.groups) {
      const { elements } = group;
      const { connectivity, level } = elements;
      const slots = connectivity.length / level.length;
      const cover = discretisation.cover(group);
      const counts = (e: number): boolean =>
        !isNeeded || connectivity.subarray(e * slots, (e + 1) * slots).some(isNeeded);
      const order = isNeeded ? cover.whole.filter(counts) : cover.whole;
      const rule = { points: discretisation.points(group, 1) };
      if (cover.elements.some(counts)) this.#addCovered(form, group, cover);
      const used = discretisation.workspace.zeros('colours', Int32Array, discretisation.space.size);
      const phases = colourChunks(connectivity, slots, order, used);
      if (phases.length === 0) continue;
      const input = {
        elements,
        order,
        rule,
        form,
        chunks: phases.flat(),
        matrix,
        output: { value: matrix.value, rhs },
      };
      runChunks(
        assemblyTask,
        input,
        discretisation.job(
          group,
          rule.points,
          phases.map(({ length }) => length),
        ),
      );
    }
  }

  /** The elements with windows. Where only loads are rough, the matrix, which costs far more, does without them. */
  #addCovered(form: Form, group: Group, { elements, windows }: Cover): void {
    const { discretisation } = this;
    const points = discretisation.points(group, 1);
    const add = (terms: Form['terms'], rule: Rule, list: Int32Array, boxes?: Float64Array): void => {
      if (terms.length > 0)
        new FormIntegrator(group.elements, rule, { ...form, terms }, this).add(list, boxes);
    };
    const smooth = form.terms.filter(({ trial }) => trial && discretisation.isMatrixSmooth);
    const rough = form.terms.filter((term) => !smooth.includes(term));
    add(smooth, { points }, Int32Array.from(new Set(elements)));
    add(rough, { points: discretisation.windowPoints(group, points, elements.length) }, elements, windows);
  }

  addOnSides(form: Form, sides: BoundaryPart['sides']): void {
    if (form.terms.length === 0) return;
    for (const { group, side, elements, windows, isCollapsed } of this.discretisation.coveredEdgesOn(sides)) {
      const rule = { points: this.discretisation.points(group, 3), side };
      if (!isCollapsed) new FormIntegrator(group.elements, rule, form, this).add(elements, windows);
    }
  }

  addAtPoint(point: PointLoad): void {
    const { functions, values } = this.discretisation.basisAt(point);
    for (const [slot, f] of functions.entries())
      for (const [c, load] of point.load.entries()) this.rhs[f * this.components + c] += load * values[slot];
  }

  /** The rows of the fixed unknowns keep only their diagonal entry. */
  fix(constraints: Constraints): void {
    this.constraints = constraints;
    eliminate(this.matrix, this.rhs, constraints, this.discretisation.threads);
  }
}

export function hasSymmetricMatrix({ form, boundary }: WeakProblem): boolean {
  return [form, ...boundary.map(({ condition }) => condition)].every(({ terms }) => isSymmetric(terms));
}

/** The system of all terms, before any value is fixed. */
export function assemble(
  discretisation: Discretisation,
  problem: WeakProblem,
  workspace?: Workspace,
): System {
  const storage = hasSymmetricMatrix(problem) ? 'lower' : 'full';
  return addTerms(new System(discretisation, problem.form.components, storage, workspace), problem);
}

/** With `isNeeded`, only the rows of those functions are complete. */
export function addTerms(
  system: System,
  { form, boundary, loads }: WeakProblem,
  isNeeded?: (f: number) => boolean,
): System {
  if (form.terms.length > 0) system.addInterior(form, isNeeded);
  for (const { condition, sides } of boundary) system.addOnSides({ ...form, terms: condition.terms }, sides);
  for (const load of loads) system.addAtPoint(load);
  return system;
}

/** The terms of a problem that make its matrix, or those that make its right-hand side. */
export function termsOf({ form, boundary, loads }: WeakProblem, part: 'matrix' | 'rhs'): WeakProblem {
  const kept = <Owner extends Pick<Form, 'terms'>>(owner: Owner): Owner => ({
    ...owner,
    terms: owner.terms.filter(({ trial }) => (trial ? 'matrix' : 'rhs') === part),
  });
  return {
    form: kept(form),
    boundary: boundary.map(({ condition, sides }) => ({ condition: kept(condition), sides })),
    loads: part === 'rhs' ? loads : [],
  };
}

/** What `fitBoundaryValues` takes for a problem. */
export function boundaryValuesOf({ form, boundary }: WeakProblem): BoundaryValues[][] {
  return Array.from({ length: form.components }, (_, component) =>
    boundary.flatMap(({ condition, sides }) => {
      const value = condition.values[component];
      const sample = value && sampler(form.graph, [value]);
      return sample ? [{ sides, sample: (batch) => sample(batch)[0] } satisfies BoundaryValues] : [];
    }),
  );
}
