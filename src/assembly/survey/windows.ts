// The windows on which an element is integrated: the largest cells of a survey in which a rule sees all, cut to the
// element. Rough ones are looked at again, and halved to a quarter of the element, so that what is unresolved shrinks
// as the mesh is refined.

import { type Doubt, doubtOn } from './doubt.ts';
import type { IndexBox } from './enclosure.ts';
import { type Finding, halvesOf } from './probe.ts';
import type { Cell, Survey } from './survey.ts';

/** A box in the element's own coordinates, which run from 0 to 1. */
export interface Window {
  readonly box: readonly number[];
  readonly doubt: Doubt | undefined;
}

/** A rule sees a smooth leaf if it has this many points across it. */
const POINTS_A_LEAF = 2;
/**
 * Towards a point such as that of r^(2/3), the roughness fades. The tree is followed until it is below these shares of
 * the element's and of the formula's mean size.
 */
const [FADED, SLIGHT] = [1 / 16, 0.05];

/** Whether a rule with these points sees all that is in a cell, on an element with this box. */
export function sees({ finest }: Cell, box: IndexBox, points: readonly number[]): boolean {
  for (let d = 0, n = finest.length; d < n; d++)
    if (finest[d] * points[d] < POINTS_A_LEAF * (box[n + d] - box[d])) return false;
  return true;
}

/** The smallest cell that holds a box. */
function cellAround(root: Cell, box: IndexBox): Cell {
  const n = box.length / 2;
  let cell = root;
  while (cell.halves) {
    const cut = cell.halves[1].finding.box[cell.direction];
    if (box[n + cell.direction] <= cut) cell = cell.halves[0];
    else if (box[cell.direction] >= cut) cell = cell.halves[1];
    else break;
  }
  return cell;
}

/** The windows of an element, in order; none if its own rule will do. None is halved below `leastShare` of it. */
export function windowsOn(
  survey: Survey,
  root: Cell,
  element: IndexBox,
  points: readonly number[],
  leastShare: number,
): Window[] | undefined {
  const top = cellAround(root, element);
  return sees(top, element, points) ? undefined : leavesOn(survey, top, element, leastShare);
}

function leavesOn(survey: Survey, top: Cell, element: IndexBox, leastShare: number): Window[] | undefined {
  const n = element.length / 2;
  const widths = top.finest.map((_, d) => element[n + d] - element[d]);
  const along = (box: IndexBox, d: number): number => (widths[d] > 0 ? (box[n + d] - box[d]) / widths[d] : 1);
  const shareOf = (box: IndexBox): number => along(box, 0) * along(box, 1) * along(box, 2);
  const fewest = top.finding.chart.degree.map((p) => p + 1);
  const windows: Window[] = [];
  const add = (box: IndexBox, doubt?: Doubt): void => {
    const own = box.slice();
    for (let k = 0; k < 2 * n; k++)
      own[k] = widths[k % n] > 0 ? (box[k] - element[k % n]) / widths[k % n] : Number(box[k] > 0);
    windows.push({ box: own, doubt });
  };
  const addRough = (finding: Finding): void => {
    const { chart, box, open } = finding;
    const direction = open.reduce((a, b) => (along(box, b) > along(box, a) ? b : a), open[0]);
    const doubt = doubtOn(survey, finding);
    if (doubt && open.length > 0 && along(box, direction) > 0.5 && shareOf(box) > 0.25)
      for (const half of halvesOf(box, direction)) addRough(survey.probe.examine(chart, half));
    else add(box, doubt);
  };
  const faded = Math.min(FADED * survey.roughnessOf(top.finding), SLIGHT);
  const visit = (cell: Cell): void => {
    const { finding, halves, direction, finest } = cell;
    const box = finding.box.slice();
    let isInside = true;
    for (let k = 0; k < 2 * n; k++) {
      box[k] = k < n ? Math.max(box[k], element[k]) : Math.min(box[k], element[k]);
      isInside &&= box[k] === finding.box[k];
    }
    const isFaded = finest[0] === 0 && !survey.probe.isSampled && survey.roughnessOf(finding) <= faded;
    if (finest[0] > 0 && (!halves || sees(cell, box, fewest))) add(box);
    else if (halves && !isFaded && shareOf(box) > leastShare) {
      const cut = halves[1].finding.box[direction];
      if (element[direction] < cut) visit(halves[0]);
      if (element[n + direction] > cut) visit(halves[1]);
    } else addRough(isInside ? finding : survey.probe.examine(finding.chart, box));
  };
  visit(top);
  return windows.length > 1 || windows[0].doubt ? windows : undefined;
}
