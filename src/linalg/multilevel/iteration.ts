import { TsplineError } from '../../base/error.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { checkVector, MAX_ROUNDING_ERROR, roundingInEnergy, singular, unitScaling } from '../checks.ts';
import { Arena } from './arena.ts';
import { conjugateGradients, type Progress, type System, type Tolerances } from './conjugate-gradients.ts';
import type { LevelOptions } from './galerkin.ts';
import { sharedMatrix } from './given-rows.ts';
import { Multilevel } from './multilevel.ts';
import { productWith } from './product.ts';

export interface IterationOptions extends Omit<LevelOptions, 'scale'> {
  readonly maxMemory: number;
  readonly start: Float64Array | undefined;
  readonly tolerances: Tolerances;
}

/** A V-cycle never overshoots, so steps are at least 1 long unless one of its fast smoothers diverges. */
const LEAST_STEP = 0.5;

/** A multilevel solve in progress, which can be given more iterations. */
export class Iteration {
  iterations = 0;
  private readonly matrix: SparseMatrix;
  private readonly rhs: Float64Array;
  private readonly options: IterationOptions;
  /** The iteration counts in this unit, so that squares neither overflow nor vanish. */
  private unit = 0;
  /** Undefined if the free unknowns are all zero. */
  private readonly state: { cycle: Multilevel; system: System; x: Float64Array } | undefined;
  private safe = false;
  private progress: Progress = { status: 'converged', iterations: 0, residual: 0 };

  constructor(given: SparseMatrix, rhs: Float64Array, options: IterationOptions) {
    const { fixed, start, threads } = options;
    this.matrix = given;
    this.rhs = rhs;
    this.options = options;
    const matrix = sharedMatrix(given, threads);
    const { rows } = matrix;
    this.state = Arena.use(matrix, options.maxMemory, (arena) => {
      const { largestFree, freePart } = arena.kernels;
      const scale = unitScaling(matrix, arena.newDoubles(rows));
      const [free, flags] = [arena.hold(rhs), arena.hold(fixed)];
      this.unit = largestFree(rows, free, flags);
      if (this.unit === 0) return void arena.release();
      freePart(rows, free, flags, this.unit);
      const cycle = new Multilevel(arena, matrix, { ...options, scale });
      const [x, residual, direction] = [0, 1, 2].map(() => arena.newVector());
      if (start) x.set(start);
      freePart(rows, x.byteOffset, flags, this.unit);
      const product = productWith(arena, cycle.given, threads);
      const system = {
        arena,
        matrix,
        rhs: arena.doubles(free, rows),
        scale,
        vectors: { residual, direction, work: cycle.vector },
        multiply: (from: Float64Array, out: Float64Array) => product(from.byteOffset, out.byteOffset),
        precondition: cycle.apply.bind(cycle),
      };
      return { cycle, system, x };
    });
  }

  /** The memory that it holds. */
  get bytes(): number {
    return this.state?.cycle.bytes ?? 0;
  }

  /** Iterates until `limit` iterations have been made in all. Returns whether the tolerance is met. */
  run(limit: number): boolean {
    const { state, options } = this;
    const tolerances = { ...options.tolerances, energy: options.tolerances.energy / this.unit };
    while (state) {
      // A safe cycle is positive definite. It may still overshoot, by its rounding, on a very slender body.
      const leastStep = this.safe ? 0 : LEAST_STEP;
      this.progress = conjugateGradients(
        state.system,
        state.x,
        leastStep,
        tolerances,
        limit - this.iterations,
      );
      this.iterations += this.progress.iterations;
      if (this.progress.status !== 'unstable' || this.safe) break;
      state.cycle.makeSafe();
      this.safe = true;
    }
    return this.progress.status === 'converged';
  }

  /** Hands its memory on. The garbage collector does not count shared memory, and would let it pile up. */
  release(): void {
    this.state?.cycle.release();
  }

  /** Ends the solve with the solution. Throws if that has not converged. */
  finish(): { solution: Float64Array; roundingError: number } {
    const { state, matrix, rhs, progress } = this;
    const x = state?.x.slice() ?? new Float64Array(rhs.length);
    this.release();
    if (progress.status !== 'converged') {
      throw new TsplineError(
        'numerical',
        `The multilevel solver did not converge: after ${this.iterations} iterations the relative residual is ` +
          `${progress.residual.toPrecision(2)}. Stretched elements, nearly incompressible materials and ` +
          'singular problems cause this. Choose a grid with squarer elements, or the direct solver with memory enough.',
      );
    }
    const { rowStart, value } = matrix;
    for (let k = 0; k < x.length; k++) {
      x[k] = this.options.fixed[k] ? rhs[k] / value[rowStart[k + 1] - 1] : x[k] * this.unit;
    }
    checkVector('solution', x, x.length);
    const roundingError = roundingInEnergy(matrix, rhs, x, this.options.fixed);
    if (!(roundingError <= MAX_ROUNDING_ERROR)) throw singular();
    return { solution: x, roundingError };
  }
}
