// Sorts elements, or edges, into those that their own rule integrates well and those that take windows.

import { directionAcross, isUpper } from '../../domain/sides.ts';
import { Halving } from '../../mesh/halving.ts';
import type { Face } from '../../mesh/types.ts';
import type { Elements } from '../elements.ts';
import type { Doubt } from './doubt.ts';
import type { Cell, Survey } from './survey.ts';
import { sees, windowsOn } from './windows.ts';

export interface Cover {
  /** The elements without windows. */
  readonly whole: Int32Array;
  /** For each window: its element, its box, and what quadrature may miss on it. Those of an element are adjacent. */
  readonly elements: Int32Array;
  readonly windows: Float64Array;
  readonly doubts: readonly (Doubt | undefined)[];
  /** Whether the data have more detail than the limits on work allow for. */
  readonly isCoarse: boolean;
}

/** The windows of a pass are at most this many, and this many more for each element. */
const [MOST_WINDOWS, WINDOWS_AN_ELEMENT] = [30_000, 4];
/** The least share of its element that a window has. The first that keeps within the limit is taken. */
const LEAST_SHARES = [0, 2 ** -14, 2 ** -8, 2 ** -5, 2 ** -2];
/** Few elements are deeper. */
const SEARCHED_LEVELS = 40;

export function coverOf(
  survey: Survey | undefined,
  table: Elements,
  list: Int32Array,
  points: readonly number[],
  side?: Face,
): Cover {
  const roots = new Map<number, Cell[]>();
  for (const root of survey?.roots ?? []) {
    const { number } = root.finding.chart;
    if (root.halves || root.finest[0] === 0) roots.set(number, [...(roots.get(number) ?? []), root]);
  }
  if (!survey || roots.size === 0)
    return {
      whole: list,
      elements: new Int32Array(0),
      windows: new Float64Array(0),
      doubts: [],
      isCoarse: false,
    };
  const { level, indices, maps, mapOf } = table;
  const n = points.length;
  const across = side ? directionAcross(side) : -1;
  const halvings = maps.map(({ order }) => Halving.of(order));
  const clearFrom = Float64Array.from(maps, ({ patch }, place) =>
    firstClearLevel(roots.get(patch) ?? [], halvings[place], points),
  );
  const coarse = coarserThan(clearFrom, list, level, mapOf);
  const box = new Array<number>(2 * n).fill(0);
  for (let attempt = 0; ; attempt++) {
    const most =
      attempt + 1 < LEAST_SHARES.length ? MOST_WINDOWS + WINDOWS_AN_ELEMENT * list.length : Infinity;
    const [elements, windows]: number[][] = [[], []];
    const doubts: (Doubt | undefined)[] = [];
    for (let k = 0; k < coarse.length && elements.length <= most; k++) {
      const e = coarse[k];
      const place = mapOf ? mapOf[e] : 0;
      for (let d = 0; d < n; d++) {
        const size = halvings[place].size(level[e], d);
        box[d] = indices[d][e] * size;
        box[n + d] = box[d] + size;
      }
      if (side) box[across] = box[n + across] = box[isUpper(side) ? n + across : across];
      const root = holding(roots.get(maps[place].patch), box);
      const own = root && windowsOn(survey, root, box, points, LEAST_SHARES[attempt]);
      for (const window of own ?? []) {
        elements.push(e);
        windows.push(...window.box);
        doubts.push(window.doubt);
      }
    }
    if (elements.length > most) continue;
    const covered = Int32Array.from(elements);
    const isCoarse = survey.isExhausted || attempt > 0;
    return {
      whole: covered.length > 0 ? without(list, covered) : list,
      elements: covered,
      windows: Float64Array.from(windows),
      doubts,
      isCoarse,
    };
  }
}

/** The level from which on a rule sees all, wherever its element lies. */
function firstClearLevel(roots: readonly Cell[], halving: Halving, points: readonly number[]): number {
  if (roots.some(({ finest }) => finest.includes(0))) return Infinity;
  for (let level = 0; level < SEARCHED_LEVELS; level++) {
    const box = [...points.map(() => 0), ...points.map((_, d) => halving.size(level, d))];
    if (roots.every((root) => sees(root, box, points))) return level;
  }
  return Infinity;
}

/** The elements of a list that are below the level of their patch. */
function coarserThan(
  levels: Float64Array,
  list: Int32Array,
  level: Uint8Array,
  mapOf?: Int32Array,
): number[] {
  const coarse: number[] = [];
  for (let k = 0; k < list.length; k++)
    if (level[list[k]] < levels[mapOf ? mapOf[list[k]] : 0]) coarse.push(list[k]);
  return coarse;
}

/** A list without some of its entries, which are given in its order and may repeat. */
function without(list: Int32Array, dropped: Int32Array): Int32Array {
  const kept = new Int32Array(list.length);
  let count = 0;
  for (let k = 0, next = 0; k < list.length; k++) {
    const first = next;
    while (next < dropped.length && dropped[next] === list[k]) next++;
    if (next === first) kept[count++] = list[k];
  }
  return kept.subarray(0, count);
}

function holding(roots: readonly Cell[] | undefined, box: readonly number[]): Cell | undefined {
  const n = box.length / 2;
  for (let k = 0; roots && k < roots.length; k++) {
    const outer = roots[k].finding.box;
    let d = 0;
    while (d < n && outer[d] <= box[d] && box[n + d] <= outer[n + d]) d++;
    if (d === n) return roots[k];
  }
  return undefined;
}

/** Calls `use` with each element that has windows, and the places of its first window and of the next element's. */
export function forEachCovered(
  { elements }: Pick<Cover, 'elements'>,
  use: (element: number, start: number, end: number) => void,
): void {
  for (let start = 0, end = 0; start < elements.length; start = end) {
    while (elements[end] === elements[start]) end++;
    use(elements[start], start, end);
  }
}
