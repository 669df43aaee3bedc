import { badInput } from '../base/checks.ts';
import { located } from '../base/error.ts';
import { pass, say } from '../base/message.ts';
import { readTable } from '../formats/table/table.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import type { Dimensions } from '../mesh/dimensions.ts';
import { tooManyElements } from '../mesh/options.ts';
import { checkCell, checkElement } from '../mesh/select/marks.ts';
import type { SelectionOf } from '../mesh/select/selection.ts';
import { childrenOf } from '../mesh/storage/forest.ts';
import { type Layers, openLayer, TileSet } from '../mesh/storage/tile-set.ts';
import { inputName, readChunks } from './input.ts';
import { type TableFlags, tableOptions } from './options.ts';
import { patchInRow } from './points.ts';
import { note } from './terminal.ts';

export type Cells = SelectionOf<Dimensions>;

/** The rows of one file that belong to one round. */
interface CellRows {
  readonly rows: number[];
  cellOf(row: number): readonly number[];
  patchOf(row: number): number;
  placeOf(row: number): string;
}

export type CellRound = CellRows[];

/** The rounds of the `--cells` tables, by increasing step. A table with no steps joins the first round. */
export function readCellRounds(
  paths: readonly string[],
  flags: TableFlags,
  meshes: readonly BaseMesh[],
): CellRound[] {
  const patches = meshes.length;
  const names = (['level', 'i', 'j', 'k'] as const).slice(0, meshes[0].degree.length + 1);
  const isPlane = !names.includes('k');
  const rounds = new Map<number, CellRound>();
  const stepless: CellRound = [];
  for (const path of paths) {
    const required = [...(patches > 1 ? (['patch'] as const) : []), ...names];
    const request = { required, optional: isPlane ? ['k', 'step'] : ['step'], integers: true } as const;
    const { size, columns, notes, lineOf } = readTable(readChunks(path), {
      ...tableOptions(path, flags),
      ...request,
    });
    if (isPlane && 'k' in columns)
      throw badInput(
        'cells',
        `${inputName(path)} has a column k, as the cells of a volume do, but this mesh is two-dimensional.`,
        say`Give the mesh three directions, or ${pass('columns', required.join())} if k means something else.`,
      );
    notes.forEach(note);
    const cellOf = (row: number): readonly number[] => names.map((name) => columns[name][row]);
    const placeOf = (row: number): string => `${inputName(path)}, line ${lineOf(row)}`;
    const patchOf = (row: number): number =>
      patches > 1 ? patchInRow(columns.patch[row], patches, () => placeOf(row)) : 0;
    const rowsOfStep = new Map<number | undefined, number[]>();
    for (let row = 0; row < size; row++) {
      const step = columns.step?.[row];
      if (!rowsOfStep.has(step)) rowsOfStep.set(step, []);
      rowsOfStep.get(step)?.push(row);
    }
    for (const [step, rows] of rowsOfStep) {
      if (step === undefined) stepless.push({ rows, cellOf, patchOf, placeOf });
      else rounds.set(step, [...(rounds.get(step) ?? []), { rows, cellOf, patchOf, placeOf }]);
    }
  }
  const [first = [], ...later] = [...rounds].sort(([a], [b]) => a - b).map(([, round]) => round);
  return paths.length > 0 ? [[...stepless, ...first], ...later] : [];
}

/**
 * The cells of a round below a level, patch by patch, and whether it has others. One that is not an element is refused with its
 * line. Once an earlier round has `skipped` cells of that level or more, such cells need only lie in the domain.
 */
export function selectCells(
  meshes: readonly BaseMesh[],
  round: CellRound,
  belowLevel = Infinity,
  skipped = false,
): { cells: Cells[]; hasFiner: boolean } {
  const layers = meshes.map((): Layers => []);
  let hasFiner = false;
  for (const { rows, cellOf, patchOf, placeOf } of round) {
    for (const row of rows) {
      const [cell, patch] = [cellOf(row), patchOf(row)];
      const [level, i, j, k] = cell;
      try {
        (skipped && level >= belowLevel ? checkCell : checkElement)(meshes[patch], cell);
      } catch (cause) {
        throw located(cause, placeOf(row));
      }
      if (level < belowLevel) openLayer(layers[patch], level).add(i, j, k);
      else hasFiner = true;
    }
  }
  return { cells: meshes.map((mesh, patch) => mesh.selection(layers[patch])), hasFiner };
}

/** Yields, level by level, the elements below the goal that lie in the cells. The caller bisects each lot. */
export function* elementsWithin(mesh: BaseMesh, cells: readonly Cells[], goal: number): Generator<Cells> {
  // The cells of one round are disjoint; those of different rounds may nest.
  const finestWithin = ({ layers }: Cells): number =>
    layers.reduce((sum, layer, level) => sum + (layer?.size ?? 0) * 2 ** (goal - level), 0);
  const least = cells.reduce((most, round) => Math.max(most, finestWithin(round)), 0);
  if (least > mesh.maxElements)
    throw tooManyElements(
      `Refining the cells to level ${goal}`,
      least,
      mesh.maxElements,
      'Ask for a lower level',
    );
  const within: Layers = [];
  for (let level = 0; level < goal; level++) {
    const layer = openLayer(within, level);
    for (const { layers } of cells) layer.unite(layers[level] ?? new TileSet());
    within[level + 1] = childrenOf(mesh.halving, level, layer);
    layer.subtract(mesh.forest.bisected[level] ?? new TileSet());
    if (layer.size > 0) yield mesh.selection([...Array(level), layer]);
  }
}
