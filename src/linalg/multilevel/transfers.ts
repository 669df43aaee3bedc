import type { Hierarchy } from '../../domain/hierarchy.ts';
import type { LevelStep } from '../../spline/space/levels.ts';
import type { Arena } from './arena.ts';
import type { Call, Phase } from './calls.ts';

/** The addresses of a sparse matrix whose row k belongs to unknown `replaced[k]`. */
type Rows = readonly [start: number, index: number, weight: number];

/** One step between nested spaces. An unknown keeps its number on all levels, so all share one vector. */
export interface Transfer {
  /** All other unknowns stay as they are. */
  readonly replaced: Int32Array;
  /** Each coarse unknown as a sum of fine ones, which restricts a residual. A row is empty if its unknown is fixed or not there. */
  readonly down: Rows;
  /** Its transpose, which prolongs coefficients. The set-up of its level fills it. */
  readonly up: Rows;
}

/** A thread takes this many rows of a transfer at a time. */
const CHUNK_ROWS = 16_384;

/** The levels end in a space that suits a direct solver. */
const COARSEST_FUNCTIONS = 1000;

/** For each level, finest first, its `span` steps to the next. `fixed` is the address of the flags. */
export function buildTransfers(
  arena: Arena,
  hierarchy: Hierarchy,
  block: number,
  fixed: number,
  span: number,
): Transfer[][] {
  const enough = Math.min(COARSEST_FUNCTIONS, hierarchy.size / 16);
  const fixedOnLevel = arena.keep(fixed, arena.data.unknowns);
  const levels: Transfer[][] = [];
  let size = hierarchy.size;
  let steps = 0;
  for (const step of hierarchy.steps(arena)) {
    if (steps++ % span === 0) levels.push([]);
    levels[levels.length - 1].push(onFreeUnknowns(arena, step, block, fixedOnLevel));
    size -= step.added.length;
    if (size <= enough) break;
  }
  return levels;
}

/** A coarse unknown is fixed if it has a share in a fixed fine one. Updates `fixed` to the coarse level. */
function onFreeUnknowns(arena: Arena, step: LevelStep, block: number, fixed: number): Transfer {
  const counts = [step.changed.length, step.added.length];
  const given = [step.changed, step.added, step.start, step.fine, step.weight].map((own) => arena.hold(own));
  const replaced = arena.newIntegers(block * (counts[0] + counts[1]));
  const { length, byteOffset } = replaced;
  const [index, weight] =
    block === 1 ? given.slice(3) : [4, 8].map((bytes) => arena.reserve(bytes * block * step.fine.length));
  const down = [arena.reserve(4 * (length + 1)), index, weight] as const;
  const entries = arena.kernels.freeRows(...counts, ...given, block, fixed, byteOffset, ...down);
  arena.kernels.markAbsent(byteOffset, length, down[0], fixed);
  const up = [arena.zeros(4 * (length + 2)), arena.reserve(4 * entries), arena.reserve(8 * entries)] as const;
  return { replaced, down, up };
}

/** The calls that take the vector at an address through a step, in place. */
export function transferPhases(step: Transfer, way: 'down' | 'up', vector: number, spare: number): Phase[] {
  const { length, byteOffset } = step.replaced;
  const count = Math.ceil(length / CHUNK_ROWS);
  const ranges = Array.from({ length: count }, (_, k) =>
    [k, k + 1].map((n) => Math.floor((n * length) / count)),
  );
  return [
    ranges.map((range): Call => ['gatherRows', ...range, ...step[way], vector, spare]),
    ranges.map((range): Call => ['putBack', ...range, byteOffset, spare, vector]),
  ];
}
