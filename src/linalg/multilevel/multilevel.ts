// A symmetric V-cycle on the nested spaces of a mesh. It smooths each level only where that is new
// (local multigrid), so its work is proportional to the unknowns at any depth. It is written down once as two lists
// of kernel calls, down to the coarsest level and up again, and threads share the calls of each phase.
import type { SparseMatrix } from '../../base/sparse.ts';
import { Cholesky } from '../direct/cholesky.ts';
import { SolverMemory } from '../solver-memory.ts';
import type { Arena } from './arena.ts';
import { type Call, type Phase, runCalls } from './calls.ts';
import { buildLevels, type Level, type LevelOptions } from './galerkin.ts';
import { type GivenMatrix, SECONDS_PER_ENTRY } from './given-rows.ts';
import { breakdown, linkBytes, type Smoother } from './smoother.ts';
import { transferPhases } from './transfers.ts';

export class Multilevel {
  readonly given: GivenMatrix;
  readonly levels: readonly Level[];
  private readonly arena: Arena;
  private readonly coarsest: {
    readonly unknowns: Int32Array;
    readonly values: Float64Array;
    readonly factor: Cholesky;
  };
  private readonly coarsestMemory: SolverMemory;
  private readonly smoothers: readonly Smoother[];
  private readonly run: (phases: readonly Phase[]) => boolean;
  private readonly down: readonly Phase[];
  private readonly up: readonly Phase[];
  /** It holds the residual on the way down, and the correction on the way up. */
  readonly vector: Float64Array;

  constructor(arena: Arena, matrix: SparseMatrix, options: LevelOptions) {
    const { given, levels, coarsest } = buildLevels(arena, matrix, options);
    this.given = given;
    this.levels = levels;
    this.arena = arena;
    this.coarsestMemory = SolverMemory.borrow();
    const maxMemory = arena.data.maxMemory - arena.size;
    const factor = new Cholesky(coarsest.matrix, {
      coordinates: coarsest.coordinates,
      maxMemory,
      memory: this.coarsestMemory,
    });
    this.coarsest = {
      unknowns: coarsest.unknowns,
      values: arena.newDoubles(coarsest.unknowns.length),
      factor,
    };
    this.smoothers = levels.flatMap(({ smoothers }) => smoothers.flat());
    const entries = this.smoothers.reduce((sum, own) => sum + own.entries, 0);
    this.run = (phases) => runCalls(arena, phases, options.threads, 2 * SECONDS_PER_ENTRY * entries);
    this.vector = arena.newVector();
    const vector = this.vector.byteOffset;
    // The parts of one colour share no unknown, so one spare vector has room for them all.
    const spare = arena.reserve(8 * matrix.rows);
    const smoothUp = (group: readonly Smoother[]): Phase => {
      let next = spare;
      return group.map(({ record, width }): Call => {
        next += 8 * width;
        return ['smoothUp', record, vector, next - 8 * width];
      });
    };
    this.down = levels.flatMap(({ smoothers, transfers }) => [
      ...smoothers.map((group) => group.map(({ record }): Call => ['smoothDown', record, vector])),
      ...transfers.flatMap((step) => transferPhases(step, 'down', vector, spare)),
    ]);
    this.up = levels
      .toReversed()
      .flatMap(({ smoothers, transfers }) => [
        ...transfers.toReversed().flatMap((step) => transferPhases(step, 'up', vector, spare)),
        ...smoothers.toReversed().map(smoothUp),
      ]);
  }

  /** The memory that it takes. */
  get bytes(): number {
    return this.arena.size + this.coarsest.factor.bytes;
  }

  /** Hands its memory on. */
  release(): void {
    this.coarsestMemory.release();
    this.arena.release();
  }

  /** Makes the cycle positive definite, which the faster smoothers may fail to be under strong anisotropy. */
  makeSafe(): void {
    const calls = this.smoothers.map(
      (own): Call => ['factorise', own.record, 1, this.arena.reserveScratch(linkBytes(own))],
    );
    if (!this.run([calls])) throw breakdown();
  }

  /** Sets `out` to an approximation of A⁻¹·rhs, and to zero at the fixed unknowns. `out` may be `vector`. */
  apply(rhs: Float64Array, out: Float64Array): void {
    const { vector } = this;
    const { unknowns, values, factor } = this.coarsest;
    const { pickOut, putBack, fill, dot } = this.arena.kernels;
    vector.set(rhs);
    this.run(this.down);
    pickOut(values.length, unknowns.byteOffset, vector.byteOffset, values.byteOffset);
    fill(vector.byteOffset, 0, vector.byteLength);
    // A diverging smoother may overflow. The zero result then tells the caller that the cycle is unstable.
    if (Number.isFinite(dot(values.length, values.byteOffset, values.byteOffset))) {
      factor.solve(values, values);
      putBack(0, values.length, unknowns.byteOffset, values.byteOffset, vector.byteOffset);
      this.run(this.up);
    }
    if (out !== vector) out.set(vector);
  }
}
