// How far a step refines once the error is spread evenly over the mesh.
//
// Every step costs in proportion to its size, so steps that grow by a factor g cost g/(g − 1) times the last one, and
// pass the goal by (g − 1)/ln g on average. Dörfler's marks give g = 1.6, but the product is least near 2.5. And an even
// error follows its asymptotic law, so the indicators foretell the mesh that meets the run's goal, and the last step
// goes straight there.

import type { AnyDomainSpace } from '../domain/space.ts';
import { type ErrorLaw, Forecast } from './forecast.ts';

const GROWTH = 2.5;
/** About the growth that Dörfler's marks give an even mesh, without the closure. */
const DOERFLER = 1.5;
/** The most and the least growth of a step that is aimed at the goal. */
const [LONGEST_AIM, SHORTEST_AIM] = [5, 1.15];
/** What the step before leaves for that one. It is less than the most, since the forecast may rise. */
const USUAL_AIM = 3.7;
/** It aims this far below a tolerance, since a miss costs a whole step. */
const MARGIN = 0.8;
/** It leaves some of the memory for the closure. */
const ROOM_SHARE = 0.8;
/** The error counts as even if this share of the elements, the worst ones, hold less than EVEN_ERROR of it. */
const [EVEN_ELEMENTS, EVEN_ERROR] = [0.2, 0.9];
/**
 * The elements from which on steps are long: by dimension, and in a run to a tolerance. Smaller steps cost little, and
 * a run without a tolerance is often a study of convergence, which needs points.
 */
const LARGE: Record<number, number> = { 2: 5000, 3: 20_000 };
const LARGE_FOR_TOLERANCE = 1000;

/** The estimate and the number of elements at which the run ends, and the most elements that fit. */
export interface Goal {
  readonly tolerance: number;
  readonly elements: number;
  readonly room: number;
}

/** The indicator that no element of the next mesh should exceed, or undefined where Dörfler's marks are to be taken. */
export function nextThreshold(
  { spaces }: AnyDomainSpace,
  indicators: Float64Array,
  law: ErrorLaw,
  goal: Goal,
): number | undefined {
  const { length } = indicators;
  const isLarge = length >= LARGE[law.dimension];
  if (!isLarge && (length < LARGE_FOR_TOLERANCE || goal.tolerance === 0)) return undefined;
  const forecast = new Forecast(
    indicators,
    spaces.map(({ mesh }) => mesh.elements().level),
    law,
  );
  if (!(forecast.shareOfWorst(EVEN_ELEMENTS) < EVEN_ERROR)) return undefined;
  const forTolerance = forecast.least(({ estimate }) => estimate <= MARGIN * goal.tolerance).elements;
  if (!isLarge && forTolerance >= goal.elements) return undefined;
  const needed = Math.min(forTolerance, goal.elements);
  const size = length * growthTowards(needed / length);
  const room = ROOM_SHARE * goal.room;
  // Close to the memory limit, Dörfler's marks make the last step that fits, or end the run.
  if (size > room && room < DOERFLER * length) return undefined;
  return forecast.least(({ elements }) => elements >= Math.min(size, room)).threshold;
}

/** The growth of the next step, if the goal lies at this multiple of the mesh. */
function growthTowards(distance: number): number {
  if (distance <= LONGEST_AIM) return Math.max(distance, SHORTEST_AIM);
  return distance <= USUAL_AIM ** 2 ? distance / USUAL_AIM : GROWTH;
}
