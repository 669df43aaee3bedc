import { childrenOf } from './forest.ts';
import type { Mesh, Refinement } from './mesh.ts';
import { tooManyElements } from './options.ts';
import type { Selector } from './shapes.ts';
import { countCells, type Layers, uniteLayers } from './tile-set.ts';

/** The state of `Mesh.refineToLevel` after a round. */
export interface RoundProgress {
  /** The number of rounds done. */
  readonly round: number;
  /** Every element that meets the shapes now has this level or more. */
  readonly level: number;
  /** The number of elements. */
  readonly size: number;
}

/** Refuses a hopeless request early: every cell below the goal that meets a shape will be bisected. */
function checkForecast(mesh: Mesh, selector: Selector, selected: Layers, goal: number): void {
  const finest = selected.findLastIndex((cells) => cells?.size);
  const count = countCells(selected);
  let size = mesh.grid[0] * mesh.grid[1];
  if (count > 0)
    for (let level = finest; level < goal; level++) size += selector.leastCells(level, finest, count);
  if (size > mesh.maxElements)
    throw tooManyElements(
      `Refining to level ${goal}`,
      Math.floor(size),
      mesh.maxElements,
      'Ask for a lower level',
    );
}

function selectRound(mesh: Mesh, selectors: readonly Selector[], goal: number): Layers {
  const marked: Layers = [];
  for (const selector of selectors) {
    const selected: Layers = selectors.length === 1 ? marked : [];
    selector.select(goal, selected);
    checkForecast(mesh, selector, selected, goal);
    if (selected !== marked) uniteLayers(marked, selected);
  }
  return marked;
}

/** How many of the bisected cells were elements at the start: those whose parent is not among them. */
function countFormerElements(bisected: Layers): number {
  return countCells(
    bisected.map((cells, level) => {
      const parents = bisected[level - 1];
      if (!cells || !parents) return cells;
      const former = cells.clone();
      former.subtract(childrenOf(level - 1, parents));
      return former;
    }),
  );
}

/** @internal Marks and refines until nothing below the goal is selected. A failure takes all rounds back. */
export function refineInRounds(
  mesh: Mesh,
  selectors: readonly Selector[],
  goal: number,
  onRound?: (progress: RoundProgress) => void,
): Refinement {
  const { size, maxLevel } = mesh;
  // Deeper levels are new as a whole, and need no record.
  const bisected: Layers = [];
  let marked = 0;
  try {
    for (let round = 1; ; round++) {
      const selected = selectRound(mesh, selectors, goal);
      const coarsest = selected.findIndex((cells) => cells?.size);
      if (coarsest < 0) break;
      marked += countCells(selected);
      uniteLayers(bisected, mesh.bisectClosure(selected).slice(0, maxLevel + 1));
      onRound?.({ round, level: coarsest + 1, size: mesh.size });
    }
  } catch (error) {
    mesh.forest.bisected.length = Math.min(maxLevel, mesh.maxLevel);
    mesh.merge(bisected);
    throw error;
  }
  return { marked, generated: mesh.size - size + countFormerElements(bisected) };
}
