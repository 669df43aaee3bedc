// Clouds made from formulas, so that the page carries no data.
import type { PointCloud } from 'tspline/fit';

/** Points that fill the unit square evenly but on no grid, by the additive recurrence of the plastic number. */
function scatter(count: number): Float64Array {
  const steps = [0.7548776662466927, 0.5698402909980532];
  return new Float64Array(2 * count).map((_, k) => (0.5 + steps[k % 2] * (k >> 1)) % 1);
}

function cloudOf(
  count: number,
  place: (s: number, t: number) => number[],
): Required<Omit<PointCloud, 'weights'>> {
  const parameters = scatter(count);
  const points = new Float64Array(3 * count);
  for (let k = 0; k < count; k++) points.set(place(parameters[2 * k], parameters[2 * k + 1]), 3 * k);
  return { points, parameters };
}

const bump = (distance: number, width: number): number => Math.exp(-((distance / width) ** 2));

/** Rolling ground in metres, with a crater and a winding gorge. */
function terrain(s: number, t: number): number[] {
  const radius = Math.hypot(s - 0.3, t - 0.64);
  const volcano = 150 * bump(radius, 0.17) - 95 * bump(radius, 0.05);
  const gorge = -42 * bump(s - 0.72 - 0.09 * Math.sin(8 * t), 0.028);
  const hills = 22 * Math.sin(5 * s + 1) * Math.cos(4 * t) + 45 * t;
  return [1000 * s, 1000 * t, 400 + volcano + gorge + hills];
}

/** Three peaks whose tips are not smooth. */
function peaks(s: number, t: number): number[] {
  const [x, y] = [2 * s - 1, 2 * t - 1];
  const peak = (at: number): number => 0.7 * Math.exp(-7 * Math.hypot(x - at, y + at));
  return [x, y, peak(-0.45) + peak(0) + peak(0.45)];
}

/** Most of a vase, with a sharp rib that winds around it. */
function vase(s: number, t: number): number[] {
  const angle = 1.7 * Math.PI * s;
  const radius = 0.55 + 0.2 * Math.sin(5.5 * t) + 0.07 * bump(t - 0.5 - 0.2 * Math.sin(2 * angle), 0.03);
  return [radius * Math.cos(angle), radius * Math.sin(angle), 1.7 * t];
}

export const CLOUDS = {
  terrain: (): PointCloud => ({ points: cloudOf(60_000, terrain).points }),
  peaks: (): PointCloud => ({ points: cloudOf(40_000, peaks).points }),
  vase: (): PointCloud => cloudOf(50_000, vase),
};

export type FitSample = keyof typeof CLOUDS;
