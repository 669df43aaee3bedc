// The set-up of one part of a level, which any thread can do.
import type { Task } from '../../runtime/threads/jobs.ts';
import { Arena, type ArenaData } from './arena.ts';
import {
  buildLevelMatrix,
  type LevelMatrix,
  type Scratch,
  type Sources,
  type Stream,
  scratchOf,
} from './level-matrix.ts';
import type { Part } from './parts.ts';
import { createSmoother, type Smoother } from './smoother.ts';

interface PartInput extends Sources {
  readonly arena: ArenaData;
  readonly active: Int32Array;
  readonly parts: readonly Part[];
  /** Each step to the next level, and its transpose. The coarsest level has none. */
  readonly tables: readonly [down: number[], up: number[]][] | undefined;
  readonly scratch: Float64Array;
  /** Counts the threads that have taken one of `scratch`. */
  readonly taken: Int32Array;
}

export interface BuiltPart {
  /** It is of use only on the coarsest level, which has no smoother to overwrite it. */
  readonly matrix: LevelMatrix;
  readonly smoother?: Smoother;
  /** The part's share of the next level's matrix. */
  readonly streams: Stream[];
}

const STREAM_BYTES = 2 ** 17;

export const partTask: Task<PartInput, BuiltPart> = {
  module: import.meta.url,
  name: 'partTask',
  prepare(input) {
    const arena = new Arena(input.arena);
    const scratch = scratchOf(arena, input.given, input.scratch, Atomics.add(input.taken, 0, 1));
    return (chunk) => buildPart(arena, scratch, input, input.parts[chunk]);
  },
};

function buildPart(arena: Arena, scratch: Scratch, input: PartInput, part: Part): BuiltPart {
  const matrix = buildLevelMatrix(arena, scratch, input, input.active.subarray(part.first, part.end));
  if (!input.tables) return { matrix, streams: [] };
  const unknowns = arena.keep(scratch.unknowns, 4 * matrix.width);
  const streams = produce(arena, scratch, input, part, matrix);
  arena.kernels.setAll(scratch.local, unknowns, matrix.width, -1, 0);
  return { matrix, streams, smoother: createSmoother(arena, matrix, unknowns, scratch.vector) };
}

/** Streams Pᵀ·T·P, where T has the entries whose first active unknown lies in the part's core. */
function produce(
  arena: Arena,
  scratch: Scratch,
  input: PartInput,
  part: Part,
  matrix: LevelMatrix,
): Stream[] {
  const { kernels } = arena;
  const { level, firstLevel, rank, active, tables = [] } = input;
  const { local, unknowns, sum, seen, list, vector, wanted } = scratch;
  kernels.dropEarlier(
    unknowns,
    matrix.size,
    matrix.width,
    firstLevel.byteOffset,
    level,
    rank.byteOffset,
    rank[active[part.first]],
  );
  const factors = [
    ...tables.toReversed().flatMap(([down]) => down),
    ...[local, matrix.start, matrix.columns, matrix.values],
    ...tables.flatMap(([, up]) => up),
  ];
  const product = [
    arena.hold(Int32Array.from(factors)),
    tables.length,
    unknowns,
    part.coreEnd - part.first,
    sum,
    seen,
    list,
    vector,
  ];
  const end = kernels.coarseRows(...product, wanted) >>> 0;
  const streams: Stream[] = [];
  let bytes = Math.min(STREAM_BYTES, 1024 + 2 * matrix.entries);
  for (let next = wanted; next < end; ) {
    const from = arena.reserveStream(bytes);
    const before = next;
    next =
      kernels.produceRows(...product, matrix.halfDiagonal, rank.byteOffset, next, end, from, from + bytes) >>>
      0;
    if (next === before) bytes *= 2;
    streams.push({
      from,
      to: kernels.rowsEnd() >>> 0,
      least: kernels.leastRank(),
      greatest: kernels.greatestRank(),
    });
  }
  return streams;
}
